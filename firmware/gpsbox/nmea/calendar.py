"""The fixes' dates: read from RMC and ZDA, carried over epochs without one, and cured of week rollover."""

from gpsbox.compat import const
from gpsbox.dates import day_of

_DAY_MS = const(86400000)
_ROLLOVER_DAYS = const(7168)  # 1024 weeks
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

    def day_of(self, day_and_month: int, year: int) -> int:
        """The day of a date, -1 if there is none such. It is seldom a new one."""
        if year < 100:
            year += 2000 if year < 80 else 1900  # GPS began in 1980
        date = year * 10000 + day_and_month
        if date != self._date:
            self._date = date
            self._day_of_date = day_of(year, day_and_month % 100, day_and_month // 100)
        return self._day_of_date

    def note(self, day: int, time: int, valid: bool) -> int:
        """Remember a day for the epochs around it, and return it corrected, or NOT_SET."""
        self._day, self._time = day, time
        self._reach = _HOURS_MS if valid else _BRIEFLY_MS
        if day <= _LAST_DEFAULT_DAY and is_power_on_default(day):
            self._day = _FIRST_DEFAULT_DAY + 1  # so that no midnight carries it into February
            return NOT_SET
        if day < self._not_before:
            day += (self._not_before - day + _ROLLOVER_DAYS - 1) // _ROLLOVER_DAYS * _ROLLOVER_DAYS
        return day

    def carry(self, time: int, valid: bool) -> int:
        """The day of a time that came without one; -1 if it is too far from the last date to tell."""
        step = time - self._time
        midnights = (_DAY_MS // 2 - step) // _DAY_MS
        if self._day >= 0 and -_BRIEFLY_MS <= step + midnights * _DAY_MS <= self._reach:
            return self.note(self._day + midnights, time, valid)
        self._day = -1
        return -1
