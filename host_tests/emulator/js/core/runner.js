// Runs the core up to the clock's limit. Hot code runs as compiled traces, but only where no alarm or
// interrupt can fall inside one, so the outcome is the interpreter's to the cycle.
import { CYCLE_NS } from '../clock.js';
import { compiler, LONGEST_CYCLES, STALE } from './trace.js';

const HOT = 5000; // visits; compiling sooner slows short runs
const ROOM_NS = LONGEST_CYCLES * CYCLE_NS;
const OUTSIDE_CODE = ~0x300fffff; // code lies in the first megabyte of the ROM, the flash or the RAM

export class Runner {
  slots = new Int32Array(4 << 19); // for each address, an index into traces, or minus its visits so far
  traces = [null];

  constructor(chip, compiling) {
    this.chip = chip;
    this.compile = compiling ? compiler(chip) : null;
  }

  run() {
    const { core, clock } = this.chip;
    while (clock.nanos < clock.limit && !core.waiting) {
      if (this.compile && !core.interruptsUpdated) this.runTraces();
      if (clock.nanos < clock.limit) clock.nanos += CYCLE_NS * core.executeInstruction();
    }
  }

  runTraces() {
    const { slots, traces } = this;
    const {
      core: { registers },
      clock,
    } = this.chip;
    while (clock.limit - clock.nanos >= ROOM_NS) {
      const pc = registers[15] & ~1;
      if (pc & OUTSIDE_CODE) return;
      const slot = ((pc >> 9) & 0x180000) | ((pc >> 1) & 0x7ffff);
      if (slots[slot] <= 0) {
        if (--slots[slot] > -HOT) return;
        slots[slot] = traces.push(this.compile(pc)) - 1;
      }
      const cycles = traces[slots[slot]]();
      if (cycles === STALE) [traces[slots[slot]], slots[slot]] = [null, 0];
      if (cycles <= 0) return;
      clock.nanos += CYCLE_NS * cycles;
    }
  }
}
