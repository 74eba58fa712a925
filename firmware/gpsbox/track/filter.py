"""Which fixes are worth a row, and how far they have led."""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.track.distance import FAR, distance
from gpsbox.track.rows import WORDS, keep

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.nmea import Fix
    from gpsbox.settings import Settings

_DAY_MS = const(86400000)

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
