// Flash writes. rp2040js has no flash chip, so the boot ROM's routines become breakpoints that do the work.

const SECTOR = 4096;
const PAGE = 256;
const ERASE_NS = 45e6; // typical for the Pico's W25Q16JV
const PROGRAM_NS = 0.4e6;
const FUNCTION_TABLE = 0x14;
const BKPT = 0xbe00;
const BX_LR = 0x4770;
const FIRST_CODE = 0xf0;

function erase(chip, offset, count) {
  chip.flash.fill(0xff, offset, offset + count);
  return (count / SECTOR) * ERASE_NS;
}

function program(chip, offset, source, count) {
  for (let i = 0; i < count; i++) chip.flash[offset + i] &= chip.readUint8(source + i);
  return (count / PAGE) * PROGRAM_NS;
}

const nothing = () => 0;
const ROUTINES = Object.entries({ RE: erase, RP: program, IF: nothing, EX: nothing, FC: nothing, CX: nothing });

export function trapFlashRoutines(bootrom) {
  const rom = new Uint16Array(bootrom.buffer);
  for (let entry = rom[FUNCTION_TABLE / 2] / 2; rom[entry]; entry += 2) {
    const tag = String.fromCharCode(rom[entry] & 0xff, rom[entry] >> 8);
    const index = ROUTINES.findIndex(([name]) => name === tag);
    if (index >= 0) rom.set([BKPT | (FIRST_CODE + index), BX_LR], rom[entry + 1] >> 1);
  }
}

// Returns how long the routine holds the core. Any other breakpoint is a panic of the firmware.
export function runFlashRoutine(chip, code) {
  const routine = ROUTINES[code - FIRST_CODE];
  if (!routine) throw new Error(`the firmware panicked at 0x${chip.core.PC.toString(16)}`);
  return routine[1](chip, ...chip.core.registers.subarray(0, 3));
}
