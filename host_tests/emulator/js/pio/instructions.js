// What each PIO instruction does to a state machine (RP2040 datasheet, 3.4).
// Each returns STALL, the address to jump to, or nothing.

export const STALL = -1;
export const JMP = 0;
export const OUT = 3;
export const [X_ZERO, X_DECREMENT, Y_ZERO, Y_DECREMENT, X_NOT_Y] = [1, 2, 3, 4, 5];
export const field = (word, shift, bits) => (word >>> shift) & ((1 << bits) - 1);
const lowBits = (value, count) => (count === 32 ? value : value & (2 ** count - 1)) >>> 0;
const reverse = (value) => parseInt([...value.toString(2).padStart(32, '0')].reverse().join(''), 2);

// x and y are passed in, so that a loop can be traced without being run.
export const CONDITIONS = [
  () => true,
  (sm, x) => x === 0,
  (sm, x) => x !== 0,
  (sm, x, y) => y === 0,
  (sm, x, y) => y !== 0,
  (sm, x, y) => x !== y,
  (sm) => sm.pio.input(sm.jumpPin) === 1,
  (sm) => sm.outCount < sm.pullThreshold,
];

const SOURCES = [
  (sm) => sm.inPins,
  (sm) => sm.x,
  (sm) => sm.y,
  () => 0,
  () => 0,
  (sm) => sm.status,
  (sm) => sm.isr,
  (sm) => sm.osr,
];

const toPins = (sm, value) => sm.pio.drive(false, ...sm.outPins, value);
const toPinDirections = (sm, value) => sm.pio.drive(true, ...sm.outPins, value);
const toX = (sm, value) => void (sm.x = value);
const toY = (sm, value) => void (sm.y = value);
const toNowhere = () => {};
const toPc = (sm, value) => value & 31;
const toIsr = (sm, value, count = 0) => void Object.assign(sm, { isr: value, inCount: count });
const toOsr = (sm, value) => void Object.assign(sm, { osr: value, outCount: 0 });
const toExec = (sm, value) => void (sm.injected = value & 0xffff);
const OUT_TARGETS = [toPins, toX, toY, toNowhere, toPinDirections, toPc, toIsr, toExec];
const MOV_TARGETS = [toPins, toX, toY, toNowhere, toExec, toPc, toIsr, toOsr];

function jmp(sm, condition, address) {
  const taken = CONDITIONS[condition](sm, sm.x, sm.y);
  if (condition === X_DECREMENT) sm.x = (sm.x - 1) >>> 0;
  if (condition === Y_DECREMENT) sm.y = (sm.y - 1) >>> 0;
  if (taken) return address;
}

function wait(sm, mode, index) {
  const [polarity, source] = [mode >> 2, mode & 3];
  const flag = sm.irqFlag(index);
  const level = [sm.pio.input(index), (sm.inPins >>> index) & 1, +!!(sm.pio.flagsSeen & flag)][source];
  if (level !== polarity) return STALL;
  if (source === 2 && polarity) sm.pio.flags &= ~flag;
}

function shiftIn(sm, source, bits) {
  const count = bits || 32;
  const pushes = sm.autopush && sm.inCount + count >= sm.pushThreshold;
  if (pushes && sm.rxFull) return sm.debug('rxStall', STALL);
  const data = lowBits(SOURCES[source](sm), count);
  const shifted = sm.inRight ? (sm.isr >>> count) | (data << (32 - count)) : (sm.isr << count) | data;
  toIsr(sm, count === 32 ? data : shifted >>> 0, Math.min(32, sm.inCount + count));
  if (pushes) push(sm, false, false);
}

function shiftOut(sm, target, bits) {
  const count = bits || 32;
  if (sm.autopull && sm.outCount >= sm.pullThreshold) {
    if (pull(sm, false, true) !== STALL) sm.pio.stirred = true;
    return STALL;
  }
  const data = sm.outRight ? lowBits(sm.osr, count) : sm.osr >>> (32 - count);
  sm.osr = count === 32 ? 0 : sm.outRight ? sm.osr >>> count : (sm.osr << count) >>> 0;
  sm.outCount = Math.min(32, sm.outCount + count);
  if (sm.autopull && sm.tx.length) pull(sm, true, false);
  return OUT_TARGETS[target](sm, data, count);
}

function push(sm, ifFull, block) {
  if (ifFull && sm.inCount < sm.pushThreshold) return;
  if (!sm.rxFull) sm.rx.push(sm.isr);
  else if (sm.debug('rxStall', block)) return STALL;
  toIsr(sm, 0);
}

function pull(sm, ifEmpty, block) {
  if (ifEmpty ? sm.outCount < sm.pullThreshold : sm.autopull && sm.outCount === 0) return;
  if (block && !sm.tx.length) return sm.debug('txStall', STALL);
  toOsr(sm, sm.tx.shift() ?? sm.x);
}

const pushOrPull = (sm, mode) => (mode & 4 ? pull : push)(sm, mode & 2, mode & 1);

function mov(sm, target, operand) {
  const value = SOURCES[operand & 7](sm);
  return MOV_TARGETS[target](sm, operand & 8 ? ~value >>> 0 : operand & 16 ? reverse(value) : value);
}

function irq(sm, mode, index) {
  const flag = sm.irqFlag(index);
  if (mode & 2) {
    sm.pio.flags &= ~flag;
    return;
  }
  if (!sm.awaitingAck) sm.pio.flags |= flag;
  sm.awaitingAck = !!(mode & 1) && (!sm.awaitingAck || !!(sm.pio.flagsSeen & flag));
  if (sm.awaitingAck) return STALL;
}

function set(sm, target, value) {
  if (target === 0 || target === 4) sm.pio.drive(target === 4, ...sm.setPins, value);
  else if (target <= 2) OUT_TARGETS[target](sm, value);
}

export const OPERATIONS = [jmp, wait, shiftIn, shiftOut, pushOrPull, mov, irq, set];
