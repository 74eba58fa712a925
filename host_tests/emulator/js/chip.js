// An RP2040 fresh from reset, with the faults of rp2040js mended.
import { RP2040 } from 'rp2040js';
import { Clock } from './clock.js';
import { trapFlashRoutines } from './flash.js';

export const WATCHDOG = 0x40058;
export const RESETS = 0x4000c;
const TIMER = 0x40054;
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
  const read = dma.readUint32.bind(dma);
  dma.readUint32 = (offset) => (offset === DMA_CHAN_ABORT ? 0 : read(offset));
}

// A soft reset restarts the second core and waits for a zero from it.
function answerForCore1(sio) {
  const read = sio.readUint32.bind(sio);
  sio.readUint32 = (offset) => (offset === SIO_FIFO_ST ? FIFO_VALID_AND_READY : offset === SIO_FIFO_RD ? 0 : read(offset));
}

export function makeChip(bootrom, flash) {
  const chip = new RP2040(new Clock());
  chip.logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
  chip.loadBootrom(bootrom);
  trapFlashRoutines(chip.bootrom);
  chip.flash.set(flash);
  mendTimer(chip.peripherals[TIMER]);
  mendDma(chip.dma);
  answerForCore1(chip.sio);
  chip.core.PC = FLASH_START;
  return chip;
}
