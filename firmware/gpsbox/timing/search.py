"""Finds a pulse train among edges: several on one line, whole seconds apart."""

from gpsbox import ticks
from gpsbox.compat import const

_PULSES = const(4)
_LONGEST_S = const(9)  # for them to come in
_CRYSTAL_PPB = const(200000)  # four times a common crystal's tolerance
_HELD_UP = const(50)  # an edge up to so many tolerances late is the train's own, stamped late


class Search:
    def __init__(self, tolerance_ns: int) -> None:
        self.found = 0  # edges on the line
        self.span = 0  # seconds from the first of them to the last
        self.ppb = 0
        self._tolerance = tolerance_ns
        self._us = self._ns = self._strays = 0

    def offer(self, us: int, ns: int) -> bool:
        """Return whether this edge completes a train."""
        since = ticks.diff(us, self._us) + 500000
        span = since // 1000000
        gained = (since % 1000000 - 500000) * 1000 + ns - self._ns
        if self.found and 0 <= span <= _LONGEST_S:
            allowed = self._tolerance + (span * _CRYSTAL_PPB if self.found == 1 else 0)
            late = gained - span * self.ppb
            if allowed < late < _HELD_UP * self._tolerance:
                return False
            if span > self.span and abs(late) <= allowed:
                self.found += 1
                self.span = span
                self.ppb = gained // span
                return self.found >= _PULSES
            # One stray is forgiven. More may be a second train, and then either could be the true one.
            self._strays += 1
            if self.found > 1 and self._strays == 1:
                return False
        self.found = 1
        self._us = us
        self._ns = ns
        self.span = self.ppb = self._strays = 0
        return False
