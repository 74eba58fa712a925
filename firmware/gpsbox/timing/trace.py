"""Records what the clock is given, for `gpsbox timing` to replay. docs/timing.md has the format."""

from gpsbox import ticks
from gpsbox.buffers import copy, put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing.shared import CardOutput

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_KINDS = (b"pps\n", b"event\n", b"event2\n")
_NOTES = (b"# slack_us=", b"# byte_us=", b"# late_us=", b"# leap_count=", b"# leap_day=", b"# leap_second=")
_SLACK = const(0)
_BYTE = const(1)
_LATE = const(2)
_LEAP_COUNT = const(3)
_LEAP_DAY = const(4)
_LEAP_SECOND = const(5)
LEAP_COUNTS = (None, "unsure", "default", "known")  # a note gives a place in one of these
LEAP_CHANGES = (0, 1, -1)
_UNKNOWN_SLACK_US = const(1000000)
_SLACK_STEP_US = const(10000)  # in these steps, a note is seldom needed
_CHECKSUM_LENGTH = const(3)  # *hh
_SPACE = const(32)
_POINT = const(46)


class Recorder(CardOutput):
    def __init__(self, timing: "Timing") -> None:
        self._line = bytearray(288)
        self._noted = [0] * len(_NOTES)
        self._path: str | None = None
        self._us = timing.port.ticks_us()  # ticks at the start of
        self._second = 100  # this second of the trace, which leaves room for edges from before it
        self._latest = self._us
        version = 2 if timing.has_two_inputs else 1
        header = "# gpsbox trace %d capture=%s\n" % (version, timing.capture.kind)
        super().__init__(timing, "traces", ".trace", header.encode())

    def poll(self, now_ms: int) -> None:
        if self._timing.caught_up and ticks.diff(self._timing.port.ticks_us(), self._us) > 1000000:
            self._us = ticks.add(self._us, 1000000)
            self._second += 1
        super().poll(now_ms)
        if self.log.path is not self._path:  # a new file has none of the notes
            self._path = self.log.path
            for note in range(len(_NOTES)):
                self._noted[note] = -1 if note < _LEAP_COUNT or self._noted[note] else 0

    def on_edge(self, channel: int) -> None:
        capture = self._timing.capture
        self._note_leap()
        if channel:
            self._note(_LATE, capture.late_us)
        self._finish(self._put_time(capture.us, capture.ns), _KINDS[channel])

    def on_line(self, line: bytearray, count: int) -> None:
        us = self._arrival()
        self._note_leap()
        at = self._put_time(us, 0)
        at = put_text(self._line, at, b"rx ")
        self._finish(copy(self._line, at, line, 0, count + _CHECKSUM_LENGTH), b"\n")

    def _arrival(self) -> int:
        """The ticks now. The edges before that, and the notes on it, go first."""
        timing = self._timing
        us = timing.port.ticks_us()
        if not timing.take_edges(us):  # some must wait, and the trace must stay in order
            self._note(_SLACK, _UNKNOWN_SLACK_US)
            return self._latest
        slack = timing.slack_us() + _SLACK_STEP_US // 2
        self._note(_SLACK, slack - slack % _SLACK_STEP_US)
        self._note(_BYTE, timing.clock.link.byte_us)
        return us

    def _note_leap(self) -> None:
        days = self._timing.clock.days
        self._note(_LEAP_COUNT, LEAP_COUNTS.index(days.source))
        self._note(_LEAP_DAY, days.foretold)
        self._note(_LEAP_SECOND, LEAP_CHANGES.index(days.change))

    def _note(self, note: int, value: int) -> None:
        if value != self._noted[note]:
            at = put_text(self._line, 0, _NOTES[note])
            at = put_number(self._line, at, value, 1, 0)
            if self._finish(at, b"\n"):
                self._noted[note] = value

    def _put_time(self, us: int, ns: int) -> int:
        self._latest = us
        us = ticks.diff(us, self._us) + ns // 1000
        at = put_number(self._line, 0, self._second + us // 1000000, 1, 0)
        at = put_number(self._line, at, us % 1000000, 6, _POINT)
        return put_number(self._line, at, ns % 1000, 3, _SPACE)

    def _finish(self, at: int, text: bytes) -> bool:
        return self.write(self._line, put_text(self._line, at, text))
