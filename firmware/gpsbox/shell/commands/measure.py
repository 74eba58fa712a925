"""The commands that measure the signals on the event pins."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.shell.status.timing import clock_of

if TYPE_CHECKING:
    from typing import Callable, TypeVar

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Screen
    from gpsbox.timing import Timing
    from gpsbox.timing.meters import IntervalMeter, Meter, PeriodMeter

    Kind = TypeVar("Kind", bound=Meter)

_USUAL_GATE_MS = const(1000)
_SHORTEST_GATE_MS = const(10)
_LONGEST_GATE_MS = const(86400000)
_PATIENCE_MS = const(3000)  # beyond the gate, so that the usual one does for a pulse each second


def _measure(box: "Box", args: "list[str]") -> "Steps[None]":
    """q ends the gate early. What else is typed may be a script's next command."""
    assert box.shell
    session = box.shell.session()
    report, lines = yield from screen(box, args, lambda: session.typed[:1] == b"q")
    if session.typed[:1] == b"q":
        session.typed = session.typed[1:]
    if not report["count"]:
        raise ValueError(next(lines))
    yield report, lines


def screen(box: "Box", args: "list[str]", is_ended: "Callable[[], bool]") -> "Steps[Screen]":
    """The arguments are what to measure, and then any gate."""
    what, timing = args[0].lower(), clock_of(box)
    if box.settings.pin_event is None:
        raise ValueError("no event pin is wired: set pin_event")
    if what == "interval" and not timing.has_two_inputs:
        raise ValueError("no second event pin is wired: set pin_event2, save and restart")
    gate_ms = (yield from subjob(_gate_ms("".join(args[1:])))) if args[1:] else _USUAL_GATE_MS
    gather = _gather_intervals if what == "interval" else _gather_periods
    meter = yield from subjob(gather(timing, _Gate(box, gate_ms, is_ended)))
    from gpsbox.shell.measurements import describe

    yield None
    return describe(what, meter, timing)


def _gate_ms(text: str) -> "Steps[int]":
    from gpsbox.timing import durations

    yield None
    gate_ms = durations.parse(text + "s" if text[-1:].isdigit() else text, "the gate") // 1000000
    if not _SHORTEST_GATE_MS <= gate_ms <= _LONGEST_GATE_MS:
        raise ValueError("the gate must be from 10ms to 1d")
    return gate_ms


class _Gate:
    def __init__(self, box: "Box", ms: int, is_ended: "Callable[[], bool]") -> None:
        self.ms = ms
        self._box, self._timing, self._is_ended = box, box.timing, is_ended
        self._opened_ms = -1

    def is_open(self, has_enough: bool) -> bool:
        """It opens at the first call, and stays open a while longer for a slow signal."""
        if self._box.timing is not self._timing:
            raise ValueError("the clock is restarting")
        now_ms = self._box.port.ticks_ms()
        if self._opened_ms < 0:
            self._opened_ms = now_ms
        limit_ms = self.ms if has_enough else self.ms + _PATIENCE_MS
        return ticks.diff(now_ms, self._opened_ms) < limit_ms and not self._is_ended()


def _gather_intervals(timing: "Timing", gate: _Gate) -> "Steps[Meter]":
    def create(timing: "Timing") -> "IntervalMeter":
        from gpsbox.timing.meters import IntervalMeter

        return IntervalMeter(timing)

    return _gather_stamps(timing, create, lambda meter: gate.is_open(meter.count > 0))


def _gather_periods(timing: "Timing", gate: _Gate) -> "Steps[Meter]":
    """Bounces can only be left out of edges that are stamped one by one."""
    from gpsbox.ports.instruments import edge_counter

    def create(timing: "Timing") -> "PeriodMeter":
        from gpsbox.timing.meters import PeriodMeter

        return PeriodMeter(timing)

    def wants_more(meter: "PeriodMeter") -> bool:
        return gate.is_open(meter.span >= gate.ms * 999000)  # a signal may be a little fast

    yield None
    counter = None if timing.settings.event_dead_time else edge_counter(timing)
    if not counter:
        return (yield from _gather_stamps(timing, create, wants_more))
    meter = create(timing)
    while wants_more(meter):
        yield None
        meter.read(counter)
    return meter


def _gather_stamps(
    timing: "Timing", create: "Callable[[Timing], Kind]", wants_more: "Callable[[Kind], bool]"
) -> "Steps[Meter]":
    from gpsbox.timing.switches import switch_off, switch_on

    yield None
    meter = switch_on(timing, "measure", create)
    try:
        while wants_more(meter):
            yield None
    finally:
        if timing.active:  # or the clock has crashed, and is closed
            switch_off(timing, "measure")
    return meter


COMMANDS: "dict[str, Handler]" = {"measure": _measure}
