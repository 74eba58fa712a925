"""When something that repeats, such as a fix or a pulse, last came, and how often it comes."""

from gpsbox.compat import const

_UNKNOWN_S = const(0x3FFFFFFF)
_SLACK_S = const(2)  # the counts are whole seconds, and may be one behind


class Arrivals:
    """Times are counts of the clock's seconds."""

    def __init__(self) -> None:
        self.last = -1  # until there is one
        self.since = 0  # the first after the last break
        self.interval_s = 1  # the shorter of the last two gaps, so that one outage is not a pace
        self._gap_s = _UNKNOWN_S

    def note(self, count: int) -> None:
        if count == self.last:
            return
        if not self.lately(count):
            self.since = count
        if self.last >= 0:
            self.interval_s = min(count - self.last, self._gap_s)
            self._gap_s = count - self.last
        self.last = count

    def lately(self, count: int) -> bool:
        """Whether they still come at their interval, with one missed at most."""
        return self.last >= 0 and count - self.last <= 2 * self.interval_s + _SLACK_S
