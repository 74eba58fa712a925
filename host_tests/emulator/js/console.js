// The host's end of the USB serial port. The host is 'reading', 'stalled' (open but unread), 'closed',
// or 'suspended': asleep or unplugged, with the port left as it was.
import { USBCDC } from 'rp2040js';
import { Bus } from './bus.js';

const DTR_AND_RTS = 3;
const OPEN_DELAY_NS = 1e6; // lets the request that opens the port finish before data follows

export class Console {
  host = 'reading';
  open = true;
  typed = [];
  received = [];

  constructor(onOutput) {
    this.onOutput = onOutput;
  }

  connect(chip) {
    const usb = chip.usbCtrl;
    const cdc = (this.cdc = new USBCDC(usb));
    [this.connected, this.typed, this.held, this.requests] = [false, [], [], []];
    this.bus = new Bus(chip);
    if (this.host === 'suspended') this.bus.sleep();
    for (const name of ['resetDevice', 'sendSetupPacket']) {
      const request = usb[name].bind(usb);
      usb[name] = (packet) => (this.bus.asleep ? this.requests.push(() => request(packet)) : request(packet));
    }
    cdc.onSerialData = (data) => this.whenReading(() => this.receive(data));
    const opened = chip.clock.createAlarm(() => {
      this.connected = true;
      if (!this.open) cdc.cdcSetControlLineState(0);
      this.pump();
    });
    cdc.onDeviceConnected = () => opened.schedule(OPEN_DELAY_NS);

    const { onEndpointRead } = usb;
    usb.onEndpointRead = (endpoint, size) => {
      onEndpointRead(endpoint, size);
      this.pump();
    };
    const bufferReady = usb.indicateBufferReady.bind(usb);
    usb.indicateBufferReady = (endpoint, out) => {
      if (endpoint === cdc.inEndpoint && !out) this.whenReading(() => bufferReady(endpoint, out));
      else bufferReady(endpoint, out);
    };
  }

  whenReading(action) {
    if (this.host === 'stalled' || this.bus.asleep) this.held.push(action);
    else action();
  }

  receive(data) {
    if (!this.open) return;
    this.received.push(data);
    this.onOutput();
  }

  setHost(host) {
    this.host = host;
    if (host === 'suspended') return this.bus.sleep();
    this.bus.wake();
    this.requests.splice(0).forEach((request) => request());
    const toggled = this.open === (host === 'closed');
    this.open = host !== 'closed';
    if (toggled && this.connected) this.cdc.cdcSetControlLineState(this.open ? DTR_AND_RTS : 0);
    if (host !== 'stalled') this.held.splice(0).forEach((action) => action());
    this.pump();
  }

  type(data) {
    for (const byte of data) this.typed.push(byte);
    this.pump();
  }

  // Sends one packet, if the device is asking for one.
  pump() {
    const { cdc } = this;
    if (!this.connected || this.bus.asleep || cdc.pendingReadSize === null || !this.typed.length) return;
    const packet = this.typed.splice(0, cdc.pendingReadSize);
    cdc.pendingReadSize = null;
    cdc.usb.endpointReadDone(cdc.outEndpoint, Uint8Array.from(packet));
  }

  report() {
    return Buffer.concat(this.received.splice(0)).toString('latin1');
  }
}
