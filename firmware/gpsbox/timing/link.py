"""Watches the serial line. On a saturated one, a sentence may have queued for any number of seconds."""

from gpsbox import ticks
from gpsbox.compat import const

_WINDOW_US = const(2000000)
_WARY = const(3)  # windows for which one saturated window counts
_BYTE_RATES = (120, 240, 480, 960, 1440, 1920, 2880, 3840, 5760, 11520)  # the standard baud rates'
_SLOWEST_BYTE_US = const(8400)  # at 1200 baud; as a pace, it means that none is known


class Link:
    def __init__(self, us: int) -> None:
        self.saturated = 0  # true while it is
        self.byte_us = 0  # a byte takes at least this long
        self._start = self._last = us
        self._bytes = self._most = self._longest = 0
        self._pace = _SLOWEST_BYTE_US

    def heard(self, us: int, count: int, within_us: int) -> None:
        """`count` bytes have come since the last call, all in the time `within_us` up to `us`."""
        if within_us // (count + 1) < self._pace:
            self._pace = within_us // (count + 1)
        gap = ticks.diff(us, self._last)
        if gap > self._longest:
            self._longest = gap
        if count > self._most:
            self._most = count
        self._last = us
        self._bytes += count
        if not 0 <= ticks.diff(us, self._start) < _WINDOW_US:
            self._judge()

    def _judge(self) -> None:
        self.saturated = max(0, self.saturated - 1)
        rate = self._bytes * 1000 // (abs(ticks.diff(self._last, self._start)) // 1000 + 1)
        for full in _BYTE_RATES:
            # As many bytes as the line can carry, and no pause in them.
            if 97 * full <= 100 * rate <= 105 * full and self._longest // 1500 <= self._most * 1000 // full:
                self.saturated = _WARY
        self.byte_us = self._pace % _SLOWEST_BYTE_US
        self._start = self._last
        self._bytes = self._most = self._longest = 0
        self._pace = _SLOWEST_BYTE_US
