// An RP2040 fresh from reset, with the faults of rp2040js mended.
import { RP2040 } from 'rp2040js';
import { Clock } from './clock.js';
import { trapFlashRoutines } from './flash.js';
import { Pio } from './pio/registers.js';

export const WATCHDOG = 0x40058;
export const RESETS = 0x4000c;
const TIMER = 0x40054;
const PIOS = [0x50200, 0x50300];
const FLASH_START = 0x10000000;
const DMA_CHAN_ABORT = 0x444;
const [SIO_FIFO_ST, SIO_FIFO_RD, FIFO_VALID_AND_READY] = [0x50, 0x58, 3];
const ignore = () => {};

// Calls `listener` after each write to the peripheral's registers.
export function afterWrite(peripheral, listener) {
  const write = peripheral.writeUint32.bind(peripheral);
  peripheral.writeUint32 = (offset, value) => {
    write(offset, value);
    listener(offset, value);
  };
}

// Takes over the reads of one register.
export function answer(peripheral, register, value) {
  const read = peripheral.readUint32.bind(peripheral);
  peripheral.readUint32 = (offset) => (offset === register ? value() : read(offset));
}

// rp2040js fires an alarm up to a microsecond before the timer reaches it.
function mendTimer(timer) {
  afterWrite(timer, (offset, value) => {
    const micros = Math.floor(timer.clock.nanos / 1000);
    const at = (micros + ((value - micros) >>> 0)) * 1000;
    timer.alarms[(offset - 0x10) / 4]?.clockAlarm.at(Math.max(at, timer.clock.nanos));
  });
}

// rp2040js reports an abort as still going on, for ever.
function mendDma(dma) {
  answer(dma, DMA_CHAN_ABORT, () => 0);
}

// A soft reset restarts the second core and waits for a zero from it.
function answerForCore1(sio) {
  answer(sio, SIO_FIFO_ST, () => FIFO_VALID_AND_READY);
  answer(sio, SIO_FIFO_RD, () => 0);
}

// The chip faults on an unaligned access, where rp2040js carries on.
function refuseUnaligned(core) {
  for (const [name, mask] of Object.entries({ readUint32: 3, writeUint32: 3, readUint16: 1, writeUint16: 1 })) {
    const access = core[name].bind(core);
    core[name] = (address, value) => {
      if (address & mask) throw new Error(`hard fault: unaligned access to 0x${address.toString(16)}`);
      return access(address, value);
    };
  }
}

export function makeChip(bootrom, flash) {
  const chip = new RP2040(new Clock());
  chip.logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  chip.loadBootrom(bootrom);
  trapFlashRoutines(chip.bootrom);
  chip.flash.set(flash);
  mendTimer(chip.peripherals[TIMER]);
  refuseUnaligned(chip.core);
  mendDma(chip.dma);
  answerForCore1(chip.sio);
  PIOS.forEach((address, index) => (chip.pio[index] = chip.peripherals[address] = new Pio(chip, index)));
  chip.core.PC = FLASH_START;
  return chip;
}
