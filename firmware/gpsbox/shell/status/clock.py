"""Why the clock is not locked, from what it has been given lately. docs/timing.md lists the reasons."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.timing import Timing

    Finding = tuple[str | None, bool, str | None]  # a word for scripts, whether it is healthy, and advice

_SETTLING_S = const(15)  # a lock may take this long,
_SETTLING_FIXES = const(5)  # and this many fixes more
_EPOCH_S = const(2)  # from its first sentence to its fix
_SLOWEST_S = const(62)  # between fixes: a minute, and the counts' slack
_SPARSE_S = const(4)  # pulses this far apart never make a train
_ASKED_FOR = ("it is asleep", "navigation is stopped")
_UNMEASURED = {"estimated": "dead reckoning", "simulated": "a simulation"}


def diagnose(box: "Box", timing: "Timing") -> "Finding":
    if timing.state == "locked":
        return None, not timing.capture.problem, timing.capture.problem
    reason, ok, advice = (
        _rest(box)
        or _sentence_fault(timing)
        or _fix_fault(timing)
        or _second_fault(timing)
        or _pulses(timing)
    )
    if timing.state == "unsynchronised" and 0 <= timing.clock.expired >= timing.clock.had_time:
        advice = "holdover has expired; %s" % advice
    return reason, ok, advice


def _interval_s(timing: "Timing") -> int:
    """Between fixes. The setting stands in until two have come."""
    return max(timing.clock.fixes.interval_s, (timing.settings["rx_rate"] or 0) // 1000)


def _is_settling(timing: "Timing", since: int) -> bool:
    """Whether it is too soon after `since`, or after the fixes began, to expect a lock."""
    clock = timing.clock
    waited_s = clock.seconds.count - max(since, clock.dated.since)
    return waited_s < _SETTLING_S + _SETTLING_FIXES * _interval_s(timing)


def _rest(box: "Box") -> "Finding | None":
    resting = box.receiver.resting if box.receiver else None
    if resting in _ASKED_FOR:
        return "resting", True, "the receiver gives no time while %s" % resting
    return None


def _sentence_fault(timing: "Timing") -> "Finding | None":
    clock, sentences = timing.clock, timing.sentences
    now, interval_s = clock.seconds.count, _interval_s(timing)
    if not sentences.lately(now, interval_s):
        return "no sentences", False, "no sentences come from the receiver: check its power and wiring"
    if clock.link.saturated:
        advice = "the serial line is saturated: raise the baud rate, or ask for fewer sentences"
        return "saturated", False, advice
    if clock.fixes.lately(now, interval_s):
        return None
    if now - sentences.since < _EPOCH_S:
        return "no fix", False, "waiting for a fix"
    return "no position", False, "no sentence says whether there is a fix: turn on RMC"


def _fix_fault(timing: "Timing") -> "Finding | None":
    clock = timing.clock
    if not clock.valid or clock.trusted < 0:
        unmeasured = _UNMEASURED.get(timing.decoder.fix.source or "")
        if unmeasured:
            return "no fix", False, "waiting for a fix from satellites: %s gives no time" % unmeasured
        return "no fix", False, "waiting for a fix: give the antenna open sky"
    if not clock.dated.lately(clock.seconds.count, _interval_s(timing)):
        advice = "the fixes have no date or time: turn on RMC or ZDA, or wait for the receiver to learn it"
        return "no date", False, advice
    if _interval_s(timing) > _SLOWEST_S:
        return "too slow", False, "the fixes are over a minute apart: ask for more, with rx rate"
    return None


def _second_fault(timing: "Timing") -> "Finding | None":
    """Fixes come with their time, but may not show which second it is."""
    clock = timing.clock
    if clock.labels.doubted:
        advice = "the second is in doubt, as the receiver's time disagrees with the clock"
        return "in doubt", False, advice + ": if that lasts, raise the baud rate"
    if clock.read_late - clock.labels.heard > _interval_s(timing) and clock.read_late >= clock.dated.last:
        advice = "the sentences are read too late to be timed: try a faster card, or switch a part off"
        return "read late", False, advice
    if timing.state == "unsynchronised":
        return _comparing(timing, clock.had_time)
    if clock.pulses.locked:
        return _comparing(timing, clock.edges.since)
    return None


def _comparing(timing: "Timing", since: int) -> "Finding":
    if _is_settling(timing, since):
        return "comparing", True, "waiting for the sentences to agree on the second"
    advice = "the sentences do not agree on the second, as their delay is uneven or near a whole second"
    return "no agreement", False, advice + ": raise the baud rate, or ask for fewer sentences"


def _pulses(timing: "Timing") -> "Finding":
    """The sentences are in order, so it is the pulses that keep the clock coarse or in holdover."""
    clock, edges = timing.clock, timing.clock.edges
    if edges.lately(clock.seconds.count, edges.interval_s):
        if edges.interval_s >= _SPARSE_S:
            advice = "pulses come only every %d s: have the receiver give one each second" % edges.interval_s
            return "sparse pulses", False, advice
        if _is_settling(timing, edges.since):
            return "finding pulses", True, "waiting for a steady pulse"
        return (
            "unsteady pulses",
            False,
            "no steady pulse: check the PPS wire and pps_edge; time shows the counts",
        )
    if clock.pulses.last >= 0:
        return "pulses stopped", False, "the pulses have stopped: check the antenna and the PPS wire"
    # Many boxes only log tracks.
    return "no pulses", True, "no pulses: for precise time, wire the PPS to pin_pps (on an iTrax, set rx_pps)"
