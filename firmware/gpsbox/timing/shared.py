"""What two or more outputs need. It is in RAM while any of them is on."""

import gc

from gpsbox import ticks
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.loader import ROOMY
from gpsbox.timing.clock import Reading

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_MOST_BUFFER = const(8192)  # 0.2 s of events at 1000 a second
_LEAST_BUFFER = const(2048)
_FOR_COMMANDS = 45000 if ROOMY else 80000  # bytes of the free heap; a buffer takes a quarter of the rest
_ROOM = const(512)  # with less left in the buffer, edges are held back
_LONGEST_DEAD_S = const(62)  # beyond any setting, and well short of a tick wrap


class Stamper:
    """Turns edges on the event pins into readings."""

    def __init__(self, timing: "Timing") -> None:
        self.reading = Reading()
        self.bounces = 0  # edges within the dead time
        self._timing = timing
        self._last = [[0, 0, -_LONGEST_DEAD_S] for _ in range(2)]  # each input's us, ns and count of seconds

    def stamp(self, channel: int) -> bool:
        """Read the edge that the capture has. Return False for a bounce."""
        timing = self._timing
        if timing.settings.event_dead_time and self.is_bounce(channel):
            return False
        capture = timing.capture
        timing.clock.read(capture.us, capture.ns, self.reading)
        self.reading.bound += 10 * capture.late_us
        return True

    def is_bounce(self, channel: int) -> bool:
        capture, count = self._timing.capture, self._timing.clock.seconds.count
        last = self._last[channel - 1]
        since_us = ticks.diff(capture.us, last[0]) + (capture.ns - last[1]) // 1000
        if since_us < self._timing.settings.event_dead_time and count - last[2] < _LONGEST_DEAD_S:
            self.bounces = ticks.add(self.bounces, 1)
            return True
        last[0], last[1], last[2] = capture.us, capture.ns, count
        return False


class CardOutput:
    """Writes lines to the card, and holds edges back rather than lose them to a slow one."""

    def __init__(self, timing: "Timing", folder: str, suffix: str, header: bytes) -> None:
        with timing.scopes["shared"]:
            from gpsbox.storage.appendlog import AppendLog

        size = (gc.mem_free() - _FOR_COMMANDS) // 4 if MICROPYTHON else _MOST_BUFFER
        size = max(_LEAST_BUFFER, min(size, _MOST_BUFFER))
        try:
            self.log = AppendLog(timing.card, folder, suffix, header, size)
        except MemoryError:  # the heap is in pieces
            size = _LEAST_BUFFER
            self.log = AppendLog(timing.card, folder, suffix, header, size)
        self.lines = 0
        self.full = size - _ROOM  # bytes held
        self._timing = timing

    def write(self, buf: bytearray, count: int) -> bool:
        written = self.log.write(buf, count)
        self.count_lines(1 if written else 0)
        return written

    def count_lines(self, count: int) -> None:
        self.lines = ticks.add(self.lines, count)
        self._hold_back_if_full()

    def poll(self, now_ms: int) -> None:
        # Each sync costs several of the card's slow writes, so the edges that are waiting go into this one.
        if self._timing.caught_up or self.log.held > self.full:
            self.log.poll(now_ms)
        self._hold_back_if_full()

    def _hold_back_if_full(self) -> None:
        card = self._timing.card
        # Without a card no room would come, and the pulses wait with the events.
        if self.log.held > self.full and card.root and not card.full:
            self._timing.blocked = True

    def close(self) -> None:
        self.log.close()
