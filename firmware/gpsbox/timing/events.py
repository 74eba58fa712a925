"""Event stamps, on the card."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing import rows
from gpsbox.timing.cardoutput import CardOutput
from gpsbox.timing.stamper import Stamper

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_LOCKED = const(2)
_SECOND = const(10000000)  # as a bound


class EventLog(CardOutput):
    def __init__(self, timing: "Timing") -> None:
        self._timelab = timing.settings["event_format"] == "timelab"
        if self._timelab:
            super().__init__(timing, "events", ".txt", b"")
        else:
            super().__init__(timing, "events", ".csv", rows.HEADER + b",lost\n")
        self.stamper = Stamper(timing)
        self.untimed = 0  # left out of the TimeLab form, which has no place for a bound
        self._row = bytearray(rows.LONGEST)
        self._told = timing.capture.lost
        self._origin = -1  # the day from whose start the TimeLab form counts
        self._leaps = 0

    def on_edge(self, channel: int, us: int, ns: int) -> None:
        if not channel or not self.stamper.stamp(us, ns):
            return
        row, reading = self._row, self.stamper.reading
        if not self._timelab:
            lost = self._timing.capture.lost + self.log.lost
            at = rows.put_row(row, reading)
            row[at] = 44  # a comma
            if self.write(row, rows.put_number(row, at + 1, (lost - self._told) & 0x3FFFFFFF, 1, 10)):
                self._told = lost
        elif reading.state < _LOCKED or reading.bound >= _SECOND:
            self.untimed += 1
        else:
            days = self._timing.clock.days
            if not 0 <= self._origin <= reading.day:
                self._origin = reading.day
                self._leaps = days.count(reading.day, 0) - 86400 * (reading.day - days.first)
            seconds = reading.count - self._leaps - 86400 * (self._origin - days.first)
            at = rows.put_number(row, rows.put_number(row, 0, seconds, 1, 46), reading.ns, 9, 32)
            self.write(row, rows.put(row, at, b"chA\n"))


create = EventLog
