"""What a receiver's epochs are made of: which kinds of sentence to wait for."""

from gpsbox.compat import const

_KINDS = const(8)
_PATIENCE = const(3)  # epochs to wait for a sentence that has stopped coming
_FORGOTTEN = const(255)  # epochs


class Habits:
    def __init__(self) -> None:
        self._due = 0
        self._steady = False
        self._ages = bytearray(_KINDS)  # epochs since it came
        self._gaps = bytearray(_KINDS)  # between its last two comings
        self._periods = bytearray(_KINDS)  # 0 for a kind that does not come

    def learn(self, seen: int) -> int:
        """From the kinds that an epoch held, a bit each, to those that the next should hold."""
        if not self._steady or seen != self._due:
            self._due = 0
            self._steady = True
            for kind in range(_KINDS):
                if seen >> kind & 1 or self._periods[kind]:
                    self._follow(kind, seen >> kind & 1)
        return self._due

    def _follow(self, kind: int, came: int) -> None:
        """A kind's period is the lesser of its last two gaps, so that one lost sentence teaches nothing."""
        period, age = self._periods[kind], self._ages[kind] + 1
        if not came or age > 1 or self._gaps[kind] != 1 or not period:
            self._steady = False
        if came:
            gap = age if period else _FORGOTTEN
            period = min(gap, self._gaps[kind]) if period else 1
            self._gaps[kind] = gap
            age = 0
        elif age == _FORGOTTEN:
            period = age = 0
        self._periods[kind], self._ages[kind] = period, age
        if period and period <= age + 1 < period + _PATIENCE:
            self._due |= 1 << kind
