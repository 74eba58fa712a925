"""Gives pulses on UTC. It queues them in the port's output ahead of time, so a busy box delays none.

There are two scales of ns here, both too large for a small int. A name that ends in `_utc` is on the
clock's count of seconds. One that ends in `_ns` is the oscillator's time since this output started.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope
from gpsbox.timing.clock import Reading

if TYPE_CHECKING:
    from gpsbox.ports.interface import PulseOutput
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Days
    from gpsbox.timing.pulse_words import Plan

_SECOND_NS = const(1000000000)
_DAY_NS = 86400 * _SECOND_NS
_SECOND = const(10000000)  # as a bound
_LOCKED = const(2)

_PLAN_EVERY_MS = const(200)
_AHEAD_NS = 3 * _SECOND_NS // 2  # longer than the box's longest turn
_MOST_QUEUED = const(1000)  # pulses, at 8 bytes each
_NOTICE_NS = const(10000000)  # for working a pulse out and queueing it
_GAP_NS = const(2000)  # after a pulse, at least
_REST_AT_A_CHANGE_NS = const(500000000)


def next_pulse(plan: "Plan", days: "Days", from_utc: int) -> int:
    """The first from then on. A leap second has pulses only if their period fits a second."""
    period, _, offset = plan
    if not _SECOND_NS % period:
        return from_utc + (offset - from_utc) % period
    day = days.day(from_utc // _SECOND_NS)
    since_1970 = day * _DAY_NS + min(from_utc - _midnight(days, day), _DAY_NS)
    day, into_day = divmod(since_1970 + (offset - since_1970) % period, _DAY_NS)
    utc, day_end_utc = _midnight(days, day) + into_day, _midnight(days, day + 1)
    return utc if utc < day_end_utc else next_pulse(plan, days, day_end_utc)  # its second is left out


def _midnight(days: "Days", day: int) -> int:
    return days.count(day, 0) * _SECOND_NS


class Pulser:
    def __init__(self, timing: "Timing", output: "PulseOutput") -> None:
        self.plan: Plan | None = None
        self.sent = self.withheld = 0  # under this plan
        self.doubt: str | None = None  # why pulses are withheld now
        self._timing = timing
        self._output = output
        self._reading = Reading()
        self._us = timing.port.ticks_us()
        self._now_ns = 0  # at those ticks
        self._planned_ms = -1
        self._fits_second = False  # so that a leap second changes nothing
        self._runs: list[tuple[int, int]] = []  # that are queued: when the first comes, and how many
        self._due_ns: int | None = None  # the next pulse that is not queued
        self._last_ns = -_DAY_NS  # the last that is
        self._rest_ns = 0  # for which no other may follow it
        self._empty_ns = 0  # when the output will have played out its queue

    def change(self, plan: "Plan | None") -> None:
        """With None, it switches itself off once the pulse in hand has ended."""
        if plan == self.plan:
            return
        if plan:
            self._output.make_room(min(_AHEAD_NS // plan[0], _MOST_QUEUED) + 3)
            self._rest_ns = min(self._rest_ns, plan[0] // 2, _REST_AT_A_CHANGE_NS)
            self._fits_second = not _SECOND_NS % plan[0]
        self._cancel()
        self.plan = plan
        self.sent = self.withheld = 0
        self._due_ns = None
        self._planned_ms = -1

    def poll(self, now_ms: int) -> None:
        try:
            self.doubt = self._doubt()
            if self.doubt and self._runs:
                self.withheld += self._cancel()
            if self._planned_ms < 0 or ticks.diff(now_ms, self._planned_ms) >= _PLAN_EVERY_MS:
                self._planned_ms = now_ms
                self._look_ahead()
        except MemoryError:
            pass  # what is queued lasts a while, and what is missed is counted later

    def on_edge(self, channel: int) -> None:
        pass

    def on_line(self, line: bytearray, count: int) -> None:
        pass

    def close(self) -> None:
        self._output.close()

    def _doubt(self) -> "str | None":
        clock, now = self._timing.clock, self._read(self._timing.port.ticks_us())
        if now.state < _LOCKED:
            return "the clock is not locked"
        if self._fits_second and now.day >= clock.days.unsure:
            now.bound -= _SECOND
        if now.bound >= _SECOND:
            return "the second is in doubt"
        return "the bound is over pulse_limit" if now.bound > 10 * self._timing.settings.pulse_limit else None

    def _read(self, us: int) -> Reading:
        self._reading.steps = -1  # the clock as it now is, even if that is behind the last reading
        self._timing.clock.read(us, 0, self._reading)
        return self._reading

    def _cancel(self) -> int:
        """Return how many were still to come."""
        self._output.mute(True)
        self._follow_time()
        count = sum([count for _, count in self._runs])
        self._runs = []
        return count

    def _follow_time(self) -> None:
        us = self._timing.port.ticks_us()
        self._now_ns += 1000 * ticks.diff(us, self._us)
        self._us = us
        while self.plan and self._runs and self._runs[0][0] <= self._now_ns:
            first_ns, count = self._runs[0]
            gone = min(count, (self._now_ns - first_ns) // self.plan[0] + 1)
            self._runs[:1] = [(first_ns + gone * self.plan[0], count - gone)] if gone < count else []
            self.sent += gone

    def _look_ahead(self) -> None:
        self._follow_time()
        playing_out = self._output.is_muted and self._now_ns < self._empty_ns
        if self.plan and (self.doubt or playing_out):
            if self.doubt or self._due_ns is not None:  # a new plan only begins after the old one's queue
                self._withhold(self.plan)
        elif self.plan:
            self._output.mute(False)
            while self._queue_run(self.plan):
                pass
        elif not playing_out:
            with Scope():
                from gpsbox.timing.switches import switch_off

                switch_off(self._timing, "pulse")

    def _withhold(self, plan: "Plan") -> None:
        """With no time at all, the pulses are counted by their period alone."""
        period, now = plan[0], self._read(self._us)
        if self._due_ns is None:
            now_utc = now.count * _SECOND_NS + now.ns
            wait = next_pulse(plan, self._timing.clock.days, now_utc) - now_utc if now.state else period
            self._due_ns = self._now_ns + wait
        if self._due_ns <= self._now_ns:
            count = (self._now_ns - self._due_ns) // period + 1
            self._due_ns += count * period
            self.withheld += count

    def _queue_run(self, plan: "Plan") -> bool:
        """Queue pulses that follow each other evenly. Return whether more may be due."""
        period, width, _ = plan
        clock, now = self._timing.clock, self._read(self._us)
        now_utc, rate = now.count * _SECOND_NS + now.ns, _SECOND_NS + clock.seconds.ppb
        earliest_ns = max(self._now_ns + _NOTICE_NS, self._empty_ns, self._last_ns + self._rest_ns)
        first_utc = next_pulse(plan, clock.days, now_utc + (earliest_ns - self._now_ns) * _SECOND_NS // rate)
        wait_ns = (first_utc - now_utc) * rate // _SECOND_NS
        self._skip_to(self._now_ns + wait_ns, period)
        count = self._run_length(period, first_utc, now_utc)
        if count <= 0:
            return False

        # All that allocates comes first: a run that was queued but not noted would be queued again.
        step_ps, width_ns = period * rate // 1000000, width * rate // _SECOND_NS
        first_ns = self._now_ns + wait_ns
        last_ns = first_ns + (count - 1) * step_ps // 1000
        runs = self._runs + [(first_ns, count)]
        after = last_ns + period, period // 2, last_ns + width_ns + _GAP_NS
        us = ticks.add(self._us, wait_ns // 1000)
        if not self._output.queue(us, wait_ns % 1000, step_ps, count, width_ns):
            return False
        self._runs, self._last_ns = runs, last_ns
        self._due_ns, self._rest_ns, self._empty_ns = after
        return True

    def _skip_to(self, due_ns: int, period: int) -> None:
        """Those before it are too late now."""
        if self._due_ns is not None:
            self.withheld += max(0, (due_ns - self._due_ns + period // 4) // period)
        self._due_ns = due_ns

    def _run_length(self, period: int, first_utc: int, now_utc: int) -> int:
        """Unless its period fits a second, a run ends with its day, and waits to hear of a leap second."""
        end_utc = now_utc + min(_AHEAD_NS, _MOST_QUEUED * period)
        if not self._fits_second:
            days = self._timing.clock.days
            day = days.day(first_utc // _SECOND_NS)
            if day >= days.unsure:
                return 0
            end_utc = min(end_utc, _midnight(days, day) + _DAY_NS, _midnight(days, day + 1))
        return (end_utc - first_utc + period - 1) // period
