"""What is wrong with the receiver's line or its set-up, although it may give fixes."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.status import NO_CHECKSUMS, lacks_checksums, percent

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.receivers import Receiver
    from gpsbox.shell.interface import Entry

_TOLERATED_PERCENT = const(2)  # of damaged lines


def report(box: "Box") -> "list[Entry]":
    receiver = box.receiver
    return _line_warnings(box) + _height_warnings(receiver) + _setup_warnings(receiver) if receiver else []


def _warning(name: str, summary: str, advice: str) -> "Entry":
    return {"name": name, "ok": False, "summary": summary, "advice": advice}


def _line_warnings(box: "Box") -> "list[Entry]":
    entries = []
    damage = box.health.damage
    # One line is never too many, however few have come.
    if damage.damaged > 1 and 100 * damage.damaged > _TOLERATED_PERCENT * damage.lines:
        share = percent(damage.damaged, damage.lines)
        summary = "%d%% of the last minute's lines were damaged: %d of %d"
        advice = "check the wire to pin_rx and the ground: keep them short, and away from motors and radios"
        advice = NO_CHECKSUMS if lacks_checksums(box) else advice
        entries.append(_warning("damage", summary % (share, damage.damaged, damage.lines), advice))
    if box.health.saturated():
        summary = "saturated at %d baud: sentences come late, or not at all" % box.feed.baud
        entries.append(_warning("line", summary, "raise the baud rate, or ask for fewer sentences"))
    return entries


def _height_warnings(receiver: "Receiver") -> "list[Entry]":
    if not receiver.high or receiver.motion == "airborne":
        return []
    failures = [problem for problem in receiver.problems if problem.startswith("rx_motion:")]
    if receiver.dialect == "nmea":
        advice = "plain NMEA cannot be told: see its manual for a height limit, and rx_send for a command"
    elif receiver.dialect in ("itrax", "nemerix"):
        advice = "this receiver has no airborne mode: see its manual for its height limit"
    elif failures and receiver.settings.rx_motion == "airborne":
        advice = "airborne did not take: " + failures[0]
    else:
        advice = "give rx motion airborne, and then save"
    return [_warning("height", "above 8 km, and not set to airborne: it may lose its fix", advice)]


def _setup_warnings(receiver: "Receiver") -> "list[Entry]":
    entries = []
    settings = receiver.settings
    if receiver.datum:
        cure = "rx datum WGS84"
        if settings.datum:
            cure = "the setting datum says so"
        elif receiver.dialect == "nmea":
            cure = "set the receiver to WGS84, or overrule it with datum = WGS84"
        summary = "not WGS84, but %s" % receiver.datum[:48]
        entries.append(_warning("datum", summary, "GPX and KML cannot take these positions; " + cure))
    edge = receiver.edge
    if edge and settings.timing and edge != settings.pps_edge:
        summary = "the %s edge marks the second, but the clock takes the other" % edge
        entries.append(_warning("pulse", summary, "set pps_edge " + edge))
    if receiver.problems:
        summary = "%d of the receiver's settings or checks failed" % len(receiver.problems)
        entries.append(_warning("rx setup", summary, receiver.problems[0]))
    return entries
