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

    def stamp(self) -> bool:
        """Read the edge that the capture has. Return False for a bounce."""
        capture, clock = self._timing.capture, self._timing.clock
        dead_us = self._timing.settings.event_dead_time
        if dead_us:
            since_us = ticks.diff(capture.us, self._us) + (capture.ns - self._ns) // 1000
            if since_us < dead_us and clock.seconds.count - self._count < _LONGEST_DEAD_S:
                self.bounces = ticks.add(self.bounces, 1)
                return False
            self._us = capture.us
            self._ns = capture.ns
            self._count = clock.seconds.count
        clock.read(capture.us, capture.ns, self.reading)
        self.reading.bound += 10 * capture.late_us
        return True
