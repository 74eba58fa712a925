// Compiles a run of instructions into one function, which returns the cycles that it took. It follows calls
// and jumps, and leaves before anything but plain memory is touched, so that the interpreter does all I/O.
import { translate } from './thumb.js';

export const LONGEST_CYCLES = 100;
export const STALE = -1; // the code in RAM has changed since
const LONGEST_INSTRUCTION = 12;
const [FLASH, FLASH_SIZE, RAM, RAM_SIZE] = [0x10000000, 0x200000, 0x20000000, 0x42000];
const SIZES = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4 };

const within = (base, size) => `((t = (a - ${base}) | 0) >>> 0) < ${size}`;

class Trace {
  code = [];
  checks = new Set();
  cycles = 0;
  ended = false;

  constructor(chip, pc) {
    this.chip = chip;
    this.pc = pc;
  }

  fetch(address) {
    const word = address & ~3;
    if (word >= RAM) this.checks.add(`ramInt32[${(word - RAM) / 4}] !== ${this.chip.readUint32(word) | 0}`);
    return this.chip.readUint16(address);
  }

  emit(code, cycles = 1) {
    this.code.push(code);
    this.cycles += cycles;
  }

  exit(target = this.pc, cycles = 0) {
    return `{ pc = ${target}; cycles = ${this.cycles + cycles}; break run; }`;
  }

  leave(target, cycles) {
    this.code.push(this.exit(target, cycles));
    this.ended = true;
  }

  giveUp() {
    this.leave(this.pc, 0);
  }

  branch(condition, target) {
    this.emit(`if (${condition}) ${this.exit(target, 2)}`);
  }

  follow(target, cycles) {
    this.cycles += cycles;
    this.next = target;
  }

  unlessExceptionReturn(target) {
    this.emit(`if (${target} >> 28 === -1) ${this.exit()}`, 0);
  }

  address(value, size) {
    this.emit(`a = (${value}) | 0; if (a & ${size - 1}) ${this.exit()}`, 0);
    return `[t >> ${Math.log2(size)}]`;
  }

  load(type, register, address) {
    const index = this.address(address, SIZES[type]);
    const from = (base, size, memory) => `if (${within(base, size)}) ${register} = ${memory}${type}${index}; else`;
    this.emit(`${from(RAM, RAM_SIZE, 'ram')} ${from(FLASH, FLASH_SIZE, 'flash')} ${this.exit()}`, 2);
  }

  store(type, register, address) {
    const index = this.address(address, SIZES[type]);
    this.emit(`if (${within(RAM, RAM_SIZE)}) ram${type}${index} = ${register}; else ${this.exit()}`, 2);
  }

  ramWords(address, count) {
    this.address(address, 4);
    this.emit(`if (!(${within(RAM, RAM_SIZE - 4 * count + 1)})) ${this.exit()}`, 0);
    return Array.from({ length: count }, (_, i) => `ramInt32[(t >> 2) + ${i}]`);
  }

  source() {
    while (!this.ended) {
      this.next = this.pc + 2;
      if (this.cycles > LONGEST_CYCLES - LONGEST_INSTRUCTION) this.giveUp();
      else translate(this, this.fetch(this.pc));
      this.pc = this.next;
    }
    const body = this.code.join('\n');
    const registers = [...new Set(body.match(/\br\d+/g))].map((name) => [name, `registers[${name.slice(1)}]`]);
    const state = [...registers, ...[...'nzcv'].map((flag) => [flag, `core.${flag.toUpperCase()}`])];
    return `return () => {
      if (${[...this.checks, false].join(' || ')}) return ${STALE};
      let a = 0, b = 0, t = 0, pc = 0, cycles = 0, ${state.map(([name, home]) => `${name} = ${home}`)};
      run: { ${body} }
      ${state.map(([name, home]) => (body.includes(`${name} = `) ? `${home} = ${name};` : '')).join('')}
      registers[15] = pc;
      return cycles;
    }`;
  }
}

// Returns a function that compiles the trace from a given address.
export function compiler(chip) {
  const scope = { core: chip.core, registers: new Int32Array(chip.core.registers.buffer) };
  for (const type in SIZES) {
    scope[`ram${type}`] = new globalThis[`${type}Array`](chip.sram.buffer);
    scope[`flash${type}`] = new globalThis[`${type}Array`](chip.flash.buffer);
  }
  const prologue = `const { ${Object.keys(scope)} } = scope;`;
  return (pc) => new Function('scope', prologue + new Trace(chip, pc).source())(scope);
}
