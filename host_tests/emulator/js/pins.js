// The level on each GPIO: the chip's output, else what the test drives, else the pad's pull.
import { GPIOPinState } from 'rp2040js';
import { Timeline } from './timeline.js';

const PAD_AT_RESET = 0x56; // rp2040js starts with the input buffer off; the chip has it on

export class Pins {
  driven = [];
  outputs = [];
  changes = [];
  wires = []; // for an output, the input that it drives
  wave = null;

  constructor(board) {
    this.board = board;
    this.edges = new Timeline(board, ([gpio, level]) => this.drive(gpio, level));
  }

  drive(gpio, level) {
    this.driven[gpio] = level;
    this.settle(this.chip.gpio[gpio]);
  }

  // A square wave from now on, or with no period the end of it.
  setWave(gpio, periodNs) {
    this.wave = periodNs ? { gpio, halfNs: periodNs / 2, start: this.board.now, edges: 0 } : null;
    this.stepWave();
  }

  stepWave() {
    const { wave } = this;
    if (!wave) return this.waveAlarm.cancel();
    this.drive(wave.gpio, wave.edges++ % 2 === 0);
    this.waveAlarm.at(wave.start + wave.edges * wave.halfNs - this.board.resetAt);
  }

  connect(chip) {
    this.chip = chip;
    for (const pin of chip.gpio) {
      pin.padValue = PAD_AT_RESET;
      pin.addListener(() => this.settle(pin));
      this.settle(pin);
    }
    this.edges.connect(chip.clock);
    this.waveAlarm = chip.clock.createAlarm(() => this.stepWave());
    this.stepWave();
  }

  settle(pin) {
    const { index, value } = pin;
    const output = pin.outputEnable ? value : undefined;
    if (output !== undefined && output !== this.outputs[index]) this.changes.push([index, this.board.now, output]);
    this.outputs[index] = output;
    const level = !!(output ?? this.driven[index] ?? value === GPIOPinState.InputPullUp);
    if (level !== pin.rawInputValue) {
      pin.setInputValue(level);
      this.board.pinChanged(index, level);
      if (this.wires[index] !== undefined) this.drive(this.wires[index], level);
    }
  }
}
