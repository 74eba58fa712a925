// The host's end of the USB serial port. The host is 'reading', 'stalled' (open but unread) or 'closed'.
import { USBCDC } from 'rp2040js';

const DTR_AND_RTS = 3;
const OPEN_DELAY_NS = 1e6; // lets the request that opens the port finish before data follows

export class Console {
  host = 'reading';
  typed = [];
  received = [];

  constructor(onOutput) {
    this.onOutput = onOutput;
  }

  connect(chip) {
    const usb = chip.usbCtrl;
    const cdc = (this.cdc = new USBCDC(usb));
    [this.connected, this.typed, this.held] = [false, [], []];
    cdc.onSerialData = (data) => this.whenReading(() => this.receive(data));
    const opened = chip.clock.createAlarm(() => {
      this.connected = true;
      if (this.host === 'closed') cdc.cdcSetControlLineState(0);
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
    if (this.host === 'stalled') this.held.push(action);
    else action();
  }

  receive(data) {
    if (this.host === 'closed') return;
    this.received.push(data);
    this.onOutput();
  }

  setHost(host) {
    const toggled = (host === 'closed') !== (this.host === 'closed');
    this.host = host;
    if (toggled && this.connected) this.cdc.cdcSetControlLineState(host === 'closed' ? 0 : DTR_AND_RTS);
    if (host !== 'stalled') this.held.splice(0).forEach((action) => action());
  }

  type(data) {
    for (const byte of data) this.typed.push(byte);
    this.pump();
  }

  // Sends one packet, if the device is asking for one.
  pump() {
    const { cdc } = this;
    if (!this.connected || cdc.pendingReadSize === null || !this.typed.length) return;
    const packet = this.typed.splice(0, cdc.pendingReadSize);
    cdc.pendingReadSize = null;
    cdc.usb.endpointReadDone(cdc.outEndpoint, Uint8Array.from(packet));
  }

  report() {
    return Buffer.concat(this.received.splice(0)).toString('latin1');
  }
}
