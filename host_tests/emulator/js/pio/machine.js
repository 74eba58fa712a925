// One PIO state machine: its registers, and a single tick of its clock.
import { field, OPERATIONS, OUT, STALL } from './instructions.js';

const TX_DEPTHS = [4, 8, 0, 0]; // by how the FIFOs are joined
const RX_DEPTHS = [4, 0, 8, 0];
const DEBUG_BITS = { rxStall: 0, rxUnder: 8, txOver: 16, txStall: 24 };

export class Machine {
  clkdiv = 0x10000;
  execctrl = 0x1f000;
  shiftctrl = 0xc0000;
  pinctrl = 0x14000000;
  enabled = false;
  due = 0; // the system cycle of the next instruction; the divider gives it a fraction
  pc = 0;
  x = 0;
  y = 0;
  osr = 0;
  rx = [];
  tx = [];

  constructor(pio, index) {
    this.pio = pio;
    this.index = index;
    this.restart();
  }

  restart() {
    Object.assign(this, { isr: 0, inCount: 0, outCount: 32, injected: null, awaitingAck: false, stalled: false });
  }

  get divider() {
    return (this.clkdiv >>> 8) / 256 || 65536;
  }
  get jumpPin() {
    return field(this.execctrl, 24, 5);
  }
  get autopush() {
    return field(this.shiftctrl, 16, 1);
  }
  get autopull() {
    return field(this.shiftctrl, 17, 1);
  }
  get inRight() {
    return field(this.shiftctrl, 18, 1);
  }
  get outRight() {
    return field(this.shiftctrl, 19, 1);
  }
  get pushThreshold() {
    return field(this.shiftctrl, 20, 5) || 32;
  }
  get pullThreshold() {
    return field(this.shiftctrl, 25, 5) || 32;
  }
  get txFull() {
    return this.tx.length >= TX_DEPTHS[this.shiftctrl >>> 30];
  }
  get rxFull() {
    return this.rx.length >= RX_DEPTHS[this.shiftctrl >>> 30];
  }
  get refills() {
    return !!this.autopull && this.outCount >= this.pullThreshold && this.tx.length > 0;
  }
  get outPins() {
    return [field(this.pinctrl, 0, 5), field(this.pinctrl, 20, 6)];
  }
  get setPins() {
    return [field(this.pinctrl, 5, 5), field(this.pinctrl, 26, 3)];
  }

  get inPins() {
    const base = field(this.pinctrl, 15, 5);
    return ((this.pio.inputs >>> base) | (this.pio.inputs << (32 - base))) >>> 0;
  }

  get status() {
    const fifo = field(this.execctrl, 4, 1) ? this.rx : this.tx;
    return fifo.length < field(this.execctrl, 0, 4) ? 0xffffffff : 0;
  }

  irqFlag(index) {
    return 1 << (index & 16 ? (index & 4) | ((index + this.index) & 3) : index & 7);
  }

  debug(name, result) {
    this.pio.debugFlags |= 1 << (DEBUG_BITS[name] + this.index);
    return result;
  }

  after(pc) {
    return pc === field(this.execctrl, 12, 5) ? field(this.execctrl, 7, 5) : (pc + 1) & 31;
  }

  delay(word) {
    return field(word, 8, 5 - (this.pinctrl >>> 29));
  }

  hasSideSet(word) {
    return this.pinctrl >>> 29 > 0 && (!field(this.execctrl, 30, 1) || field(word, 12, 1) === 1);
  }

  sideSet(word) {
    const bits = this.pinctrl >>> 29;
    const count = bits - field(this.execctrl, 30, 1);
    this.pio.drive(field(this.execctrl, 29, 1), field(this.pinctrl, 10, 5), count, field(word, 13 - bits, count));
  }

  // Runs the injected instruction, or else the program's next. Returns the ticks that it takes.
  execute() {
    const { injected } = this;
    const word = injected ?? this.pio.program[this.pc];
    this.injected = null;
    const target = OPERATIONS[word >> 13](this, field(word, 5, 3), word & 31);
    if (this.hasSideSet(word)) this.sideSet(word);
    // Autopull also works in the cycles of other instructions (datasheet, 3.5.4.2).
    if (word >> 13 !== OUT && this.refills) [this.osr, this.outCount] = [this.tx.shift(), 0];
    this.stalled = target === STALL;
    if (this.stalled) {
      this.injected = injected;
      return 1;
    }
    this.pc = target ?? (injected === null ? this.after(this.pc) : this.pc);
    return this.injected === null ? 1 + this.delay(word) : 1;
  }

  tick() {
    this.due += this.execute() * this.divider;
  }

  // Lets the divider run on to `cycle` with no instruction run.
  idleTo(cycle) {
    if (this.due < cycle) this.due += Math.ceil((cycle - this.due) / this.divider) * this.divider;
  }
}
