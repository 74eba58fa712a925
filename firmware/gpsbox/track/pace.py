"""The rhythm of the epochs, by their own times where they have them. It shows what is missing."""

from gpsbox import ticks
from gpsbox.compat import const

_DAY_MS = const(86400000)
_SILENCE_MS = const(5000)  # and three periods


class Pace:
    def __init__(self) -> None:
        self.step_ms = 0  # from the epoch before
        self.period_ms = 0  # the lesser of the last two steps
        self.broken = False  # the last step was a silence, or went backwards
        self.heard_ms = -1
        self._time_ms: int | None = None
        self._last_step_ms = self._overflows = self._doubt = self._stamp = 0

    def note(self, time: "int | None", now_ms: int) -> None:
        if time is not None and self._time_ms is not None:
            step = (time - self._time_ms) % _DAY_MS
            if self._time_ms >= _DAY_MS > time:  # out of a leap second
                step = (step + 1000) % _DAY_MS
        else:
            step = ticks.diff(now_ms, self.heard_ms) % _DAY_MS if self.heard_ms >= 0 else 0
        self._time_ms, self.heard_ms, self._last_step_ms = time, now_ms, self.step_ms
        self.broken = self.period_ms > 0 and step > max(_SILENCE_MS, 3 * self.period_ms)
        self.step_ms = step if step < _DAY_MS // 2 else 0

    def missed(self, overflows: int, stamp: int) -> int:
        """Call after `note`. Return how many epochs before it were lost because the UART overflowed."""
        # The gap shows only after the epochs that were in the buffer, and those all have one stamp.
        if overflows != self._overflows:
            self._overflows, self._doubt = overflows, 4
        if self._doubt and self.period_ms:
            self._doubt -= stamp != self._stamp
            self._stamp = stamp
            return max(0, (self.step_ms + self.period_ms // 2) // self.period_ms - 1)
        self._doubt = 0
        self.period_ms = min(self.step_ms, self._last_step_ms) or self.step_ms
        return 0

    def is_silent(self, now_ms: int) -> bool:
        return ticks.diff(now_ms, self.heard_ms) > max(_SILENCE_MS, 3 * self.period_ms)
