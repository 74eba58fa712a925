// The level on each GPIO: the chip's output, else what the test drives, else the pad's pull.
import { GPIOPinState } from 'rp2040js';
import { Timeline } from './timeline.js';

const PAD_AT_RESET = 0x56; // rp2040js starts with the input buffer off; the chip has it on

export class Pins {
  driven = [];
  outputs = [];
  changes = [];

  constructor(board) {
    this.board = board;
    this.edges = new Timeline(board, ([gpio, level]) => this.drive(gpio, level));
  }

  drive(gpio, level) {
    this.driven[gpio] = level;
    this.settle(this.chip.gpio[gpio]);
  }

  connect(chip) {
    this.chip = chip;
    for (const pin of chip.gpio) {
      pin.padValue = PAD_AT_RESET;
      pin.addListener(() => this.settle(pin));
      this.settle(pin);
    }
    this.edges.connect(chip.clock);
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
    }
  }
}
