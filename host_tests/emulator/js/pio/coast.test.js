// Fast-forwarding must be invisible: random programs, pins and reads give the same as plain stepping.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Clock } from '../clock.js';
import { Block } from './block.js';
import { Machine } from './machine.js';

const LENGTH = 6;
const OTHERS = [
  0xa042, 0x4020, 0x8000, 0x8020, 0x2080, 0x2000, 0x20c4, 0xc004, 0xc024, 0xe03f, 0xe05f, 0xe001, 0xe000, 0x6028,
];

function history(seed, fastForward) {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  const below = (limit) => ((state = Math.imul(state, 1664525) + 1013904223) >>> 8) % limit;
  const pick = (choices) => choices[below(choices.length)];

  const clock = new Clock();
  const seen = [];
  const note = (sm) => [sm.pc, sm.x, sm.y, sm.isr, sm.osr, sm.due, ...sm.rx];
  const block = new Block(
    clock,
    () => seen.push([clock.nanos, block.pinValues]),
    () => {},
  );
  block.fastForward = fastForward;
  for (let pc = 0; pc < LENGTH; pc++) {
    const jump = (pick([0, 1, 2, 2, 2, 3, 4, 4, 5, 6, 6, 6, 7]) << 5) | below(LENGTH);
    block.program[pc] = (below(4) ? jump : pick(OTHERS)) | (pick([0, 0, 0, 1, 7]) << 8);
  }
  block.access(() => {
    for (const sm of block.machines.slice(0, 2)) {
      const count = () => pick([0, 1, below(3000), 0xffffffff]);
      Object.assign(sm, { enabled: true, x: count(), y: pick([count(), below(3000)]), pc: below(LENGTH), execctrl: (LENGTH - 1) << 12 });
      sm.clkdiv = pick([0x10000, 0x10000, 0x30000, 0x25500]);
      sm.shiftctrl |= below(4) << 16;
    }
  });
  for (let event = 0; event < 20; event++) {
    clock.nanos += pick([1, 8, 20, below(8000)]);
    clock.fireDue();
    if (below(2)) block.pinChanged(0, below(2));
    else
      block.access(() => {
        seen.push([block.flags, ...block.running.flatMap(note)]);
        block.machines[0].rx.shift();
        block.machines[1].tx.push(event);
        block.stirred = true;
      });
  }
  return seen;
}

test('fast-forwarding equals plain stepping, in far fewer steps', () => {
  const { tick } = Machine.prototype;
  let ticks = 0;
  Machine.prototype.tick = function () {
    ticks++;
    tick.call(this);
  };
  const totals = [0, 0];
  for (let seed = 1; seed <= 1000; seed++) {
    const [fast, plain] = [true, false].map((fastForward, run) => {
      ticks = 0;
      const seen = history(seed, fastForward);
      totals[run] += ticks;
      return seen;
    });
    assert.deepEqual(fast, plain, `seed ${seed}`);
  }
  assert.ok(totals[0] < totals[1] * 0.7, `ticks with and without: ${totals}`);
});
