"""Watches the serial line. On a saturated one, a sentence may have queued for any number of seconds."""

from gpsbox import ticks
from gpsbox.compat import const

_WINDOW_MS = const(2000)
_WARY = const(3)  # windows for which one saturated window counts
_BYTE_RATES = (120, 240, 480, 960, 1920, 3840, 5760, 11520, 23040, 46080, 92160)  # the common baud rates'
_BATCH = const(120)  # bytes that may show at once: a trace's line, or an ESP32's FIFO
_BLIND_MS = const(500)  # a longer stall may hide pauses


def _byte_rate(byte_us: int) -> int:
    """Whole microseconds are too rough to divide by on a fast line: 8% out at 921600 baud."""
    for rate in _BYTE_RATES:
        if 1000000 // rate == byte_us:
            return rate
    return 1000000 // byte_us


class Link:
    def __init__(self) -> None:
        self.saturated = 0  # true while it is
        self.byte_us = 0  # how long a byte takes; a trace may not say
        self._start = self._last = self._bytes = self._most = self._pause = 0

    def heard(self, ms: int, count: int, within_ms: int) -> None:
        """`count` bytes have come since the last call, all in the time `within_ms` up to `ms`."""
        pause = ticks.diff(ms, self._last) - (within_ms if within_ms < _BLIND_MS else 0)
        if pause > self._pause:
            self._pause = pause
        if count > self._most:
            self._most = count
        self._last = ms
        self._bytes += count
        if not 0 <= ticks.diff(ms, self._start) < _WINDOW_MS:
            self._judge()

    def _judge(self) -> None:
        self.saturated = max(0, self.saturated - 1)
        if self.byte_us:
            self._compare(_byte_rate(self.byte_us))
        else:
            for full in _BYTE_RATES:
                self._compare(full)
        self._start = self._last
        self._bytes = self._most = self._pause = 0

    def _compare(self, full: int) -> None:
        """Is it as many bytes a second as such a line can carry, with no pause in them?"""
        rate = self._bytes * 1000 // abs(ticks.diff(self._last, self._start))
        if (
            97 * full <= 100 * rate <= 104 * full
            and self._pause <= min(self._most, _BATCH) * 1150 // full + 8
        ):
            self.saturated = _WARY
