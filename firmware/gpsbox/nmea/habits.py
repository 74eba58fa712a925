"""The guesses about a receiver's habits, one at a time. Sets of sentences have a bit for each kind."""

from gpsbox.compat import const, ptr32

# As in epoch.py.
_GLL = const(3)
_GSA = const(5)
_KINDS = const(8)
_TIME = const(4)
_DATE = const(13)

_PATIENCE = const(3)  # epochs to wait for a sentence that has stopped coming
_FORGOTTEN = const(255)  # epochs
_DAY_MS = const(86400000)
_ZONE_MS = const(28800000)


class Schedule:
    """Which kinds of sentence are due in an epoch."""

    def __init__(self) -> None:
        self.steady = (
            -1
        )  # the kinds that come in every epoch, if no others come; then there is nothing to learn
        self._ages = bytearray(_KINDS)  # epochs since it came
        self._gaps = bytearray(_KINDS)  # between its last two comings
        self._periods = bytearray(_KINDS)  # 0 for a kind that does not come

    def learn(self, seen: int) -> int:
        """From the kinds that an epoch held, to those that the next should hold."""
        due = 0
        self.steady = seen
        for kind in range(_KINDS):
            came = seen >> kind & 1
            if (came or self._periods[kind]) and self._is_due(kind, came):
                due |= 1 << kind
        return due

    def _is_due(self, kind: int, came: int) -> bool:
        """A kind's period is the lesser of its last two gaps, so that one lost sentence teaches nothing."""
        period, age = self._periods[kind], self._ages[kind] + 1
        if not came or age > 1 or self._gaps[kind] != 1 or not period:
            self.steady = -1
        if came:
            gap = age if period else _FORGOTTEN
            period = min(gap, self._gaps[kind]) if period else 1
            self._gaps[kind] = gap
            age = 0
        elif age == _FORGOTTEN:
            period = age = 0
        self._periods[kind] = period
        self._ages[kind] = age
        return 0 < period <= age + 1 < period + _PATIENCE


class Leaders:
    """Which kinds of untimed sentence lead: they come before the timed sentences of their epoch."""

    def __init__(self) -> None:
        self.kinds = 0
        self.learned = False  # since the start of input
        self._rivals = [-1, -1]  # the last epoch's, for GSA and VTG

    def note_first_time(self, seen: int) -> None:
        """Input is taken to start with an epoch, so what comes before its first time leads."""
        if not self.learned:
            self.learned = True
            self.kinds = seen >> _GLL << _GLL  # GLL and the kinds after it may have no time

    def compare(self, kind: int, rival: int, value: int, last_value: int, tail: int) -> None:
        """An untimed sentence that repeats the value of the epoch next door is on the wrong side.

        `rival` lost to this epoch's `value`, or is -1. `tail` came after the epoch's last timed sentence.
        """
        if rival == last_value and self.kinds & 1 << kind:
            self.kinds = 0
        elif rival >= 0 and self._rivals[kind - _GSA] == value:
            self.kinds |= tail & 1 << kind
        self._rivals[kind - _GSA] = rival


class Zda:
    """ZDA has the time of sending, not of the fix, so that is kept only for an epoch that has no other."""

    def __init__(self) -> None:
        self.time = -1
        self.stamp_us = self.slack_us = 0
        self.trails = False  # it comes after the position that it belongs to
        self.learned = False  # since the start of input

    def starts_an_epoch(self, after_a_position: bool) -> bool:
        """The first ZDA of the input shows whether they start their epochs or end them."""
        if not self.learned:
            self.learned = True
            self.trails = after_a_position
        return after_a_position and not self.trails


def is_same_time(rmc_time: int, other_time: int) -> bool:
    """An iTrax's RMC alone has a third decimal."""
    return 0 <= rmc_time - other_time <= (0 if other_time % 10 else 9)


def is_a_zone_apart(rmc_time: int, other_time: int, to_utc: bool) -> bool:
    """A Cirocomm's RMC is in UTC+8. Whether `move_zone` would make the times agree."""
    step = rmc_time - other_time + (-_ZONE_MS if to_utc else _ZONE_MS)
    return is_same_time(other_time + step % _DAY_MS, other_time)


def move_zone(values: ptr32, to_utc: bool) -> None:
    """Move an RMC's time and day from UTC+8 to UTC, or back."""
    time = values[_TIME] + (-_ZONE_MS if to_utc else _ZONE_MS)
    leap = values[_TIME] >= _DAY_MS + _ZONE_MS  # only a leap second is past the day's end, and it stays there
    values[_TIME] = time if leap else time % _DAY_MS
    values[_DATE] += -1 if leap else time // _DAY_MS
