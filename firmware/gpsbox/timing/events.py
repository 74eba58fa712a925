"""Event stamps, on the card."""

from gpsbox import ticks
from gpsbox.buffers import put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of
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
_LAST_MINUTE = const(1439)  # of a day; a leap second is its 61st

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
    """As CSV. timelab.py has the other form."""

    runs: "EventRuns | None" = None  # on a Pico, this writes the rows that follow each other closely
    untimed = 0  # left out of the TimeLab form, which has no place for a bound

    def __init__(self, timing: "Timing", suffix: str, header: bytes) -> None:
        self.stamper = Stamper(timing)
        self.row = bytearray(_LONGEST_ROW)
        self._told = timing.capture.lost
        super().__init__(timing, "events", suffix, header)

    def on_edge(self, channel: int) -> None:
        if channel and self.stamper.stamp(channel):
            self.write_row(self.stamper.reading, channel)

    def on_line(self, line: bytearray, count: int) -> None:
        pass

    def write_row(self, reading: "Reading", channel: int) -> None:
        lost = (self._timing.capture.lost + self.log.lost - self._told) & ticks.MASK
        at = put_number(self.row, put_text(self.row, put_row(self.row, reading), b","), lost, 1, 0)
        at = put_text(self.row, at, _ROW_ENDS[channel if self._timing.has_two_inputs else 0])
        if self.write(self.row, at):
            self._told = ticks.add(self._told, lost)
            if self.runs and not lost:
                self.runs.follow(channel, at, _NS_END)
