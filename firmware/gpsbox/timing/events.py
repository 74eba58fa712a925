"""Event stamps, on the card."""

from gpsbox import ticks
from gpsbox.buffers import put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of
from gpsbox.loader import ROOMY
from gpsbox.timing.shared import CardOutput, Stamper

if TYPE_CHECKING:
    from gpsbox.ports.rp2.event_runs import EventRuns
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Reading

HEADER = b"utc,bound_us,state"
_LONGEST_ROW = const(80)
_STATES = (b"unsynchronised", b"coarse", b"locked", b"holdover")
_ROW_ENDS = (b"\n", b",A\n", b",B\n")  # with only one input, and then by channel
_NS_END = const(29)  # in a row
_LOCKED = const(2)
_SECOND = const(10000000)  # as a bound
_LAST_MINUTE = const(1439)  # of a day; a leap second is its 61st

_SPACE = const(32)
_COMMA = const(44)
_DASH = const(45)
_POINT = const(46)
_COLON = const(58)
_T = const(84)


def put_row(buf: bytearray, reading: "Reading") -> int:
    """As 2026-12-20T12:02:41.654531228Z,4.2,locked, with no line end. Return its length."""
    if reading.state:
        date = date_of(reading.day)
        minutes = min(reading.second // 60, _LAST_MINUTE)
        at = put_number(buf, 0, date // 10000 % 10000, 4, _DASH)
        at = put_number(buf, at, date // 100 % 100, 2, _DASH)
        at = put_number(buf, at, date % 100, 2, _T)
        at = put_number(buf, at, minutes // 60, 2, _COLON)
        at = put_number(buf, at, minutes % 60, 2, _COLON)
        at = put_number(buf, at, reading.second - 60 * minutes, 2, _POINT)
        at = put_number(buf, at, reading.ns, 9, 0)
        at = put_text(buf, at, b"Z,")
        at = put_number(buf, at, reading.bound // 10, 1, _POINT)
        at = put_number(buf, at, reading.bound % 10, 1, _COMMA)
    else:
        at = put_text(buf, 0, b",,")
    return put_text(buf, at, _STATES[reading.state])


class EventLog(CardOutput):
    def __init__(self, timing: "Timing") -> None:
        self.stamper = Stamper(timing)
        self.untimed = 0  # left out of the TimeLab form, which has no place for a bound
        self._timelab = timing.settings.event_format == "timelab"
        self._row = bytearray(_LONGEST_ROW)
        self._told = timing.capture.lost
        self._day = -1  # from whose start the TimeLab form counts
        self._origin = self._first = -1
        if self._timelab:
            super().__init__(timing, "events", ".txt", b"")
        else:
            super().__init__(
                timing,
                "events",
                ".csv",
                HEADER + (b",lost,channel\n" if timing.has_two_inputs else b",lost\n"),
            )
        self._runs: EventRuns | None = None
        if timing.port.name == "rp2" and timing.capture.kind == "pio" and (ROOMY or timing.has_two_inputs):
            try:
                from gpsbox.ports.rp2 import event_runs

                self._runs = event_runs.EventRuns(timing, self, self._row)
            except ImportError:
                pass  # it comes with mip's instruments package

    def on_edge(self, channel: int) -> None:
        if channel and self.stamper.stamp(channel):
            if self._timelab:
                self._write_seconds(self.stamper.reading, channel)
            else:
                self._write_row(put_row(self._row, self.stamper.reading), channel)

    def on_line(self, line: bytearray, count: int) -> None:
        pass

    def _write_row(self, at: int, channel: int) -> None:
        lost = (self._timing.capture.lost + self.log.lost - self._told) & ticks.MASK
        self._row[at] = _COMMA
        at = put_number(self._row, at + 1, lost, 1, 0)
        at = put_text(self._row, at, _ROW_ENDS[channel if self._timing.has_two_inputs else 0])
        if self.write(self._row, at):
            self._told = ticks.add(self._told, lost)
            if self._runs and not lost:
                self._runs.follow(channel, at, _NS_END)

    def _write_seconds(self, reading: "Reading", channel: int) -> None:
        if reading.state < _LOCKED or reading.bound >= _SECOND:
            self.untimed += 1
            return
        first = self._timing.clock.days.first
        if first != self._first or reading.count < self._origin:  # at the start, or after a step
            self._first = first
            if not 0 <= self._day <= reading.day:
                self._day = reading.day
            self._origin = reading.count - reading.second - 86400 * (reading.day - self._day)
        at = put_number(self._row, 0, reading.count - self._origin, 1, _POINT)
        at = put_number(self._row, at, reading.ns, 9, _SPACE)
        at = put_text(self._row, at, b"chA\n" if channel == 1 else b"chB\n")
        if self.write(self._row, at) and self._runs:
            self._runs.follow(channel, at, at - len(b" chA\n"))
