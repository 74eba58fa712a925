"""Makes the console a clean NMEA source: good sentences only, with their dates put right."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.correction import Corrector
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_KEYS_PER_TURN = const(64)
_OFF = b"nmea off"
_LF = const(10)
_CR = const(13)
_CTRL_U = const(21)


class Relay:
    def __init__(self, timing: "Timing") -> None:
        self._timing = timing
        self._corrector = Corrector(timing.settings, timing.decoder)
        self._matched = 0
        timing.console.quiet = True
        timing.console.write(b"\r\n", 2)  # ends a prompt's line

    def poll(self, now_ms: int) -> None:
        """What a program sends to its "receiver" must not reach the shell, which would answer."""
        timing = self._timing
        for _ in range(_KEYS_PER_TURN):
            key = timing.port.read_console()
            if key < 0:
                return
            if self._matched == len(_OFF) and key in (_LF, _CR, _CTRL_U):
                self._stop(key == _CTRL_U)
                return
            follows = self._matched < len(_OFF) and key == _OFF[self._matched]
            self._matched = self._matched + 1 if follows else int(key == _OFF[0])

    def _stop(self, pause: bool) -> None:
        """`gpsbox shell` only borrows the console, so it pauses this and leaves the setting alone."""
        with Scope():
            from gpsbox.timing.switches import change, switch_off

            if pause:
                switch_off(self._timing, "nmea")
            else:
                change(self._timing, "nmea", False)
        text = b"NMEA output is paused.\r\n" if pause else b"NMEA output is off.\r\n"
        self._timing.console.write(text, len(text))

    def on_edge(self, channel: int) -> None:
        pass

    def on_line(self, line: bytearray, count: int) -> None:
        self._timing.console.write(self._corrector.line, self._corrector.correct(line, count))

    def close(self) -> None:
        self._timing.console.quiet = False
