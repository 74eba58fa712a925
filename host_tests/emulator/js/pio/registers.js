// A PIO block as the chip sees it: registers, interrupts and DMA requests (RP2040 datasheet, 3.7).
import { BasePeripheral } from 'rp2040js';
import { Block } from './block.js';

const [CTRL, FSTAT, FDEBUG, FLEVEL, TXF, RXF, IRQ, IRQ_FORCE] = [0x00, 0x04, 0x08, 0x0c, 0x10, 0x20, 0x30, 0x34];
const [PADOUT, PADOE, INSTR_MEM, MACHINES, INTR] = [0x3c, 0x40, 0x48, 0xc8, 0x128];
const INTERRUPT_LINES = [0x12c, 0x138]; // each has an enable, a force and a status register
const MACHINE_REGISTERS = ['clkdiv', 'execctrl', 'shiftctrl', 'pc', 'instr', 'pinctrl'];
const EXEC_STALLED = 1 << 31;
const FIRST_IRQ = 7;

export class Pio extends BasePeripheral {
  machines = []; // rp2040js looks here for machines of its own to wake
  stored = {};
  signalled = -1; // the requests, as the interrupts and the DMA last heard them

  constructor(chip, index) {
    super(chip, `PIO${index}`);
    this.index = index;
    this.block = new Block(
      chip.clock,
      (gpio) => chip.gpio[gpio]?.checkForUpdates(),
      () => this.signal(),
    );
  }

  get pinValues() {
    return this.block.pinValues;
  }
  get pinDirections() {
    return this.block.pinDirections;
  }

  // One bit for each machine.
  bits(test) {
    return this.block.machines.reduce((bits, sm) => bits | (!!test(sm) << sm.index), 0);
  }

  get requests() {
    let bits = (this.block.flags & 15) << 8;
    for (const sm of this.block.machines) bits |= ((sm.rx.length > 0) | (!sm.txFull << 4)) << sm.index;
    return bits;
  }

  interrupts(line) {
    return (this.requests & this.stored[line]) | this.stored[line + 4];
  }

  signal() {
    const { rp2040: chip, index, requests } = this;
    if (requests === this.signalled) return;
    this.signalled = requests;
    INTERRUPT_LINES.forEach((line, i) => chip.setInterrupt(FIRST_IRQ + 2 * index + i, !!this.interrupts(line)));
    for (const sm of this.block.machines) {
      chip.dma[sm.txFull ? 'clearDREQ' : 'setDREQ'](8 * index + sm.index);
      chip.dma[sm.rx.length ? 'setDREQ' : 'clearDREQ'](8 * index + 4 + sm.index);
    }
  }

  machineRegister(offset) {
    const word = (offset - MACHINES) / 4;
    return [this.block.machines[Math.floor(word / 6)], MACHINE_REGISTERS[word % 6]];
  }

  readUint32(offset) {
    return this.block.access(() => this.read(offset & 0xfff)) >>> 0;
  }

  writeUint32(offset, value) {
    this.block.access(() => {
      this.write(offset, value >>> 0);
      this.block.stirred = true;
      this.signalled = -1;
    });
  }

  read(offset) {
    const { block } = this;
    if (offset >= RXF && offset < IRQ) {
      const sm = block.machines[(offset - RXF) / 4];
      block.stirred = true;
      return sm.rx.shift() ?? sm.debug('rxUnder', 0);
    }
    const [sm, name] = this.machineRegister(offset);
    if (sm && name === 'instr') return sm.injected ?? block.program[sm.pc];
    if (sm) return sm[name] | (name === 'execctrl' && sm.injected !== null ? EXEC_STALLED : 0);
    if (INTERRUPT_LINES.includes(offset - 8)) return this.interrupts(offset - 8);
    switch (offset) {
      case CTRL:
        return this.bits((sm) => sm.enabled);
      case FSTAT:
        return [(sm) => sm.rxFull, (sm) => !sm.rx.length, (sm) => sm.txFull, (sm) => !sm.tx.length].reduce(
          (word, test, i) => word | (this.bits(test) << (8 * i)),
          0,
        );
      case FLEVEL:
        return block.machines.reduce((word, sm) => word | ((sm.tx.length | (sm.rx.length << 4)) << (8 * sm.index)), 0);
      case FDEBUG:
        return block.debugFlags;
      case IRQ:
        return block.flags;
      case PADOUT:
        return block.pinValues;
      case PADOE:
        return block.pinDirections;
      case INTR:
        return this.requests;
      default:
        return this.stored[offset] ?? 0;
    }
  }

  write(offset, value) {
    const { block } = this;
    const [sm, name] = this.machineRegister(offset);
    if (sm) this.writeMachine(sm, name, value);
    else if (offset === CTRL) block.machines.forEach((sm) => this.control(sm, value >> sm.index));
    else if (offset === FDEBUG) block.debugFlags &= ~this.rawWriteValue;
    else if (offset === IRQ) block.flags &= ~this.rawWriteValue;
    else if (offset === IRQ_FORCE) block.flags |= value & 0xff;
    else if (offset >= TXF && offset < RXF) this.put(block.machines[(offset - TXF) / 4], value);
    else if (offset >= INSTR_MEM && offset < MACHINES) block.program[(offset - INSTR_MEM) / 4] = value;
    else this.stored[offset] = value;
  }

  put(sm, value) {
    if (sm.txFull) sm.debug('txOver');
    else sm.tx.push(value);
  }

  control(sm, bits) {
    if (!sm.enabled) sm.idleTo(this.block.cycle);
    sm.enabled = !!(bits & 1);
    if (bits & 0x10) sm.restart();
    if (bits & 0x100) sm.due = this.block.cycle;
  }

  writeMachine(sm, name, value) {
    if (name === 'instr') {
      Object.assign(sm, { injected: value & 0xffff, awaitingAck: false });
      sm.execute();
      // It takes the place of one of the program's instructions, which a counter feels.
      if (sm.enabled && sm.due < this.block.cycle + 1) sm.due += sm.divider;
    } else if (name !== 'pc') {
      if (name === 'shiftctrl' && (sm.shiftctrl ^ value) >>> 30) [sm.rx, sm.tx] = [[], []];
      sm[name] = name === 'execctrl' ? value & ~EXEC_STALLED : value;
    }
  }
}
