// What rp2040js lacks of the USB bus: the frame that a host starts every millisecond, and suspend when they stop.
import { afterWrite, answer } from './chip.js';

const [SOF_RD, SIE_STATUS] = [0x48, 0x50];
const [SUSPENDED, RESUME] = [1 << 4, 1 << 11];
const FRAME_INTERRUPT = 1 << 17;
const FRAME_MASK = 0x7ff;
const FRAME_NS = 1e6;
const IDLE_FRAMES = 3; // after which a device takes the bus to be suspended

export class Bus {
  lastFrame = Infinity; // finite while the host sleeps
  suspended = false;

  constructor({ usbCtrl: usb, clock }) {
    Object.assign(this, { usb, clock });
    this.frameAlarm = clock.createAlarm(() => {
      usb.intRaw |= FRAME_INTERRUPT;
      usb.checkInterrupts();
      this.planFrame();
    });
    this.idleAlarm = clock.createAlarm(() => {
      this.suspended = true;
      this.signal(SUSPENDED);
    });
    afterWrite(usb, (offset) => {
      if (offset === SIE_STATUS && usb.rawWriteValue & SUSPENDED) {
        usb.sieStatus &= ~SUSPENDED;
        usb.sieStatusUpdated();
      }
      this.planFrame();
    });
    answer(usb, SOF_RD, () => {
      usb.intRaw &= ~FRAME_INTERRUPT;
      usb.checkInterrupts();
      return this.frame & FRAME_MASK;
    });
  }

  get asleep() {
    return this.lastFrame !== Infinity;
  }

  get frame() {
    return Math.min(Math.floor(this.clock.nanos / FRAME_NS), this.lastFrame);
  }

  // MicroPython counts frame interrupts to flush what it printed at boot.
  planFrame() {
    const wanted = this.usb.intEnable & FRAME_INTERRUPT && !this.asleep;
    this.frameAlarm.at(wanted ? (this.frame + 1) * FRAME_NS : Infinity);
  }

  signal(status) {
    this.usb.sieStatus |= status;
    this.usb.sieStatusUpdated();
  }

  sleep() {
    if (this.asleep) return;
    this.lastFrame = this.frame;
    this.idleAlarm.at((this.lastFrame + IDLE_FRAMES) * FRAME_NS);
    this.planFrame();
  }

  wake() {
    if (!this.asleep) return;
    this.lastFrame = Infinity;
    this.idleAlarm.cancel();
    if (this.suspended) this.signal(RESUME);
    this.suspended = false;
    this.planFrame();
  }
}
