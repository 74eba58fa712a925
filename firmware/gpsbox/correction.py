"""Puts a sentence's date and time right, for programs that read NMEA through the box."""

from gpsbox.buffers import copy, put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of, day_of, undo_rollover
from gpsbox.nmea.calendar import is_power_on_default

if TYPE_CHECKING:
    from gpsbox.nmea import Decoder
    from gpsbox.settings import Settings

_RMC = const(0x524D43)
_ZDA = const(0x5A4441)
_TIME_AT = const(7)
_COMMA = const(44)
_ZONE_HOURS = const(8)  # a Cirocomm's RMC is this far ahead
_CHECKSUM_LENGTH = const(3)  # *hh
_HEX = b"0123456789ABCDEF"
_ZERO = const(48)
_NINE = const(57)
_PROPRIETARY = const(80)  # P starts the name of a maker's own sentence


class Corrector:
    def __init__(self, settings: "Settings", decoder: "Decoder") -> None:
        self.line = bytearray(264)
        self._decoder = decoder
        self._not_before = day_of(*settings.not_before) if settings.not_before else 0

    def correct(self, line: bytearray, count: int) -> int:
        """Copy a good sentence, whose `*` is at `count`, to `self.line`. Return its length with CR LF."""
        out = self.line
        end = copy(out, 0, line, 0, count + _CHECKSUM_LENGTH)
        standard = count > 6 and out[1] != _PROPRIETARY and out[6] == _COMMA
        name = out[3] << 16 | out[4] << 8 | out[5] if standard else 0
        if name == _RMC:
            self._correct_rmc(count)
        elif name == _ZDA:
            self._correct_zda(count)
        if name == _RMC or name == _ZDA:
            self._renew_checksum(count)
        return put_text(out, end, b"\r\n")

    def _renew_checksum(self, count: int) -> None:
        line = self.line
        checksum = 0
        for at in range(1, count):
            checksum ^= line[at]
        line[count + 1] = _HEX[checksum >> 4]
        line[count + 2] = _HEX[checksum & 15]

    def _correct_rmc(self, count: int) -> None:
        at = self._field(9, count)
        year = self._number(at + 4, 2)
        day = self._day(year + (1900 if year >= 80 else 2000), at + 2, at) if year >= 0 else -1
        hours = self._number(_TIME_AT, 2)
        if self._decoder.rmc_ahead and hours >= 0:
            if hours < _ZONE_HOURS:
                day -= 1
            self._put(_TIME_AT, 2, (hours - _ZONE_HOURS) % 24)
        if day >= 0:
            date = date_of(day)
            self._put(at, 6, date % 100 * 10000 + date // 100 % 100 * 100 + date // 10000 % 100)

    def _correct_zda(self, count: int) -> None:
        at = self._field(2, count)
        step = 3 if self.line[at + 2] == _COMMA else 2  # dd,mm,yyyy or ddmmyyyy
        day = self._day(self._number(at + 2 * step, 4), at + step, at)
        if day >= 0:
            date = date_of(day)
            self._put(at, 2, date % 100)
            self._put(at + step, 2, date // 100 % 100)
            self._put(at + 2 * step, 4, date // 10000)

    def _day(self, year: int, month_at: int, day_at: int) -> int:
        day = day_of(year, self._number(month_at, 2), self._number(day_at, 2))
        if day < 0 or is_power_on_default(day):  # corrected, a default would pass for a real date
            return -1
        return undo_rollover(day, self._not_before)

    def _field(self, index: int, count: int) -> int:
        """Where a field starts; at the sentence's `*` if there is none."""
        line = self.line
        for at in range(count):
            if line[at] == _COMMA:
                index -= 1
                if not index:
                    return at + 1
        return count

    def _number(self, at: int, digits: int) -> int:
        value = 0
        for place in range(at, at + digits):
            if not _ZERO <= self.line[place] <= _NINE:
                return -1
            value = value * 10 + self.line[place] - _ZERO
        return value

    def _put(self, at: int, digits: int, value: int) -> None:
        put_number(self.line, at, value, digits, 0)
