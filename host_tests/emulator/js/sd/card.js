// An SDHC card in SPI mode, from power-on, a byte at a time. `slot` gives it sectors and time.
import { crc16, crc7 } from './crc.js';

export const SECTOR = 512;
const [IDLE, ILLEGAL, BAD_CRC, BAD_PARAMETER] = [0x01, 0x04, 0x08, 0x40];
const [START, START_OF_MANY, STOP, OUT_OF_RANGE] = [0xfe, 0xfc, 0xfd, 0x08];
const [ACCEPTED, CRC_REJECTED, WRITE_FAILED] = [0xe5, 0xeb, 0xed];
const HIGH_CAPACITY = 1 << 30;
const WHILE_IDLE = ['CMD0', 'CMD8', 'CMD55', 'CMD58', 'CMD59', 'ACMD41'];
const CID = [0, ...Buffer.from('EMMODEL'), 0x10, 0, 0, 0, 1, 0x01, 0x91];

const word = (value) => [value >>> 24, (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff];
const packet = (data) => [0xff, START, ...data, ...word(crc16(data)).slice(2)];
const register = (bytes) => packet([...bytes, crc7(bytes)]);
const csd = (sectors) => [0x40, 0x0e, 0, 0x32, 0x5b, 0x59, ...word(sectors / 1024 - 1), 0x7f, 0x80, 0x0a, 0x40, 0];

// Each returns the error bits of its R1 answer, and the bytes that follow it.
const COMMANDS = {
  CMD0: (card) => card.set({ idle: true, initPolls: 0, checksCrc: false }),
  CMD8: (card, argument) => [0, ...word(argument & 0xfff)],
  CMD9: (card) => [0, ...register(csd(card.slot.sectors))],
  CMD10: () => [0, ...register(CID)],
  CMD12: () => [0],
  CMD13: () => [0, 0],
  CMD16: (card, length) => [length === SECTOR ? 0 : BAD_PARAMETER],
  CMD17: (card, sector) => (card.has(sector) ? [0, ...packet(card.slot.read(sector))] : [BAD_PARAMETER]),
  CMD18: (card, sector) => (card.has(sector) ? card.set({ sector, streaming: true }) : [BAD_PARAMETER]),
  CMD24: (card, sector) => (card.has(sector) ? card.set({ sector, token: START }) : [BAD_PARAMETER]),
  CMD25: (card, sector) => (card.has(sector) ? card.set({ sector, token: START_OF_MANY }) : [BAD_PARAMETER]),
  CMD55: (card) => card.set({ prefix: 'ACMD' }),
  CMD58: (card) => [0, card.idle ? 0 : 0xc0, 0xff, 0x80, 0],
  CMD59: (card, on) => card.set({ checksCrc: !!(on & 1) }),
  ACMD23: () => [0],
  ACMD41: (card, argument) => card.set({ idle: card.idle && !(argument & HIGH_CAPACITY && card.initPolls++) }),
};

export class Card {
  inSpiMode = false;
  prefix = 'CMD';
  command = [];
  answer = [];
  streaming = false;
  token = null; // the one that starts the next block to be written
  block = null; // that block, so far

  constructor(slot) {
    this.slot = slot;
  }

  set(state) {
    Object.assign(this, state);
    return [0];
  }

  has(sector) {
    return sector < this.slot.sectors;
  }

  deselect() {
    this.command = [];
    if (!this.streaming) this.answer = [];
  }

  exchange(byte) {
    if (this.slot.busy) return this.answer.shift() ?? 0;
    if (this.streaming && !this.answer.length) {
      this.answer = this.has(this.sector) ? packet(this.slot.read(this.sector++)) : [0xff, OUT_OF_RANGE];
    }
    const reply = this.answer.shift() ?? 0xff;
    this.hear(byte);
    return reply;
  }

  hear(byte) {
    if (this.block) {
      if (this.block.push(byte) === SECTOR + 2) this.store();
    } else if (this.command.length || byte >> 6 === 1) {
      if (this.command.push(byte) === 6) this.obey(Buffer.from(this.command.splice(0)));
    } else if (byte === this.token) {
      this.block = [];
    } else if (byte === STOP && this.token === START_OF_MANY) {
      this.set({ token: null, answer: [0xff] });
      this.slot.finishWrite();
    }
  }

  obey(command) {
    const name = this.prefix + (command[0] & 0x3f);
    const intact = command[5] === crc7(command.subarray(0, 5));
    this.inSpiMode ||= name === 'CMD0' && intact;
    if (!this.inSpiMode) return;
    this.set({ prefix: 'CMD', streaming: false, token: null });
    let result = [ILLEGAL];
    if (!intact && (this.checksCrc || name === 'CMD8')) result = [BAD_CRC];
    else if (name in COMMANDS && !this.slot.refused.includes(name) && (!this.idle || WHILE_IDLE.includes(name)))
      result = COMMANDS[name](this, command.readUInt32BE(1));
    this.answer = [0xff, result[0] | (this.idle ? IDLE : 0), ...result.slice(1)];
  }

  store() {
    const { block, token, slot } = this;
    let verdict = ACCEPTED;
    if (this.checksCrc && crc16(block)) verdict = CRC_REJECTED;
    else if (!this.has(this.sector)) verdict = WRITE_FAILED;
    this.set({ block: null, token: token === START ? null : token, answer: [verdict] });
    if (verdict !== ACCEPTED) return;
    slot.write(this.sector++, Buffer.from(block.slice(0, SECTOR)));
    if (token === START) slot.finishWrite();
    else slot.finishBlock();
  }
}
