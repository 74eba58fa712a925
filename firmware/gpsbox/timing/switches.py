"""Puts the timing settings into effect, and starts and stops the outputs. Only in RAM while one changes."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import ROOMY, Scope
from gpsbox.settings import room

if TYPE_CHECKING:
    from typing import Callable, TypeVar

    from gpsbox.timing import Output, Timing
    from gpsbox.timing.pulse_out import Pulser
    from gpsbox.timing.pulse_words import Plan

    Started = TypeVar("Started", bound=Output)

_AT_ONCE = ("holdover_limit", "capture_delay", "cable_delay", "event_dead_time", "pulse_limit")
_TAKE_EVENTS = ("events", "trace", "watch", "measure")
_TAKE_LINES = ("trace", "nmea")
_USE_SHARED = ("events", "trace", "watch", "measure")  # shared.py


def _event_log(timing: "Timing") -> "Output":
    from gpsbox.timing.events import HEADER, EventLog

    if timing.settings.event_format == "timelab":
        from gpsbox.timing.timelab import TimeLabLog

        log: EventLog = TimeLabLog(timing, ".txt", b"")
    else:
        log = EventLog(timing, ".csv", HEADER + (b",lost,channel\n" if timing.has_two_inputs else b",lost\n"))
    if timing.port.name == "rp2" and timing.capture.kind == "pio" and (ROOMY or timing.has_two_inputs):
        try:
            from gpsbox.ports.rp2.event_runs import EventRuns

            log.runs = EventRuns(timing, log)
        except (ImportError, MemoryError):
            pass  # it comes with mip's instruments package, and the log works without it
    return log


def _trace(timing: "Timing") -> "Output":
    from gpsbox.timing.trace import Recorder

    return Recorder(timing)


def _relay(timing: "Timing") -> "Output":
    from gpsbox.timing.nmea import Relay

    return Relay(timing)


def _pulser(timing: "Timing") -> "Pulser":
    from gpsbox.timing.pulse_out import Pulser

    with Scope():
        from gpsbox.ports.instruments import pulse_output

        return Pulser(timing, pulse_output(timing))


# The setting that switches it, what makes it, and the settings that start it afresh.
_OUTPUTS = (
    ("events", _event_log, ("event_format",)),
    ("trace", _trace, ()),
    ("nmea", _relay, ()),
)


def apply(timing: "Timing", key: "str | None") -> bool:
    """None stands for all, at the start. Return whether the key needs no restart."""
    settings = timing.settings
    timing.clock.holdover_ms = settings.holdover_limit
    delay = timing.capture.delay_ns if settings.capture_delay is None else settings.capture_delay
    timing.delays = (delay + settings.cable_delay, delay, delay)
    applied = key in _AT_ONCE
    for name, create, others in _OUTPUTS:
        if key is None or key == name or key in others:
            applied = True
            if key in others or not settings[name]:
                switch_off(timing, name)
            no_room = room.no_room_for(name)
            if no_room in settings.problems:
                settings.problems.remove(no_room)
            try:
                if settings[name] and name not in timing.outputs:
                    if key:  # at the start, startup.py has looked at all of them together
                        room.check(settings)
                    switch_on(timing, name, create)
            except MemoryError:
                settings.problems.append(no_room)
                if key:  # at the start, the others must still run
                    raise
    if key == "pulse" or (key is None and settings.pulse):
        _apply_pulse(timing, key)
        return True
    return applied


def _apply_pulse(timing: "Timing", key: "str | None") -> None:
    """At the start, `status` tells what is in the way."""
    from gpsbox.ports.instruments import why_no_pulses

    hindrance = timing.settings.pulse and why_no_pulses(timing)
    if hindrance and key:
        raise ValueError("pulse is set, but %s" % hindrance)
    try:
        if not hindrance:
            give_pulses(timing, timing.settings.pulse)
    except (MemoryError, OSError):  # the second is for want of a DMA channel
        if key:
            raise


def give_pulses(timing: "Timing", plan: "Plan | None") -> None:
    """An output that is left with no plan switches itself off."""
    pulser: Pulser | None = timing.outputs.get("pulse")  # type: ignore[assignment]
    if plan and not pulser:
        room.check(timing.settings, "pulse")
        pulser = switch_on(timing, "pulse", _pulser)
    if pulser:
        pulser.change(plan)


def change(timing: "Timing", key: str, on: bool) -> None:
    """The same as setting the key, but doing it twice leaves nothing to save, and nor does a failure."""
    assign(timing, key, on)
    try:
        apply(timing, key)
    except MemoryError:
        if on:
            change(timing, key, False)
        raise


def assign(timing: "Timing", key: str, on: bool) -> None:
    settings = timing.settings
    if settings[key] != on:
        from gpsbox.settings import keys

        keys.assign(settings, keys.find(key), "on" if on else "off")
        if key in settings.unsaved:
            settings.unsaved.remove(key)
        else:
            settings.unsaved.append(key)


def switch_on(timing: "Timing", name: str, create: "Callable[[Timing], Started]") -> "Started":
    """Every output starts here. If that fails, as it may with MemoryError, nothing of it is left."""
    scopes = timing.scopes
    output = None
    try:
        if name in _USE_SHARED and "shared" not in scopes:
            scopes["shared"] = Scope(lasting=True)
            with scopes["shared"]:
                import gpsbox.timing.shared  # noqa: F401
        if name in _TAKE_EVENTS:
            timing.capture.listen(True)
        scopes[name] = Scope(lasting=True)
        with scopes[name]:
            output = create(timing)
        timing.outputs[name] = output
        _connect(timing)
    except Exception:
        if output and name not in timing.outputs:
            output.close()
        switch_off(timing, name)
        raise
    return output


def switch_off(timing: "Timing", name: str) -> None:
    output = timing.outputs.pop(name, None)
    _connect(timing)
    if output:
        output.close()
    output = None  # or the collection at the scope's end would keep its buffer
    _end_scope(timing, name)
    if not _any_on(timing, _USE_SHARED):
        _end_scope(timing, "shared")
    timing.capture.listen(_any_on(timing, _TAKE_EVENTS))


def _connect(timing: "Timing") -> None:
    timing.active = list(timing.outputs.values())  # a new list, as an output may stop during its own turn
    timing.wants_lines = _any_on(timing, _TAKE_LINES)
    timing.blocked = False


def _any_on(timing: "Timing", names: "tuple[str, ...]") -> bool:
    return any(name in timing.outputs for name in names)


def _end_scope(timing: "Timing", name: str) -> None:
    if name in timing.scopes:
        timing.scopes.pop(name).end()
