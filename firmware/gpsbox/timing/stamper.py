"""Turns edges on the event pin into readings."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing.clock import Reading

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_LONGEST_DEAD_S = const(62)  # beyond any setting, and well short of a tick wrap


class Stamper:
    def __init__(self, timing: "Timing") -> None:
        self.reading = Reading()
        self.bounces = 0  # edges within the dead time
        self._timing = timing
        self._us = self._ns = 0
        self._count = -_LONGEST_DEAD_S

    def stamp(self, us: int, ns: int) -> bool:
        """Return False for a bounce."""
        timing = self._timing
        count = timing.clock.seconds.count
        dead_us = timing.settings["event_dead_time"]
        if dead_us and count - self._count < _LONGEST_DEAD_S:
            since_us = ticks.diff(us, self._us) + (ns - self._ns) // 1000
            if since_us < dead_us:
                self.bounces = ticks.add(self.bounces, 1)
                return False
        self._us = us
        self._ns = ns
        self._count = count
        timing.clock.read(us, ns, self.reading)
        self.reading.bound += 10 * timing.capture.late_us
        return True
