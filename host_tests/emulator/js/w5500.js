// A WIZnet W5500, wired as on the W5500-EVB-Pico, with only what MACRAW mode on socket 0 uses.
import { Timeline } from './timeline.js';

const [CS_PIN, RESET_PIN, INT_PIN] = [17, 20, 21];

const [COMMON, SOCKET_0, TX_BUFFER, RX_BUFFER] = [0, 1, 2, 3]; // the blocks that an SPI frame can select
const WRITE = 4;
const HEADER_BYTES = 3;

const [MR, SHAR, SIR, SIMR, PHYCFGR, VERSIONR] = [0x00, 0x09, 0x17, 0x18, 0x2e, 0x39];
const SOFT_RESET = 0x80;
const [PHY_NEGOTIATES, PHY_LINK_100_FULL] = [0xb8, 0x07];
const VERSION = 4;

const [Sn_MR, Sn_CR, Sn_IR, Sn_SR, Sn_RXBUF_SIZE, Sn_TXBUF_SIZE] = [0x00, 0x01, 0x02, 0x03, 0x1e, 0x1f];
const [Sn_TX_FSR, Sn_TX_RD, Sn_TX_WR, Sn_RX_RSR, Sn_RX_RD, Sn_RX_WR, Sn_IMR] = [0x20, 0x22, 0x24, 0x26, 0x28, 0x2a, 0x2c];
const [PROTOCOL, MACRAW, NO_IPV6, NO_MULTICAST, NO_BROADCAST, MAC_FILTER] = [0x0f, 0x04, 0x10, 0x20, 0x40, 0x80];
const [OPEN, CLOSE, SEND, RECV] = [0x01, 0x10, 0x20, 0x40];
const [RECEIVED, SENT] = [0x04, 0x10];
const [SOCK_CLOSED, SOCK_MACRAW] = [0x00, 0x42];

const BYTE_NS = 80;
const [PREAMBLE_BYTES, SHORTEST_FRAME, CHECK_BYTES, GAP_BYTES] = [8, 60, 4, 12];
const NEGOTIATION_NS = 1.5e9;
const IPV6 = 0x86dd;

export class W5500 {
  tx = Buffer.alloc(16384);
  rx = Buffer.alloc(16384);
  plugged = true;
  lineFreeAt = 0;
  count = 0; // bytes since the chip was selected
  header = 0;
  sent = [];
  interrupts = [];
  overflows = 0;

  constructor(board) {
    this.board = board;
    this.arrivals = new Timeline(board, (frame) => this.receive(frame));
    this.departures = new Timeline(board, (departure) => this.finishSending(departure));
    this.connect(board.clock);
    this.powerCycle();
    for (const pulledUp of [CS_PIN, RESET_PIN]) board.pins.drive(pulledUp, true);
  }

  connect(clock) {
    this.arrivals.connect(clock);
    this.departures.connect(clock);
  }

  powerCycle() {
    this.linkAt = this.board.now + NEGOTIATION_NS;
    this.clearRegisters();
  }

  clearRegisters() {
    this.common = Buffer.alloc(0x40);
    this.socket = Buffer.alloc(0x30);
    this.common[VERSIONR] = VERSION;
    this.socket[Sn_RXBUF_SIZE] = this.socket[Sn_TXBUF_SIZE] = 2;
    this.socket[Sn_IMR] = 0xff;
    this.readUpTo = 0; // Sn_RX_RD as of the last RECV command
    this.refresh();
  }

  plug(plugged) {
    if (plugged && !this.plugged) this.linkAt = this.board.now + NEGOTIATION_NS;
    this.plugged = plugged;
  }

  get linked() {
    return this.plugged && this.board.now >= this.linkAt;
  }

  get txSize() {
    return this.socket[Sn_TXBUF_SIZE] * 1024;
  }

  get rxSize() {
    return this.socket[Sn_RXBUF_SIZE] * 1024;
  }

  word(register) {
    return this.socket.readUInt16BE(register);
  }

  setWord(register, value) {
    this.socket.writeUInt16BE(value & 0xffff, register);
  }

  pinChanged(gpio) {
    if (gpio === CS_PIN) this.count = 0;
    if (gpio === RESET_PIN) this.powerCycle();
  }

  get selected() {
    const { gpio } = this.board.chip;
    return !gpio[CS_PIN].rawInputValue && gpio[RESET_PIN].rawInputValue;
  }

  // An SPI frame is two bytes of address, a control byte, and data until the chip select rises.
  exchange(byte) {
    const index = this.count++ - HEADER_BYTES;
    if (index < 0) {
      this.header = ((this.header << 8) | byte) & 0xffffff;
      return 0;
    }
    const [address, block] = [((this.header >> 8) + index) & 0xffff, (this.header & 0xff) >> 3];
    if (!(this.header & WRITE)) return this.read(block, address) ?? 0;
    this.write(block, address, byte);
    return 0;
  }

