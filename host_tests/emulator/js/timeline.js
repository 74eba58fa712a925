// Things that the outside world will do at given instants. Unlike alarms, they outlive a reset.

export class Timeline {
  events = [];
  head = 0;

  constructor(board, happen) {
    this.board = board;
    this.happen = happen;
  }

  connect(clock) {
    this.alarm = clock.createAlarm(() => {
      this.happen(this.events[this.head++].value);
      if (this.head === this.events.length) [this.events, this.head] = [[], 0];
      this.arm();
    });
    this.arm();
  }

  add(at, value) {
    let index = this.events.length;
    while (index > this.head && this.events[index - 1].at > at) index--;
    this.events.splice(index, 0, { at, value });
    if (index === this.head) this.arm();
  }

  arm() {
    const event = this.events[this.head];
    if (event) this.alarm.schedule(Math.max(0, event.at - this.board.now));
  }
}
