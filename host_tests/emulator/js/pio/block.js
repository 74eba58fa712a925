// Four state machines on one clock, true to the cycle but run lazily: they catch up when a register is
// touched, and an alarm wakes them for the next cycle in which one of them can do something that shows.
import { CYCLE_NS } from '../clock.js';
import { coast, quietUntil } from './coast.js';
import { Machine } from './machine.js';

const SYNCHRONISER_CYCLES = 2;

export class Block {
  fastForward = true;
  program = new Uint16Array(32);
  machines = [0, 1, 2, 3].map((index) => new Machine(this, index));
  running = [];
  inputs = 0;
  arriving = []; // pin changes on their way through the synchroniser
  pinValues = 0;
  pinDirections = 0;
  flags = 0;
  flagsSeen = 0; // a flag shows to the machines from the next cycle on
  debugFlags = 0;
  stirred = false; // something has happened that may end a stall
  catchingUp = false;

  constructor(clock, onDrive, onProgress) {
    Object.assign(this, { clock, onDrive, onProgress });
    this.alarm = clock.createAlarm(() => this.access(() => {}));
  }

  get cycle() {
    return Math.floor(this.clock.nanos / CYCLE_NS);
  }

  input(gpio) {
    return (this.inputs >>> gpio) & 1;
  }

  drive(directions, base, count, value) {
    const name = directions ? 'pinDirections' : 'pinValues';
    for (let i = 0; i < count; i++) {
      const gpio = (base + i) & 31;
      this[name] = (this[name] & ~(1 << gpio)) | (((value >>> i) & 1) << gpio);
      this.onDrive(gpio);
    }
  }

  pinChanged(gpio, level) {
    this.arriving.push({ cycle: Math.ceil(this.clock.nanos / CYCLE_NS) + SYNCHRONISER_CYCLES, gpio, level });
    if (!this.catchingUp) this.access(() => {});
  }

  // Brings the machines up to the present, lets `action` look at them or change them, and plans ahead.
  access(action) {
    this.catchingUp = true;
    this.runTo(this.cycle);
    const result = action();
    this.running = this.machines.filter((sm) => sm.enabled);
    this.catchingUp = false;
    this.alarm.at((this.horizon() + 1) * CYCLE_NS);
    this.onProgress();
    return result;
  }

  horizon() {
    if (this.stirred || this.flags !== this.flagsSeen) {
      for (const sm of this.machines) sm.stalled = false;
      [this.stirred, this.flagsSeen] = [false, this.flags];
    }
    let cycle = this.arriving.length ? this.arriving[0].cycle : Infinity;
    for (const sm of this.running) cycle = Math.min(cycle, this.fastForward ? quietUntil(sm) : Math.floor(sm.due));
    return cycle;
  }

  runTo(end) {
    for (;;) {
      const cycle = Math.min(end, this.horizon());
      for (const sm of this.running) coast(sm, cycle);
      if (cycle === end) return;
      while (this.arriving.length && this.arriving[0].cycle <= cycle) {
        const { gpio, level } = this.arriving.shift();
        this.inputs = (this.inputs & ~(1 << gpio)) | (level << gpio);
        this.stirred = true;
      }
      for (const sm of this.running) if (sm.due < cycle + 1) sm.tick();
    }
  }
}
