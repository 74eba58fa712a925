"""UTC's days, against a count of seconds that runs on through leap seconds."""

from gpsbox.compat import const
from gpsbox.dates import date_of, day_of

_DAY_S = const(86400)


class Days:
    def __init__(self) -> None:
        self.first = 0  # the day at which the count is 0; seconds since 1970 would not be a small int
        self.leaps = 0
        self.leap_day = -1  # the last that ended in one
        self.unsure = 0  # the first day that may follow a leap second: NMEA gives no warning of one
        self._confirmed = -1

    def count(self, day: int, second: int) -> int:
        return (day - self.first) * _DAY_S + second + self.leaps - (day == self.leap_day)

    def day(self, count: int) -> int:
        return self.first + (count - self.leaps) // _DAY_S

    def confirm(self, day: int, second: int) -> None:
        """A sentence has given this time, and the clock agrees."""
        leap = second >= _DAY_S
        if leap and day != self.leap_day:
            self.leaps += 1
            self.leap_day = day
        day += leap
        if day != self._confirmed:
            self._confirmed = day
            date = date_of(day)
            year = date // 10000
            self.unsure = day_of(year, 7, 1) if date % 10000 < 700 else day_of(year + 1, 1, 1)
