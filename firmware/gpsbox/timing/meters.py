"""What `measure` gathers from the event pins, and how sure it can be of that. Lengths of time are in ns."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.timing.shared import Stamper

if TYPE_CHECKING:
    from gpsbox.ports.interface import EdgeCounter
    from gpsbox.timing import Timing

_SECOND_NS = const(1000000000)
_FIRST = const(1)  # the input's channel
_PIO_STEP_NS = const(16)
_TICK_NS = const(1000)
_HOLDOVER_PPB = const(15000)  # how far the crystal's rate may be from the clock's figure for it,
_UNMEASURED_PPB = const(200000)  # and before there is one
_NEARER = const(100)
_UNREAD_US = const(100000)  # for which an edge may yet wait in the capture
_LONGEST_INTERVAL_US = const(400000000)  # well short of a tick wrap


class Meter:
    """An output of the clock. It starts afresh if the clock's lock comes or goes, or its seconds jump."""

    def __init__(self, timing: "Timing") -> None:
        self._timing = timing
        self._stamper = Stamper(timing)
        self._lost = timing.capture.lost
        self._gap_us = -1  # by when the edges that were last lost had come
        self._lock = self._lock_now()
        self.clear()

    def clear(self) -> None:
        self.count = 0  # of the intervals or periods
        self._late_us = 0

    def poll(self, now_ms: int) -> None:
        if self._lock != self._lock_now():
            self._lock = self._lock_now()
            self.clear()

    def on_edge(self, channel: int) -> None:
        timing = self._timing
        capture = timing.capture
        if capture.lost != self._lost:  # the gap may lie behind edges that are still waiting
            self._lost, self._gap_us = capture.lost, timing.port.ticks_us()
            self.on_loss()
        if self._gap_us >= 0 and ticks.diff(capture.us, self._gap_us) <= 0:
            return
        self._gap_us = -1
        if channel and not (timing.settings.event_dead_time and self._stamper.is_bounce(channel)):
            self._late_us = max(self._late_us, capture.late_us)
            self.on_event(channel, capture.us, capture.ns)

    def on_event(self, channel: int, us: int, ns: int) -> None:
        """The next edge that is no bounce."""

    def on_loss(self) -> None:
        """Edges have gone unseen since the last."""

    def on_line(self, line: bytearray, count: int) -> None:
        pass

    def close(self) -> None:
        pass

    def _lock_now(self) -> "tuple[bool, int]":
        pulses = self._timing.clock.pulses
        return pulses.locked, pulses.jump

    def _stamps_doubt(self) -> int:
        """Of the difference between two."""
        return _PIO_STEP_NS if self._timing.capture.kind == "pio" else _TICK_NS + 1000 * self._late_us

    def _seconds_doubt(self) -> int:
        """Of the time between two of the locked clock's seconds."""
        pulses = self._timing.clock.pulses
        return 2 * (_PIO_STEP_NS + 3 * pulses.jitter if self._timing.capture.kind == "pio" else pulses.bound)

    def _rate_doubt_ppb(self) -> int:
        pulses = self._timing.clock.pulses
        return (
            self._seconds_doubt() if pulses.locked else _HOLDOVER_PPB if pulses.last >= 0 else _UNMEASURED_PPB
        )


class IntervalMeter(Meter):
    """From an edge on the first input to the next on the second.

    An edge on the second that is a hundred times nearer to the first's next goes with that one, as a negative
    interval. So two pulses that jitter round each other read near zero.
    """

    def clear(self) -> None:
        super().clear()
        self.least = self.most = 0
        self._origin = self._sum = self._squares = 0  # the sums are of distances from the first interval
        self.on_loss()

    def on_loss(self) -> None:
        self._start: tuple[int, int] | None = None  # the first input's last edge,
        self._is_paired = False
        self._stop: tuple[int, int] | None = None  # and the second's after it

    def on_event(self, channel: int, us: int, ns: int) -> None:
        edge, start, stop = (us, ns), self._start, self._stop
        if channel != _FIRST:
            self.finish()
            self._stop = edge
        elif start and stop and self._between(stop, edge) * _NEARER <= self._between(start, stop):
            self._add(self._between(edge, stop))
            self._start, self._stop, self._is_paired = edge, None, True
        else:
            self.finish()
            self._start, self._is_paired = edge, False

    def poll(self, now_ms: int) -> None:
        super().poll(now_ms)
        start, stop, us = self._start, self._stop, self._timing.port.ticks_us()
        if start and stop and self._timing.caught_up:
            nearer_us = ticks.diff(stop[0], start[0]) // _NEARER
            if ticks.diff(us, stop[0]) > nearer_us + _UNREAD_US:
                self.finish()
        if start and ticks.diff(us, start[0]) > _LONGEST_INTERVAL_US:
            self.on_loss()

    def finish(self) -> None:
        if self._start and self._stop and not self._is_paired:
            self._add(self._between(self._start, self._stop))
            self._is_paired = True
        self._stop = None

    def mean_tenths(self) -> int:
        return 10 * self._origin + (20 * self._sum + self.count) // (2 * self.count)

    def deviation(self) -> int:
        return int((self._squares * self.count - self._sum * self._sum) ** 0.5 / self.count + 0.5)

    def doubt(self) -> int:
        """Of each one, and so of their mean."""
        return self._stamps_doubt() + max(-self.least, self.most) * self._rate_doubt_ppb() // _SECOND_NS

    def _between(self, earlier: "tuple[int, int]", later: "tuple[int, int]") -> int:
        ns = 1000 * ticks.diff(later[0], earlier[0]) + later[1] - earlier[1]
        ppb = self._timing.clock.seconds.ppb
        return ns - (2 * ns * ppb + _SECOND_NS) // (2 * (_SECOND_NS + ppb))

    def _add(self, ns: int) -> None:
        if not self.count:
            self._origin = self.least = self.most = ns
        self.count += 1
        self.least, self.most = min(self.least, ns), max(self.most, ns)
        self._sum += ns - self._origin
        self._squares += (ns - self._origin) * (ns - self._origin)


class PeriodMeter(Meter):
    """Counts the first input's whole periods, and times their two ends by the clock's seconds."""

    def clear(self) -> None:
        super().clear()
        self.span = 0
        self._stretches = 0  # without a loss; each has two ends of its own
        self.on_loss()

    def on_loss(self) -> None:
        self._last: int | None = None
        self._is_new_stretch = True

    def on_event(self, channel: int, us: int, ns: int) -> None:
        if channel == _FIRST:
            self._add(1, us, ns)

    def read(self, counter: "EdgeCounter") -> None:
        """In place of each edge's stamp."""
        self.poll(0)
        edges = counter.count()
        if edges < 0:
            self.on_loss()
        elif edges:
            self._add(edges, counter.us, counter.ns)

    def doubt(self) -> int:
        """Of the span."""
        if self._timing.clock.pulses.locked:
            return self._stretches * self._stamps_doubt() + self._seconds_doubt()
        return self._stretches * self._stamps_doubt() + self.span * self._rate_doubt_ppb() // _SECOND_NS

    def _add(self, edges: int, us: int, ns: int) -> None:
        seconds = self._timing.clock.seconds
        seconds.locate(us, ns)
        now = seconds.second * _SECOND_NS + seconds.fraction
        if self._last is not None:
            self.count += edges
            self.span += now - self._last
            self._stretches += self._is_new_stretch
            self._is_new_stretch = False
        self._last = now
