"""Which fixes are worth a row: the limits on quality, and the iTrax's rule for intervals and distances."""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.rows import WORDS, keep
from gpsbox.track.odometer import distance

if TYPE_CHECKING:
    from gpsbox.nmea import Fix
    from gpsbox.settings import Settings
    from gpsbox.track.interface import Record

_DAY_MS = const(86400000)


class Filter:
    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self._logged = words(WORDS)
        self.restart()

    def restart(self) -> None:
        self._elapsed_ms = -1  # since the last row; -1 before the first

    def wait(self, ms: int) -> None:
        if self._elapsed_ms >= 0:
            self._elapsed_ms = min(self._elapsed_ms + ms, _DAY_MS)

    def is_good(self, fix: "Fix") -> bool:
        """A limit does not apply to a fix that lacks its value."""
        if 0 < self._settings.max_hdop // 10 < (fix.hdop_e2 or 0):
            return False
        sats = fix.sats
        return sats is None or sats >= self._settings.min_sats

    def admits(self, record: "Record", forced: bool) -> bool:
        if forced or self._elapsed_ms < 0 or self._is_due(record):
            self._elapsed_ms = 0
            keep(self._logged, 0, record)
            return True
        return False

    def _is_due(self, record: "Record") -> bool:
        settings, elapsed = self._settings, self._elapsed_ms
        least, most = settings.min_distance, settings.max_distance
        moved = distance(self._logged, record) if least or most else 0
        if elapsed >= settings.min_interval and moved >= least:
            return True
        return 0 < settings.max_interval <= elapsed or 0 < most <= moved
