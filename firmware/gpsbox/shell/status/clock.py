"""Why the clock is not locked, from what it has been given lately. docs/timing.md lists the reasons."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.health import NO_BYTES, NO_POSITION, NOISE

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.health import Health
    from gpsbox.nmea import Fix
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Clock

    Finding = tuple[str | None, bool, str | None]  # a word for scripts, whether it is healthy, and advice

_SETTLING_S = const(15)  # a lock may take this long,
_SETTLING_FIXES = const(5)  # and this many fixes more
_SLOWEST_S = const(62)  # between fixes: a minute, and the counts' slack
_SPARSE_S = const(4)  # pulses this far apart never make a train
_ASLEEP = "it is asleep"
_UNMEASURED = {"estimated": "dead reckoning", "simulated": "a simulation"}


def diagnose(box: "Box", timing: "Timing") -> "Finding":
    """The first fault on the way from the receiver to the clock."""
    clock, health = timing.clock, box.health
    if timing.state == "locked":
        return None, not timing.capture.problem, timing.capture.problem
    reason, ok, advice = (
        _rest(box)
        or _sentence_fault(clock, health)
        or _fix_fault(clock, box.decoder.fix)
        or _second_fault(clock, health)
        or _pulses(clock, health)
    )
    if not clock.state() and _holdover_has_expired(clock):
        advice = "holdover has expired; %s" % advice
    return reason, ok, advice


def _holdover_has_expired(clock: "Clock") -> bool:
    return clock.expired >= max(0, clock.had_time)


def _is_settling(clock: "Clock", health: "Health", since: int) -> bool:
    """Whether it is too soon after `since`, or after the fixes began, to expect a lock."""
    waited_s = clock.seconds.count - max(since, clock.dated.since)
    return waited_s < _SETTLING_S + _SETTLING_FIXES * health.interval_s()


def _rest(box: "Box") -> "Finding | None":
    resting = box.receiver.resting if box.receiver else None
    if resting:
        return "resting", resting == _ASLEEP, "the receiver gives no time, as %s" % resting
    return None


def _sentence_fault(clock: "Clock", health: "Health") -> "Finding | None":
    state = health.state()
    if state in (NO_BYTES, NOISE):
        return "no sentences", False, "no sentences come from the receiver: check its power and wiring"
    if clock.link.saturated:
        advice = "the serial line is saturated: raise the baud rate, or ask for fewer sentences"
        return "saturated", False, advice
    if state == NO_POSITION:
        return "no position", False, "no sentence says whether there is a fix: turn on RMC"
    return None


def _fix_fault(clock: "Clock", fix: "Fix") -> "Finding | None":
    if clock.fixes.last < 0 or not clock.valid or clock.trusted < 0:
        unmeasured = _UNMEASURED.get(fix.source or "")
        if unmeasured:
            return "no fix", False, "waiting for a fix from satellites: %s gives no time" % unmeasured
        return "no fix", False, "waiting for a fix: give the antenna open sky"
    if clock.dated.last < clock.fixes.last:
        advice = "the fixes have no date or time: turn on RMC or ZDA, or wait for the receiver to learn it"
        return "no date", False, advice
    if clock.fixes.interval_s > _SLOWEST_S:
        return "too slow", False, "the fixes are over a minute apart: ask for more, with rx rate"
    return None


def _second_fault(clock: "Clock", health: "Health") -> "Finding | None":
    """Fixes come with their time, but may not show which second it is."""
    if clock.labels.doubted:
        advice = "the second is in doubt, as the receiver's time disagrees with the clock"
        return "in doubt", False, advice + ": if that lasts, raise the baud rate"
    if _is_read_late(clock):
        advice = "the sentences are read too late to be timed: try a faster card, or switch a part off"
        return "read late", False, advice
    if not clock.state():
        return _comparing(clock, health, clock.had_time)
    if clock.pulses.locked:
        return _comparing(clock, health, clock.edges.since)
    return None


def _is_read_late(clock: "Clock") -> bool:
    """The last fix was, and the one before it was not used either."""
    unheard_s = clock.read_late - clock.labels.heard
    return clock.read_late >= clock.dated.last and unheard_s > clock.labels.beat_s + 1


def _comparing(clock: "Clock", health: "Health", since: int) -> "Finding":
    if _is_settling(clock, health, since):
        return "comparing", True, "waiting for the sentences to agree on the second"
    advice = "the sentences do not agree on the second, as their delay is uneven or near a whole second"
    return "no agreement", False, advice + ": raise the baud rate, or ask for fewer sentences"


def _pulses(clock: "Clock", health: "Health") -> "Finding":
    """The sentences are in order, so it is the pulses that keep the clock coarse or in holdover."""
    edges = clock.edges
    if not edges.lately(clock.seconds.count):
        if clock.pulses.last >= 0:
            return "pulses stopped", False, "the pulses have stopped: check the antenna and the PPS wire"
        advice = "no pulses: for precise time, wire the PPS to pin_pps (on an iTrax, set rx_pps)"
        return "no pulses", True, advice  # many boxes only log tracks
    if edges.interval_s >= _SPARSE_S:
        advice = "pulses come only every %d s: have the receiver give one each second" % edges.interval_s
        return "sparse pulses", False, advice
    if _is_settling(clock, health, edges.since):
        return "finding pulses", True, "waiting for a steady pulse"
    advice = "no steady pulse: check the PPS wire and pps_edge; time shows the counts"
    return "unsteady pulses", False, advice
