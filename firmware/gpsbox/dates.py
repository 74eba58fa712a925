"""Calendar arithmetic without allocation. A `day` counts from 1970-01-01; a `date` is the number yyyymmdd."""

from gpsbox.compat import const

_MARCH_OF_YEAR_0 = const(719468)  # years that start in March have their leap day last
_DAYS_IN_400_YEARS = const(146097)
ROLLOVER_DAYS = const(7168)  # GPS counts weeks modulo 1024


def day_of(year: int, month: int, day: int) -> int:
    """The day number of a calendar date from 1970 on, or -1 if there is no such date."""
    if month == 2:
        length = 29 if year & 3 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    else:
        length = 30 + ((month + (month >> 3)) & 1)
    if year < 1970 or year > 9999 or month < 1 or month > 12 or day < 1 or day > length:
        return -1
    if month < 3:
        year -= 1
        month += 12
    leap_days = (year >> 2) - year // 100 + year // 400
    return year * 365 + leap_days + (153 * (month - 3) + 2) // 5 + day - 1 - _MARCH_OF_YEAR_0


def date_of(day: int) -> int:
    quarters = 4 * (day + _MARCH_OF_YEAR_0) + 3
    century = quarters // _DAYS_IN_400_YEARS
    quarters = quarters % _DAYS_IN_400_YEARS | 3
    year = century * 100 + quarters // 1461
    fifths = 5 * (quarters % 1461 >> 2) + 2
    month = fifths // 153 + 3
    if month > 12:
        year += 1
        month -= 12
    return year * 10000 + month * 100 + fifths % 153 // 5 + 1


def undo_rollover(day: int, not_before: int) -> int:
    """A day before `not_before` moves on by 1024 weeks at a time, until it is not."""
    while day < not_before:
        day += ROLLOVER_DAYS
    return day
