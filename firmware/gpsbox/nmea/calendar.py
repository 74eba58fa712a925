"""The fixes' dates: read from RMC and ZDA, carried over epochs without one, and cured of week rollover."""

from gpsbox.compat import const, ptr32
from gpsbox.dates import day_of, undo_rollover

# Slots of a record, as in epoch.py.
_TIME = const(4)
_DATE = const(13)
_MONTH = const(20)
_YEAR = const(21)
_KNOWN = const(30)

_DAY_MS = const(86400000)
_BRIEFLY_MS = const(300000)  # how far a date is carried backwards, or on from a time without a fix
_HOURS_MS = const(21600000)  # and on from a fix

# A receiver that has just been powered on counts from January 1980, where GPS time begins.
_FIRST_DEFAULT_DAY = const(3651)  # 1979-12-31: a Cirocomm's zone can take a day off
_LAST_DEFAULT_DAY = const(3682)  # 1980-01-31
NOT_SET = const(-2)  # in place of a day: the receiver's clock is not set, so its time means nothing either


def is_power_on_default(day: int) -> bool:
    return _FIRST_DEFAULT_DAY <= day <= _LAST_DEFAULT_DAY


class Calendar:
    def __init__(self, not_before: int) -> None:
        self._not_before = not_before
        self._date = self._day_of_date = -1
        self._day = -1
        self._time = self._reach = 0

    def read_date(self, record: ptr32, is_rmc: bool) -> bool:
        """Turn a record's date, as it was sent, into a day. Return whether there is such a date."""
        date = record[_DATE]
        if not is_rmc:
            day = _day_of_zda(record)
        else:
            if date != self._date:  # which it seldom is
                self._date = date
                self._day_of_date = _day_of(date // 100, date % 100)
            day = self._day_of_date
        record[_DATE] = day
        return day >= 0

    def settle_date(self, slots: ptr32, known: int, valid: bool) -> int:
        """Correct a fix's date, carry one to it, or strike a power-on default. Return the slots known."""
        if not known & 1 << _TIME:
            return known & ~(1 << _DATE) if is_power_on_default(slots[_DATE]) else known
        if known & 1 << _DATE:
            day = self.note(slots[_DATE], slots[_TIME], valid)
        else:
            day = self._carry(slots[_TIME], valid)
        slots[_DATE] = day
        if day >= 0:
            return known | 1 << _DATE
        return known & ~(1 << _DATE | 1 << _TIME) if day == NOT_SET else known

    def note(self, day: int, time: int, valid: bool) -> int:
        """Remember a day for the epochs around it, and return it corrected, or NOT_SET."""
        self._day, self._time = day, time
        self._reach = _HOURS_MS if valid else _BRIEFLY_MS
        if day <= _LAST_DEFAULT_DAY and is_power_on_default(day):
            self._day = _FIRST_DEFAULT_DAY + 1  # so that no midnight carries it into February
            return NOT_SET
        return undo_rollover(day, self._not_before) if day < self._not_before else day

    def _carry(self, time: int, valid: bool) -> int:
        """The day of a time that came without one; -1 if it is too far from the last date to tell."""
        step = time - self._time
        midnights = (_DAY_MS // 2 - step) // _DAY_MS
        if self._day >= 0 and -_BRIEFLY_MS <= step + midnights * _DAY_MS <= self._reach:
            return self.note(self._day + midnights, time, valid)
        self._day = -1
        return -1


def _day_of_zda(record: ptr32) -> int:
    date = record[_DATE]
    if record[_KNOWN] & 1 << _MONTH and record[_KNOWN] & 1 << _YEAR:
        return _day_of(date * 100 + record[_MONTH], record[_YEAR])
    return _day_of(date // 10000, date % 10000)  # an iTrax has one field for all three


def _day_of(ddmm: int, year: int) -> int:
    if year < 100:
        year += 2000 if year < 80 else 1900  # GPS began in 1980
    return day_of(year, ddmm % 100, ddmm // 100)
