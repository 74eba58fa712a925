"""The oscillator's ticks, cut into seconds. An instant is a ticks_us value and the ns past it."""

from gpsbox import ticks
from gpsbox.compat import const

_SECOND_US = const(1000000)
_SECOND_NS = const(1000000000)


class Seconds:
    def __init__(self, us: int) -> None:
        self.count = 0  # of the second that starts nearest to now; a small int for 34 years
        self.us = us  # where that second starts
        self._ns = 0
        self.ppb = 0  # how fast the oscillator is
        self._slope = 0  # the same, per ns of the oscillator
        self.second = self.fraction = 0  # what `locate` found: a count, and ns into it

    def move(self, ns: int, ppb: int) -> None:
        """Start the seconds later by `ns`, and make them longer by `ppb`."""
        ns += self._ns
        self.us = ticks.add(self.us, ns // 1000)
        self._ns = ns % 1000
        self.ppb = ppb = self.ppb + ppb
        self._slope = ppb - (ppb // 1000) * (ppb // 1000) // 1000

    def next(self) -> None:
        self.count += 1
        self.us = ticks.add(self.us, _SECOND_US)
        self.move(self.ppb, 0)

    def locate(self, us: int, ns: int) -> None:
        us = ticks.diff(us, self.us)
        whole = us // _SECOND_US
        us %= _SECOND_US
        slope = self._slope
        # In pieces, so that no product outgrows a small int.
        gained = whole * slope + (us // 1000 * slope + us % 1000 * slope // 1000) // 1000
        ns += us * 1000 - self._ns - gained
        self.second = self.count + whole + ns // _SECOND_NS
        self.fraction = ns % _SECOND_NS
