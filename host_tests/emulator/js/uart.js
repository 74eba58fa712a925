// The PL011 with true pacing, FIFO trigger levels and the receive timeout, none of which rp2040js has.
import { BasePeripheral } from 'rp2040js';
import { Timeline } from './timeline.js';

const [DR, FR, IBRD, FBRD, LCR_H, CR] = [0x00, 0x18, 0x24, 0x28, 0x2c, 0x30];
const [IFLS, IMSC, RIS, MIS, ICR] = [0x34, 0x38, 0x3c, 0x40, 0x44];
const [RX_LEVEL, TX_LEVEL, RX_TIMEOUT] = [0x10, 0x20, 0x40];
const RECEIVING = 0x201;
const DEPTH = 32;
const TRIGGER_LEVELS = [4, 8, 16, 24, 28];
const FIRST_IRQ = 20;

class Uart extends BasePeripheral {
  constructor(chip, line) {
    super(chip, `UART${line.index}`);
    this.line = line;
    this.idleAlarm = chip.clock.createAlarm(() => this.signal(this.rx.length ? RX_TIMEOUT : 0, 0));
    this.sentAlarm = chip.clock.createAlarm(() => this.finishByte());
    this.reset();
  }

  reset() {
    this.settings = { [IBRD]: 0, [FBRD]: 0, [LCR_H]: 0, [CR]: 0x300, [IFLS]: 0x12, [IMSC]: 0 };
    [this.rx, this.tx, this.shifting, this.status] = [[], [], null, 0];
    this.sentAlarm.cancel();
    this.signal(0, 0);
  }

  get baud() {
    const divisor = this.settings[IBRD] + this.settings[FBRD] / 64;
    return divisor ? this.rp2040.clkPeri / (16 * divisor) : 0;
  }

  get frameBits() {
    const format = this.settings[LCR_H];
    return 7 + ((format >> 5) & 3) + ((format >> 1) & 1) + ((format >> 3) & 1);
  }

  get rxTrigger() {
    return TRIGGER_LEVELS[(this.settings[IFLS] >> 3) & 7];
  }

  signal(set, clear) {
    this.status = (this.status | set) & ~clear;
    this.rp2040.setInterrupt(FIRST_IRQ + this.line.index, !!(this.status & this.settings[IMSC]));
  }

  receive(byte) {
    if ((this.settings[CR] & RECEIVING) !== RECEIVING) return;
    this.idleAlarm.schedule(32e9 / this.baud);
    if (this.rx.length === DEPTH) this.line.overflows++;
    else if (this.rx.push(byte) >= this.rxTrigger) this.signal(RX_LEVEL, 0);
  }

  take() {
    this.line.firstRead ??= this.line.board.now;
    const byte = this.rx.shift() ?? 0;
    this.signal(0, (this.rx.length < this.rxTrigger ? RX_LEVEL : 0) | (this.rx.length ? 0 : RX_TIMEOUT));
    return byte;
  }

  startByte() {
    if (this.shifting !== null || !this.tx.length) return;
    this.shifting = this.tx.shift();
    this.sentAlarm.schedule((this.frameBits * 1e9) / this.baud);
    if (this.tx.length === TRIGGER_LEVELS[this.settings[IFLS] & 7]) this.signal(TX_LEVEL, 0);
  }

  finishByte() {
    this.line.sent.push([this.line.board.now, this.shifting, this.baud]);
    this.shifting = null;
    this.startByte();
  }

  get flags() {
    const [rx, tx] = [this.rx.length, this.tx.length];
    const busy = this.shifting !== null;
    return (busy << 3) | (!rx << 4) | ((tx === DEPTH) << 5) | ((rx === DEPTH) << 6) | (!tx << 7);
  }

  readUint32(offset) {
    if (offset === DR) return this.take();
    if (offset === FR) return this.flags;
    if (offset === RIS) return this.status;
    if (offset === MIS) return this.status & this.settings[IMSC];
    return this.settings[offset] ?? 0;
  }

  writeUint32(offset, value) {
    if (offset === DR) {
      if (this.tx.length < DEPTH) this.tx.push(value & 0xff);
      this.startByte();
    } else if (offset !== ICR) {
      this.settings[offset] = value;
    }
    this.signal(0, offset === ICR ? this.rawWriteValue : 0);
  }
}

// The wires of one UART and what was seen on them.
export class UartLine {
  overflows = 0;
  sent = [];

  constructor(board, index) {
    this.board = board;
    this.index = index;
    this.incoming = new Timeline(board, (byte) => this.uart.receive(byte));
  }

  connect(chip) {
    this.firstRead = null;
    this.uart = chip.peripherals[0x40034 + 4 * this.index] = new Uart(chip, this);
    this.incoming.connect(chip.clock);
  }

  report() {
    const { overflows, firstRead } = this;
    return { baud: this.uart.baud, overflows, firstRead, sent: this.sent.splice(0) };
  }
}
