// A card slot on an SPI bus: chip select, the image file, and the account of time spent on the card.
import { fstatSync, openSync, closeSync, readSync, writeSync } from 'node:fs';
import { Timeline } from '../timeline.js';
import { Card, SECTOR } from './card.js';

const BETWEEN_BLOCKS_NS = 100e3;

export class Slot {
  card = null;
  busy = null; // while the card is: the time and the core's time awake, as last counted
  writeBusyNs = 0;
  refused = []; // the names of commands
  totals = { busy: 0, cpu: 0, transfer: 0, reads: 0, writes: 0 };

  constructor(board, cs) {
    this.board = board;
    this.cs = cs;
    this.ready = new Timeline(board, (spell) => spell === this.busy && this.endBusy());
    this.ready.connect(board.clock);
  }

  insert(path) {
    this.remove();
    this.file = openSync(path, 'r+');
    this.sectors = fstatSync(this.file).size / SECTOR;
    this.card = new Card(this);
  }

  remove() {
    if (this.card) closeSync(this.file);
    this.endBusy();
    this.card = null;
  }

  powerCycle() {
    this.endBusy();
    this.card &&= new Card(this);
  }

  pinChanged(gpio, level) {
    if (gpio === this.cs && level) this.card?.deselect();
  }

  exchange(byte, nanos) {
    if (!this.card || this.board.chip.gpio[this.cs].rawInputValue) return 0xff;
    if (!this.busy) this.totals.transfer += nanos;
    return this.card.exchange(byte);
  }

  read(sector) {
    const data = Buffer.alloc(SECTOR);
    readSync(this.file, data, 0, SECTOR, sector * SECTOR);
    this.totals.reads++;
    return data;
  }

  write(sector, data) {
    writeSync(this.file, data, 0, SECTOR, sector * SECTOR);
    this.totals.writes++;
  }

  finishBlock() {
    this.beginBusy(BETWEEN_BLOCKS_NS);
  }

  finishWrite() {
    this.beginBusy(this.writeBusyNs);
  }

  beginBusy(nanos) {
    this.busy = { now: this.board.now, awake: this.board.busy };
    this.ready.add(this.board.now + nanos, this.busy);
  }

  endBusy() {
    this.count();
    this.busy = null;
  }

  count() {
    if (!this.busy) return;
    const { now, busy: awake } = this.board;
    this.totals.busy += now - this.busy.now;
    this.totals.cpu += awake - this.busy.awake;
    Object.assign(this.busy, { now, awake });
  }

  report() {
    this.count();
    return this.totals;
  }
}
