// Emulated time since the chip's last reset, with the alarm interface that rp2040js expects.

export const CYCLE_NS = 8;

class Alarm {
  constructor(clock, callback) {
    this.clock = clock;
    this.callback = callback;
    this.nanos = Infinity;
  }

  schedule(delay) {
    this.at(this.clock.nanos + delay);
  }

  at(nanos) {
    this.cancel();
    if (nanos === Infinity) return;
    const { alarms } = this.clock;
    let index = alarms.length;
    for (; index > 0 && alarms[index - 1].nanos <= nanos; index--) alarms[index] = alarms[index - 1];
    alarms[index] = this;
    this.nanos = nanos;
    this.clock.limit = Math.min(this.clock.limit, nanos);
  }

  cancel() {
    if (this.nanos === Infinity) return;
    const { alarms } = this.clock;
    alarms.splice(alarms.lastIndexOf(this), 1);
    this.nanos = Infinity;
  }
}

export class Clock {
  nanos = 0;
  limit = 0; // the core may run until then without a look at the alarms
  alarms = []; // the soonest is last

  createAlarm(callback) {
    return new Alarm(this, callback);
  }

  get next() {
    return this.alarms.length ? this.alarms[this.alarms.length - 1].nanos : Infinity;
  }

  // An alarm that fell inside an instruction still sees its own exact time.
  fireDue() {
    const now = this.nanos;
    while (this.next <= now) {
      const alarm = this.alarms.pop();
      this.nanos = alarm.nanos;
      alarm.nanos = Infinity;
      alarm.callback();
    }
    this.nanos = now;
  }
}
