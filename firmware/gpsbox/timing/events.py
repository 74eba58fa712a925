"""Event stamps, on the card."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing import rows
from gpsbox.timing.cardoutput import CardOutput
from gpsbox.timing.stamper import Stamper

if TYPE_CHECKING:
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Reading

_LOCKED = const(2)
_SECOND = const(10000000)  # as a bound


class EventLog(CardOutput):
    def __init__(self, timing: "Timing") -> None:
        self._timelab = timing.settings.event_format == "timelab"
        if self._timelab:
            super().__init__(timing, "events", ".txt", b"")
        else:
            super().__init__(timing, "events", ".csv", rows.HEADER + b",lost\n")
        self.stamper = Stamper(timing)
        self.untimed = 0  # left out of the TimeLab form, which has no place for a bound
        self._row = bytearray(rows.LONGEST)
        self._told = timing.capture.lost
        self._day = -1  # from whose start the TimeLab form counts
        self._origin = self._first = -1

    def on_edge(self, channel: int) -> None:
        if channel and self.stamper.stamp():
            if self._timelab:
                self._write_seconds(self.stamper.reading)
            else:
                self._write_row(rows.put_row(self._row, self.stamper.reading))

    def _write_row(self, at: int) -> None:
        lost = (self._timing.capture.lost + self.log.lost - self._told) & ticks.MASK
        self._row[at] = 44  # a comma
        at = rows.put_number(self._row, at + 1, lost, 1, 10)
        if self.write(self._row, at):
            self._told = ticks.add(self._told, lost)

    def _write_seconds(self, reading: "Reading") -> None:
        if reading.state < _LOCKED or reading.bound >= _SECOND:
            self.untimed += 1
            return
        first = self._timing.clock.days.first
        if first != self._first or reading.count < self._origin:  # at the start, or after a step
            self._first = first
            if not 0 <= self._day <= reading.day:
                self._day = reading.day
            self._origin = reading.count - reading.second - 86400 * (reading.day - self._day)
        at = rows.put_number(self._row, 0, reading.count - self._origin, 1, 46)
        at = rows.put_number(self._row, at, reading.ns, 9, 32)
        at = rows.put(self._row, at, b"chA\n")
        self.write(self._row, at)


create = EventLog
