"""The receiver: whether it gives what the box needs, and what to check if it does not."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.nmea.calendar import NOT_SET
from gpsbox.nmea.epoch import DATE
from gpsbox.shell.status import (
    FIX,
    NO_BYTES,
    NO_CHECKSUMS,
    NO_DATE,
    NO_FIX,
    NO_POSITION,
    NOISE,
    SURVEYED,
    counted,
    is_napping,
    lacks_checksums,
    percent,
    receiver_state,
)

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.health import Health
    from gpsbox.nmea import Fix
    from gpsbox.receivers import Receiver

    Entry = dict[str, object]

_WIDTH = const(68)  # of a summary
_SEARCH_S = const(4)  # for which a search is shown, before what it has failed to hear
_ANSWER_S = const(2)  # a sentence this long after the last routine one is an answer to a probe

# The states that depend on what the box has asked of the receiver.
_RESTING = "resting"
_SEARCHING = "searching"
_MUTE = "mute"
_ASLEEP = "it is asleep"

_ADVICE = {
    NO_BYTES: "check its power, the ground, and that its TX goes to pin_rx",
    NOISE: "check the ground, the levels (not RS-232), and that it sends NMEA",
    NO_POSITION: "turn on RMC or GGA in the receiver",
    NO_FIX: "give the antenna open sky; a cold start can take minutes",
    NO_DATE: "turn on RMC or ZDA in the receiver",
    SURVEYED: "good for timing; it gives no points for a track",
    _MUTE: "check rx sentences, rx rate, and an iTrax's SYNCMODE",
}
_TO_RESUME = {
    "navigation is stopped": "rx restart hot starts it",
    _ASLEEP: "rx wake wakes it",
    "it is showing its debug display": "rx do DEBUG 0 ends that",
    "it has left NMEA": "rx reset, or cut its power",
}
_POWER_ON_DATE = "it still gives its power-on date of 1980: leave it under open sky until it learns the date"
_ANTENNA_FAULTS = ("open", "shorted", "off")


def report(box: "Box") -> "list[Entry]":
    receiver, health = box.receiver, box.health
    if not receiver:
        return [{"name": "receiver", "ok": False, "summary": "its driver is restarting", "advice": None}]
    state = _state(health, receiver)
    damage = health.damage
    entry = {
        "name": "receiver",
        "ok": _is_well(state, box, receiver) and _antenna(receiver) not in _ANTENNA_FAULTS,
        "summary": _summary(state, box, receiver),
        "advice": _advice(state, box, receiver),
        "state": state,
        "dialect": receiver.dialect,
        "baud": box.feed.baud,
        "antenna": _antenna(receiver),
        "error_m": _error_m(box.decoder.fix),
        "motion": receiver.motion,
        "datum": receiver.datum or "WGS84",
        "sentences": box.decoder.sentences,
        "dropped": box.decoder.dropped,
        "damaged_percent": percent(damage.damaged, damage.lines),
        "load_percent": health.load.percent,
        "overflows": box.feed.overflows,
        "problems": receiver.problems,
    }
    return [entry]


def _antenna(receiver: "Receiver") -> "str | None":
    return receiver.decoder.fix.antenna or receiver.antenna


def _error_m(fix: "Fix") -> "float | None":
    """The receiver's own estimate of its horizontal error, from GST or an iTrax's FOM."""
    north, east = fix.lat_error_mm, fix.lon_error_mm
    error_mm = fix.merit_mm if north is None or east is None else (north * north + east * east) ** 0.5
    return round(error_mm / 1000, 2) if fix.valid and error_mm else None


def _state(health: "Health", receiver: "Receiver") -> str:
    """A word for scripts."""
    if receiver.resting:
        return _RESTING
    if not receiver.ready and health.quiet_s < _SEARCH_S:
        return _SEARCHING
    state = receiver_state(health)
    return _MUTE if state in (NO_BYTES, NO_POSITION) and _only_answers(health, receiver) else state


def _only_answers(health: "Health", receiver: "Receiver") -> bool:
    if not receiver.found or receiver.dialect == "nmea":
        return False
    output = health.output
    return not output.seen or output.age_s > max(health.quiet_s + _ANSWER_S, health.interval_s())


def _is_well(state: str, box: "Box", receiver: "Receiver") -> bool:
    if state == NO_FIX:
        return is_napping(box)
    if state == SURVEYED:
        return bool(receiver.settings.timing)
    return state == FIX or receiver.resting == _ASLEEP


def _summary(state: str, box: "Box", receiver: "Receiver") -> str:
    health = box.health
    if state == _SEARCHING:
        return "searching, at %d baud" % box.feed.baud
    if state == NO_BYTES:
        return "no bytes from the receiver for %d s" % health.still_s
    if state == NOISE:
        return "noise: bytes come, but no sentence for %d s" % health.quiet_s
    name = "%s at %d baud" % (_title(receiver), box.feed.baud)
    if state == _MUTE:
        return "%s answers, but has sent nothing for %d s" % (name, health.output.age_s)
    summary = "%s: %s" % (name, receiver.resting or _output(state, box))
    antenna, error_m = _antenna(receiver), _error_m(box.decoder.fix)
    if state in (FIX, NO_FIX, SURVEYED):
        details = [antenna and "antenna " + antenna, error_m and "error %g m" % error_m]
        summary = ", ".join([summary] + [detail for detail in details if detail])
    for long, short in ((" satellites", " sats"), ("sentences, but ", ""), (" baud", "")):
        if len(summary) > _WIDTH:
            summary = summary.replace(long, short)
    return summary


def _title(receiver: "Receiver") -> str:
    if receiver.decoder.rmc_ahead:
        return "Cirocomm"
    dialect = tables.find("dialects", receiver.dialect or "")
    return dialect["title"] if dialect else "a receiver"


def _output(state: str, box: "Box") -> str:
    """What the sentences amount to."""
    fix, epochs = box.decoder.fix, box.health.epochs
    if state == NO_POSITION:
        return "no new position for %d s" % epochs.age_s if epochs.seen else "no sentence has a position"
    if state == NO_FIX:
        return "sentences, but no fix; %d in view" % len(box.decoder.sky)
    if state == NO_DATE:
        return "a fix, but no date"
    if state == SURVEYED:
        return "held at a surveyed place"
    words = ["%dD fix" % fix.dimensions if fix.dimensions in (2, 3) else "fix"]
    if fix.sats:
        words.append(counted(fix.sats, "satellite"))
    return ", ".join(words)


def _advice(state: str, box: "Box", receiver: "Receiver") -> "str | None":
    antenna = _antenna(receiver)
    if receiver.resting:
        return _TO_RESUME.get(receiver.resting)
    if state in (FIX, NO_FIX, SURVEYED) and antenna in _ANTENNA_FAULTS:
        return "the antenna is %s: check its cable" % antenna
    if state == NO_FIX and is_napping(box):
        return "it is waking from a nap; rx wake ends the naps"
    if state == NO_DATE and box.decoder.fix.slots[DATE] == NOT_SET:
        return _POWER_ON_DATE
    if state == NOISE and lacks_checksums(box):
        return NO_CHECKSUMS
    return _ADVICE.get(state)
