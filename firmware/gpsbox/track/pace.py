"""The rhythm of the epochs, by their own times where they have them: what is a silence, and what a loss."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.nmea import Fix

_DAY_MS = const(86400000)
_SILENCE_MS = const(5000)  # and three periods


class Pace:
    def __init__(self) -> None:
        self.step_ms = 0  # from the epoch before
        self.period_ms = 0  # the lesser of the last two steps
        self.broken = False  # the last step was a silence, or went backwards
        self.gap = 0  # epochs that the last step skipped
        self.heard_ms = -1
        self.time_ms: int | None = None
        self._last_step_ms = self.overflows = self._doubt = self.stamp_us = 0

    def note(self, fix: "Fix", now_ms: int, overflows: int) -> int:
        """Return how many epochs before this one were lost because the UART's buffer overflowed."""
        self._measure(fix.time_ms, now_ms)
        # The gap shows only after the epochs that were in the buffer, and those all have one stamp.
        if overflows != self.overflows:
            self.overflows, self._doubt = overflows, 4
        if self._doubt and self.period_ms:
            self._doubt -= fix.stamp_us != self.stamp_us
            self.stamp_us = fix.stamp_us
            return self.gap
        self._doubt = 0
        self.period_ms = min(self.step_ms, self._last_step_ms) or self.step_ms
        return 0

    def _measure(self, time: "int | None", now_ms: int) -> None:
        if time is not None and self.time_ms is not None:
            step = (time - self.time_ms) % _DAY_MS
            if self.time_ms >= _DAY_MS > time:  # out of a leap second
                step = (step + 1000) % _DAY_MS
        else:
            step = ticks.diff(now_ms, self.heard_ms) % _DAY_MS if self.heard_ms >= 0 else 0
        self.time_ms, self.heard_ms, self._last_step_ms = time, now_ms, self.step_ms
        self.broken = self.period_ms > 0 and step > max(_SILENCE_MS, 3 * self.period_ms)
        self.step_ms = step if step < _DAY_MS // 2 else 0
        if self.period_ms:
            self.gap = max(0, (self.step_ms + self.period_ms // 2) // self.period_ms - 1)

    def is_silent(self, now_ms: int) -> bool:
        return ticks.diff(now_ms, self.heard_ms) > max(_SILENCE_MS, 3 * self.period_ms)
