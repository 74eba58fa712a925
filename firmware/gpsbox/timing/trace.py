"""Records what the clock is given, for `gpsbox timing` to replay. docs/timing.md has the format."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing.cardoutput import CardOutput
from gpsbox.timing.rows import put, put_checksum, put_number, put_text

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_KINDS = (b"pps\n", b"event\n")
_NOTES = (b"# slack_us=", b"# byte_us=", b"# late_us=")
_SLACK = const(0)
_BYTE = const(1)
_LATE = const(2)
_SLACK_STEP_US = const(10000)  # in these steps, a note is seldom needed


class Recorder(CardOutput):
    takes_lines = True

    def __init__(self, timing: "Timing") -> None:
        header = "# gpsbox trace 1 capture=%s\n" % timing.capture.kind
        super().__init__(timing, "traces", ".trace", header.encode())
        self._line = bytearray(288)
        self._noted = [0, 0, 0]
        self._path: str | None = None
        self._us = timing.looked_us  # ticks at the start of
        self._second = 100  # this second of the trace, which leaves room for edges from before it

    def poll(self, now_ms: int) -> None:
        if self._timing.caught_up and ticks.diff(self._timing.looked_us, self._us) > 1000000:
            self._us = ticks.add(self._us, 1000000)
            self._second += 1
        super().poll(now_ms)
        if self.log.path is not self._path:  # a new file has none of the notes
            self._path = self.log.path
            for note in range(len(_NOTES)):
                self._noted[note] = -1

    def on_edge(self, channel: int, us: int, ns: int) -> None:
        if channel:
            self._note(_LATE, self._timing.capture.late_us)
        self.write(self._line, put(self._line, self._put_time(us, ns), _KINDS[channel]))

    def on_line(self, line: bytearray, count: int, us: int) -> None:
        timing, out = self._timing, self._line
        slack = ticks.diff(us, timing.looked_us)
        self._note(_SLACK, (slack + _SLACK_STEP_US // 2) // _SLACK_STEP_US * _SLACK_STEP_US)
        self._note(_BYTE, timing.clock.byte_us)
        at = put_text(out, put(out, self._put_time(us, 0), b"rx "), line, count)
        self.write(out, put(out, put_checksum(out, at - count, at), b"\n"))

    def _note(self, note: int, value: int) -> None:
        out = self._line
        if value != self._noted[note] and self.write(
            out, put_number(out, put(out, 0, _NOTES[note]), value, 1, 10)
        ):
            self._noted[note] = value

    def _put_time(self, us: int, ns: int) -> int:
        out = self._line
        us = ticks.diff(us, self._us) + ns // 1000
        at = put_number(out, 0, self._second + us // 1000000, 1, 0)
        return put_number(out, put_number(out, at, us % 1000000, 6, 46), ns % 1000, 3, 32)


create = Recorder
