"""Why the clock is not locked, or not sure of the second. tables/advice.txt has each case's words."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.status import NO_BYTES, NO_POSITION, NOISE, is_napping, receiver_state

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


def diagnose(box: "Box", timing: "Timing") -> "Finding":
    """The first fault on the way from the receiver to the clock."""
    clock, health = timing.clock, box.health
    resting = box.receiver.resting if box.receiver else None
    if resting:
        case = "asleep" if resting == _ASLEEP else "resting"
    else:
        case = (
            _sentence_fault(clock, health)
            or _fix_fault(clock, box.decoder.fix)
            or _leap_fault(clock, health)
            or _second_fault(clock, health)
            or _pulse_fault(clock, health)
        )
        if _is_due_to_naps(case, clock) and is_napping(box):
            case = "napping"
    row = tables.find("advice", case)
    assert row
    advice = row["advice"].replace("%s", resting or str(clock.edges.interval_s))
    if not clock.state() and clock.expired >= max(0, clock.had_time):
        advice = "holdover has expired; " + advice
    return row["reason"] or case, row["healthy"] == "yes", advice


def _is_due_to_naps(case: str, clock: "Clock") -> bool:
    """Naps break the fixes and the pulses. They excuse neither a lost time, nor fixes without pulses."""
    if not clock.state():
        return False
    if case == "stopped":
        return clock.dated.last - clock.edges.last < _SETTLING_S
    return case in ("no fix", "sparse", "unsteady")


def _is_settling(clock: "Clock", health: "Health", since: int) -> bool:
    """Whether it is too soon after `since`, or after the fixes began, to expect a lock."""
    waited_s = clock.seconds.count - max(since, clock.dated.since)
    return waited_s < _SETTLING_S + _SETTLING_FIXES * health.interval_s()


def _sentence_fault(clock: "Clock", health: "Health") -> "str | None":
    state = receiver_state(health)
    if state in (NO_BYTES, NOISE):
        return "silent"
    if clock.link.saturated:
        return "saturated"
    return "no position" if state == NO_POSITION else None


def _fix_fault(clock: "Clock", fix: "Fix") -> "str | None":
    if clock.fixes.last < 0 or not clock.valid or clock.trusted < 0:
        return fix.source if fix.source in ("estimated", "simulated") else "no fix"
    if clock.dated.last < clock.fixes.last:
        return "no date"
    return "too slow" if clock.fixes.interval_s > _SLOWEST_S else None


def _leap_fault(clock: "Clock", health: "Health") -> "str | None":
    if not (clock.state() and clock.is_guessing()):
        return None
    if clock.days.source == "default":
        return "default count"
    return "asking" if clock.days.source == "known" or _is_settling(clock, health, 0) else "unanswered"


def _second_fault(clock: "Clock", health: "Health") -> "str | None":
    """Fixes come with their time, but may not show which second it is."""
    if clock.labels.doubted:
        return "in doubt"
    if _is_read_late(clock):
        return "read late"
    if clock.state() and not clock.pulses.locked:
        return None
    since = clock.edges.since if clock.state() else clock.had_time
    return "comparing" if _is_settling(clock, health, since) else "uneven"


def _is_read_late(clock: "Clock") -> bool:
    """The last fix was, and the one before it was not used either."""
    unheard_s = clock.read_late - clock.labels.heard
    return clock.read_late >= clock.dated.last and unheard_s > clock.labels.beat_s + 1


def _pulse_fault(clock: "Clock", health: "Health") -> str:
    """The sentences are in order, so it is the pulses that keep the clock coarse or in holdover."""
    edges = clock.edges
    if not edges.lately(clock.seconds.count):
        return "stopped" if clock.pulses.last >= 0 else "no pulses"
    if edges.interval_s >= _SPARSE_S:
        return "sparse"
    return "finding" if _is_settling(clock, health, edges.since) else "unsteady"
