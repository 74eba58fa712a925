"""The event log in TimeLab's form: seconds since the start of the first event's day, and the channel."""

from gpsbox.buffers import put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing.events import EventLog

if TYPE_CHECKING:
    from gpsbox.timing.clock import Reading

_LOCKED = const(2)
_SECOND = const(10000000)  # as a bound
_POINT = const(46)


class TimeLabLog(EventLog):
    _day = -1  # from whose start it counts
    _origin = _first = -1

    def write_row(self, reading: "Reading", channel: int) -> None:
        if reading.state < _LOCKED or reading.bound >= _SECOND:
            self.untimed += 1
            return
        first = self._timing.clock.days.first
        if first != self._first or reading.count < self._origin:  # at the start, or after a step
            self._first = first
            if not 0 <= self._day <= reading.day:
                self._day = reading.day
            self._origin = reading.count - reading.second - 86400 * (reading.day - self._day)
        at = put_number(self.row, 0, reading.count - self._origin, 1, _POINT)
        ns_end = put_number(self.row, at, reading.ns, 9, 0)
        at = put_text(self.row, ns_end, b" chA\n" if channel == 1 else b" chB\n")
        if self.write(self.row, at) and self.runs:
            self.runs.follow(channel, at, ns_end)
