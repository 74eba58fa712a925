"""Which fixes are worth a row, how far they have led, and whether any are missing."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.track.distance import FAR, distance
from gpsbox.track.rows import WORDS, keep

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.nmea import Fix
    from gpsbox.settings import Settings

_DAY_MS = const(86400000)
_SILENCE_MS = const(5000)  # and three periods

# The odometer moves in strides, from the end of the last one, so a position that wanders adds nothing.
_MOVING_MM_S = const(700)
_STRIDE_MM = const(10000)
_DRIFTING_STRIDE_MM = const(50000)  # when the receiver gives a lower speed, or none


def _stride(speed: int, hdop: int) -> int:
    return (_STRIDE_MM if speed >= _MOVING_MM_S else _DRIFTING_STRIDE_MM) // 2 * max(2, min(hdop // 100, 50))


class Filter:
    """The iTrax's rule for intervals and distances, after the limits on a fix's quality."""

    def __init__(self, settings: "Settings") -> None:
        self.odometer_m = 0
        self.poor = 0  # fixes left out for their quality
        self._settings = settings
        self._odometer_mm = 0  # the part below a metre
        self._elapsed_ms = -1  # since the last row; -1 before the first
        self._logged = words(WORDS)
        self._stride_start: Any = None

    def wait(self, ms: int) -> None:
        if self._elapsed_ms >= 0:
            self._elapsed_ms = min(self._elapsed_ms + ms, _DAY_MS)

    def admits(self, fix: "Fix", record: "Any", forced: bool) -> bool:
        if self._is_good(fix.hdop_e2 or 0, fix.sats):
            self._travel(record, _stride(fix.speed_mm_s or 0, fix.hdop_e2 or 0))
        elif not forced:
            self.poor += 1
            return False
        if forced or self._elapsed_ms < 0 or self._is_due(record):
            self._elapsed_ms = 0
            keep(self._logged, 0, record)
            return True
        return False

    def _is_good(self, hdop: int, sats: "int | None") -> bool:
        """A limit does not apply to a fix that lacks its value."""
        if 0 < self._settings["max_hdop"] // 10 < hdop:
            return False
        return sats is None or bool(sats >= self._settings["min_sats"])

    def _is_due(self, record: "Any") -> bool:
        settings, elapsed = self._settings, self._elapsed_ms
        least, most = settings["min_distance"], settings["max_distance"]
        moved = distance(self._logged, record) if least or most else 0
        if elapsed >= settings["min_interval"] and moved >= least:
            return True
        return bool(0 < settings["max_interval"] <= elapsed or 0 < most <= moved)

    def _travel(self, record: "Any", stride: int) -> None:
        if self._stride_start is None:
            self._stride_start = words(WORDS)
        else:
            moved = distance(self._stride_start, record)
            if moved < stride:
                return
            if moved < FAR:  # more is a jump, not a journey
                moved += self._odometer_mm
                self.odometer_m += moved // 1000
                self._odometer_mm = moved % 1000
        keep(self._stride_start, 0, record)


class Pace:
    """The rhythm of the epochs, by their own times where they have them."""

    def __init__(self) -> None:
        self.step_ms = 0  # from the epoch before
        self.period_ms = 0  # the lesser of the last two steps
        self.broken = False  # the last step was a silence, or went backwards
        self.gap = 0  # epochs that the last step skipped
        self.heard_ms = -1
        self._time_ms: int | None = None
        self._last_step_ms = self._overflows = self._doubt = self._stamp = 0

    def note(self, fix: "Fix", now_ms: int, overflows: int) -> int:
        """Return how many epochs before this one were lost because the UART's buffer overflowed."""
        self._measure(fix.time_ms, now_ms)
        # The gap shows only after the epochs that were in the buffer, and those all have one stamp.
        if overflows != self._overflows:
            self._overflows, self._doubt = overflows, 4
        if self._doubt and self.period_ms:
            self._doubt -= fix.stamp_us != self._stamp
            self._stamp = fix.stamp_us
            return self.gap
        self._doubt = 0
        self.period_ms = min(self.step_ms, self._last_step_ms) or self.step_ms
        return 0

    def _measure(self, time: "int | None", now_ms: int) -> None:
        if time is not None and self._time_ms is not None:
            step = (time - self._time_ms) % _DAY_MS
            if self._time_ms >= _DAY_MS > time:  # out of a leap second
                step = (step + 1000) % _DAY_MS
        else:
            step = ticks.diff(now_ms, self.heard_ms) % _DAY_MS if self.heard_ms >= 0 else 0
        self._time_ms, self.heard_ms, self._last_step_ms = time, now_ms, self.step_ms
        self.broken = self.period_ms > 0 and step > max(_SILENCE_MS, 3 * self.period_ms)
        self.step_ms = step if step < _DAY_MS // 2 else 0
        if self.period_ms:
            self.gap = max(0, (self.step_ms + self.period_ms // 2) // self.period_ms - 1)

    def is_silent(self, now_ms: int) -> bool:
        return ticks.diff(now_ms, self.heard_ms) > max(_SILENCE_MS, 3 * self.period_ms)
