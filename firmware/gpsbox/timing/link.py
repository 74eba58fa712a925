"""Tells a saturated serial line, on which a sentence may have queued for any number of seconds."""

from gpsbox import ticks
from gpsbox.compat import const

_WINDOW_US = const(2000000)
_WARY = const(3)  # windows for which one saturated window counts
_BYTE_RATES = (120, 240, 480, 960, 1440, 1920, 2880, 3840, 5760, 11520)  # the standard baud rates'


class Link:
    def __init__(self, us: int) -> None:
        self.saturated = 0  # true while it is
        self._start = self._last = us
        self._bytes = self._most = self._longest = 0

    def heard(self, us: int, count: int) -> None:
        """`count` bytes have come since the last call, the last of them at about `us`."""
        self._longest = max(self._longest, ticks.diff(us, self._last))
        self._last = us
        self._most = max(self._most, count)
        self._bytes += count
        elapsed = ticks.diff(us, self._start)
        if 0 <= elapsed < _WINDOW_US:
            return
        self.saturated = max(0, self.saturated - 1)
        rate = self._bytes * 1000 // (abs(elapsed) // 1000 + 1)
        for full in _BYTE_RATES:
            # As many bytes as the line can carry, and no pause in them.
            if 97 * full <= 100 * rate <= 105 * full and self._longest // 1500 <= self._most * 1000 // full:
                self.saturated = _WARY
        self._start = us
        self._bytes = self._most = self._longest = 0