  read(block, address) {
    if (block === COMMON && address === PHYCFGR) return PHY_NEGOTIATES | (this.linked ? PHY_LINK_100_FULL : 0);
    if (block === COMMON) return this.common[address];
    if (block === SOCKET_0) return this.socket[address];
    if (block === RX_BUFFER) return this.rx[address % this.rxSize];
  }

  write(block, address, byte) {
    if (block === TX_BUFFER) return void (this.tx[address % this.txSize] = byte);
    if (block === COMMON && address === MR && byte & SOFT_RESET) this.clearRegisters();
    else if (block === COMMON) this.common[address] = byte;
    else if (block === SOCKET_0 && address === Sn_CR) this.command(byte);
    else if (block === SOCKET_0 && address === Sn_IR) this.socket[Sn_IR] &= ~byte;
    else if (block === SOCKET_0) this.socket[address] = byte;
    this.refresh();
  }

  command(code) {
    const { socket } = this;
    if (code === OPEN) {
      if ((socket[Sn_MR] & PROTOCOL) !== MACRAW) throw new Error('the emulated W5500 has only MACRAW mode');
      socket.fill(0, Sn_TX_FSR, Sn_IMR);
      this.readUpTo = 0;
      socket[Sn_SR] = SOCK_MACRAW;
    } else if (code === CLOSE) {
      socket[Sn_SR] = SOCK_CLOSED;
    } else if (code === SEND) {
      this.startSending();
    } else if (code === RECV) {
      this.readUpTo = this.word(Sn_RX_RD);
      if (this.readUpTo !== this.word(Sn_RX_WR)) socket[Sn_IR] |= RECEIVED;
    }
  }

  // Works out the registers that follow from the others, and INTn.
  refresh() {
    const { common, socket } = this;
    this.setWord(Sn_TX_FSR, this.txSize - (this.word(Sn_TX_WR) - this.word(Sn_TX_RD)));
    this.setWord(Sn_RX_RSR, this.word(Sn_RX_WR) - this.readUpTo);
    common[SIR] = socket[Sn_IR] & socket[Sn_IMR] ? 1 : 0;
    const asserted = !!(common[SIR] & common[SIMR]);
    if (asserted === this.asserted) return;
    this.asserted = asserted;
    if (asserted) this.interrupts.push(this.board.now);
    this.board.pins.drive(INT_PIN, !asserted);
  }

  startSending() {
    const [from, to] = [this.word(Sn_TX_RD), this.word(Sn_TX_WR)];
    const length = (to - from) & 0xffff;
    const frame = Buffer.alloc(Math.max(length, SHORTEST_FRAME));
    for (let i = 0; i < length; i++) frame[i] = this.tx[(from + i) % this.txSize];
    const start = Math.max(this.board.now, this.lineFreeAt);
    const end = start + (PREAMBLE_BYTES + frame.length + CHECK_BYTES) * BYTE_NS;
    this.lineFreeAt = end + GAP_BYTES * BYTE_NS;
    this.departures.add(end, { frame, start, end, to });
  }

  finishSending({ frame, start, end, to }) {
    if (this.socket[Sn_SR] !== SOCK_MACRAW) return;
    this.setWord(Sn_TX_RD, to);
    this.socket[Sn_IR] |= SENT;
    this.refresh();
    if (!this.linked) return;
    this.sent.push([frame.toString('base64'), start, end]);
    this.board.stop(); // so that the test can answer at once
  }

  accepts(frame) {
    const mode = this.socket[Sn_MR];
    const destination = frame.subarray(0, 6);
    if (mode & NO_IPV6 && frame.readUInt16BE(12) === IPV6) return false;
    if (destination.every((byte) => byte === 0xff)) return !(mode & NO_BROADCAST);
    if (destination[0] & 1) return !(mode & NO_MULTICAST);
    return !(mode & MAC_FILTER) || destination.equals(this.common.subarray(SHAR, SHAR + 6));
  }

  // In the buffer, each frame follows two bytes of length, which count themselves.
  receive(frame) {
    if (!this.linked || this.socket[Sn_SR] !== SOCK_MACRAW || !this.accepts(frame)) return;
    const length = frame.length + 2;
    if (length > this.rxSize - this.word(Sn_RX_RSR)) return void this.overflows++;
    const at = this.word(Sn_RX_WR);
    [length >> 8, length & 0xff, ...frame].forEach((byte, i) => (this.rx[(at + i) % this.rxSize] = byte));
    this.setWord(Sn_RX_WR, at + length);
    this.socket[Sn_IR] |= RECEIVED;
    this.refresh();
  }

  report() {
    return { sent: this.sent.splice(0), interrupts: this.interrupts.splice(0), overflows: this.overflows };
  }
}
