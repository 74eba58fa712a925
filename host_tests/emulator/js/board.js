// The Pico: a chip that is replaced at each reset, and the flash, wires and time that outlive it.
import { afterWrite, makeChip, RESETS, WATCHDOG } from './chip.js';
import { CYCLE_NS } from './clock.js';
import { Console } from './console.js';
import { Runner } from './core/runner.js';
import { runFlashRoutine } from './flash.js';
import { Pins } from './pins.js';
import { paceSpi } from './spi.js';
import { UartLine } from './uart.js';

const UART0_RESET_BIT = 22;

export class Board {
  resetAt = 0;
  resets = 0;
  busy = 0;
  console = new Console(() => this.stopOnOutput && this.stop());
  pins = new Pins(this);
  uarts = [new UartLine(this, 0), new UartLine(this, 1)];
  slots = [null, null]; // a card slot for each SPI bus
  w5500 = null; // on SPI 0

  constructor(bootrom, flash, compiling) {
    this.compiling = compiling;
    this.bootrom = bootrom;
    this.boot(flash);
  }

  get now() {
    return this.resetAt + this.clock.nanos;
  }

  boot(flash) {
    const chip = (this.chip = makeChip(this.bootrom, flash));
    this.clock = chip.clock;
    this.runner = new Runner(chip, this.compiling);
    this.heldUntil = 0;
    this.watchdogFired = false;
    chip.onBreak = (code) => {
      this.heldUntil = this.clock.nanos + runFlashRoutine(chip, code);
      this.clock.limit = 0;
    };
    const watchdog = chip.peripherals[WATCHDOG];
    watchdog.onWatchdogTrigger = () => {
      watchdog.alarm.enable = false;
      this.watchdogFired = true;
      this.clock.limit = 0;
    };
    afterWrite(chip.peripherals[RESETS], (offset, value) => {
      for (const { uart, index } of this.uarts) if (!offset && (value >> (UART0_RESET_BIT + index)) & 1) uart.reset();
    });
    chip.spi.forEach((spi, bus) => paceSpi(spi, (byte, nanos) => this.exchange(bus, byte, nanos)));
    for (const slot of this.slots) slot?.ready.connect(chip.clock);
    this.w5500?.connect(chip.clock);
    for (const part of [this.console, ...this.uarts, this.pins]) part.connect(chip);
  }

  reset({ powerCycle }) {
    const { reason, scratchData } = this.chip.peripherals[WATCHDOG];
    this.resetAt = Math.ceil(this.now / CYCLE_NS) * CYCLE_NS;
    this.resets++;
    this.boot(this.chip.flash);
    if (powerCycle) [...this.slots, this.w5500].forEach((part) => part?.powerCycle());
    else Object.assign(this.chip.peripherals[WATCHDOG], { reason, scratchData });
  }

  exchange(bus, byte, nanos) {
    if (bus === 0 && this.w5500?.selected) return this.w5500.exchange(byte);
    return this.slots[bus]?.exchange(byte, nanos) ?? 0xff;
  }

  pinChanged(gpio, level) {
    for (const { block } of this.chip.pio) block.pinChanged(gpio, level);
    for (const slot of this.slots) slot?.pinChanged(gpio, level);
    this.w5500?.pinChanged(gpio);
  }

  stop() {
    this.until = 0;
    this.clock.limit = 0;
  }

  run(until, stopOnOutput) {
    Object.assign(this, { until, stopOnOutput });
    while (this.now < this.until) {
      this.runToNextAlarm();
      this.clock.fireDue();
      if (this.watchdogFired) this.reset({ powerCycle: false });
    }
  }

  runToNextAlarm() {
    const { clock } = this;
    const { core } = this.chip;
    const start = clock.nanos;
    clock.limit = Math.max(start, Math.min(clock.next, this.until - this.resetAt));
    if (core.waiting && core.interruptsUpdated && core.checkForInterrupts()) core.waiting = false;
    if (core.waiting) {
      clock.nanos = Math.ceil(clock.limit / CYCLE_NS) * CYCLE_NS;
      return;
    }
    if (start < this.heldUntil) clock.nanos = Math.ceil(Math.min(clock.limit, this.heldUntil) / CYCLE_NS) * CYCLE_NS;
    else this.runner.run();
    this.busy += clock.nanos - start;
  }

  report() {
    const { now, busy, resets, resetAt } = this;
    return {
      now,
      busy,
      resets,
      resetAt,
      connected: this.console.connected,
      console: this.console.report(),
      uarts: this.uarts.map((line) => line.report()),
      cards: this.slots.map((slot) => slot?.report() ?? null),
      ethernet: this.w5500?.report() ?? null,
      pins: this.pins.changes.splice(0),
    };
  }
}
