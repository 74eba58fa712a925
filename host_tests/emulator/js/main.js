// Serves process.py: each line in is a JSON list of calls, and each line out is the board's report after them.
import { createInterface } from 'node:readline';
import { Board } from './board.js';
import { Slot } from './sd/slot.js';
import { W5500 } from './w5500.js';

const bytes = (text) => Buffer.from(text, 'base64');
let board;

const CALLS = {
  boot: (bootrom, flash, compiling) => void (board = new Board(bootrom, bytes(flash), compiling)),
  run: (until, stopOnOutput) => board.run(until, stopOnOutput),
  reboot: () => board.reset({ powerCycle: true }),
  flash: (start, end) => Buffer.from(board.chip.flash.subarray(start, end)).toString('base64'),
  type: (data) => board.console.type(bytes(data)),
  host: (state) => board.console.setHost(state),
  edge: (gpio, level, at) => board.pins.edges.add(at, [gpio, level]),
  wire: (output, input) => void (board.pins.wires[output] = input),
  wave: (gpio, periodNs) => board.pins.setWave(gpio, periodNs),
  uart: (index, data, times) => bytes(data).forEach((byte, i) => board.uarts[index].incoming.add(times[i], byte)),
  slot: (bus, cs) => void (board.slots[bus] = new Slot(board, cs)),
  insert: (bus, path) => board.slots[bus].insert(path),
  remove: (bus) => board.slots[bus].remove(),
  refuse: (bus, commands) => void (board.slots[bus].refused = commands),
  writeBusy: (bus, nanos) => void (board.slots[bus].writeBusyNs = nanos),
  ethernet: () => void (board.w5500 = new W5500(board)),
  frame: (data, end) => board.w5500.arrivals.add(end, bytes(data)),
  brownOut: () => board.w5500.powerCycle(),
  plug: (plugged) => board.w5500.plug(plugged),
};

for await (const line of createInterface({ input: process.stdin })) {
  let reply;
  try {
    const results = JSON.parse(line).map(([name, ...args]) => CALLS[name](...args));
    reply = { result: results.at(-1) ?? null, ...board.report() };
  } catch (error) {
    reply = { error: error.stack };
  }
  process.stdout.write(JSON.stringify(reply) + '\n');
}
