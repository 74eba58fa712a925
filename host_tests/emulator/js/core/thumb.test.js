// Opcodes from all over the map, compiled, must do to random registers and memory just what the interpreter does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RP2040 } from 'rp2040js';
import { compiler, STALE } from './trace.js';

const [CODE, DATA, DATA_SIZE] = [0x20002002, 0x20001000, 2048];
const UNDEFINED = 0xde00;
const BRANCHES = [
  [0xe000, 0xe7ff],
  [0xf000, 0xf7ff],
]; // a trace runs on through these

let seed = 1;
const random = () => (seed = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + 0x297a2d39) >>> 0;
const pick = (choices) => choices[(random() >>> 8) % choices.length];
const pointer = () => DATA + 256 + (random() >>> 26) * 4;
const value = () =>
  pick([0, 1, 4, 31, 32, 33, 0x7fffffff, 0x80000000, 0xffffffff, random(), pointer(), pointer(), pointer()]);

function makeChip() {
  const chip = new RP2040();
  new Uint16Array(chip.sram.buffer).fill(UNDEFINED);
  chip.flash16.fill(UNDEFINED);
  return chip;
}

test('compiled instructions equal interpreted ones', () => {
  const chip = makeChip();
  const { core } = chip;
  const compile = compiler(chip);
  const data = chip.sram.subarray(DATA & 0xffff, (DATA & 0xffff) + DATA_SIZE);
  const noise = data.map(() => random() >>> 24);
  let compared = 0;
  for (let opcode = 0; opcode < 0xf800; opcode += 1 + (opcode >> 12 === 4 ? 0 : random() >>> 29)) {
    const runsOn = BRANCHES.some(([first, last]) => opcode >= first && opcode <= last);
    if (runsOn && (opcode & 0x7ff) > 0x20) continue; // the target must be in the blank RAM
    chip.writeUint16(CODE, opcode);
    chip.writeUint16(CODE + 2, opcode >= 0xf000 ? 0xf812 : UNDEFINED);
    const trace = compile(CODE);
    for (let trial = 0; trial < 6; trial++) {
      const [registers, flags] = [[...Array.from({ length: 13 }, value), pointer(), value(), CODE], random()];
      const outcome = (run) => {
        core.registers.set(registers);
        core.APSR = flags;
        data.set(noise);
        return [run(), core.APSR, core.registers.join(), Buffer.from(data).toString('latin1')];
      };
      const compiled = outcome(trace);
      if (compiled[0] <= 0) continue;
      assert.deepEqual(
        compiled,
        outcome(() => core.executeInstruction()),
        `opcode ${opcode.toString(16)}`,
      );
      compared++;
    }
  }
  assert.ok(compared > 50000, `only ${compared} compared`);
});

test('a trace notices that its code has been overwritten', () => {
  const chip = makeChip();
  chip.writeUint16(CODE, 0x2001);
  const trace = compiler(chip)(CODE);
  assert.equal(trace(), 1);
  chip.writeUint16(CODE, 0x2002);
  assert.equal(trace(), STALE);
});
