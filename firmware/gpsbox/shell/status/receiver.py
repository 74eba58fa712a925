"""The receiver: whether it is heard, and what to check if it is not."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.receivers import Receiver

_NAMES = {"itrax": "iTrax", "mtk": "MediaTek", "nemerix": "Nemerix", "nmea": "plain NMEA"}
_SILENT_S = const(4)

_ADVICE = {
    "no bytes": "check its power, the ground, and that its TX goes to pin_rx",
    "noise": "check the ground, the levels (not RS-232), and that it sends NMEA",
    "no fix": "give the antenna open sky; a cold start can take minutes",
    "mute": "check rx sentences, rx rate, and an iTrax's SYNCMODE",
}
_TO_RESUME = {
    "navigation is stopped": "rx restart hot starts it",
    "it is asleep": "rx wake wakes it",
    "it is showing its debug display": "rx do DEBUG 0 ends that",
    "it has left NMEA": "rx reset, or cut its power",
}


def _state(box: "Box", receiver: "Receiver") -> "tuple[str, str]":
    """A word for scripts, and the summary."""
    name = "Cirocomm" if box.decoder.rmc_ahead else _NAMES.get(receiver.dialect or "", "a receiver")
    name = "%s at %d baud" % (name, box.feed.baud)
    if receiver.resting:
        return "resting", "%s: %s" % (name, receiver.resting)
    if not receiver.ready and receiver.quiet_s < _SILENT_S:
        return "searching", "searching, at %d baud" % box.feed.baud
    interval_s = (box.settings["rx_rate"] or 0) // 1000
    if receiver.quiet_s >= _SILENT_S + interval_s or not (receiver.found or receiver.quiet_s == 0):
        if receiver.still_s < receiver.quiet_s - 1 and receiver.still_s < _SILENT_S:
            return "noise", "noise: bytes come, but no sentence for %d s" % receiver.quiet_s
        if receiver.found and receiver.dialect != "nmea" and receiver.patience_s > 2 * _SILENT_S:
            return "mute", "%s answers, but has sent nothing for %d s" % (name, receiver.quiet_s)
        return "no bytes", "no bytes from the receiver for %d s" % receiver.still_s
    fix = box.decoder.fix
    if not fix.valid:
        return "no fix", "%s: sentences, but no fix; %d in view" % (name, len(box.decoder.sky))
    kind = "%dD fix" % fix.dimensions if fix.dimensions in (2, 3) else "fix"
    return "fix", "%s: %s" % (name, kind) + (", %d satellites" % fix.sats if fix.sats else "")


def report(box: "Box") -> "list[dict[str, Any]]":
    receiver = box.receiver
    if not receiver:
        return [{"name": "receiver", "ok": False, "summary": "its driver is restarting", "advice": None}]
    state, summary = _state(box, receiver)
    advice = _TO_RESUME.get(receiver.resting or "") or _ADVICE.get(state)
    antenna = box.decoder.fix.antenna
    if antenna and state in ("fix", "no fix"):
        advice = advice if antenna == "connected" else "the antenna is %s: check its cable" % antenna
        summary += ", antenna " + antenna if state == "fix" else ""
    entry = {
        "name": "receiver",
        "ok": state == "fix",
        "summary": summary,
        "advice": advice,
        "state": state,
        "dialect": receiver.dialect,
        "baud": box.feed.baud,
        "antenna": antenna,
        "datum": receiver.datum or "WGS84",
        "sentences": box.decoder.sentences,
        "dropped": box.decoder.dropped,
        "overflows": box.feed.overflows,
        "problems": receiver.problems,
    }
    return [entry] + _warnings(receiver)


def _warnings(receiver: "Receiver") -> "list[dict[str, Any]]":
    entries: list[dict[str, Any]] = []
    if receiver.datum:
        summary = "not WGS84, but %s" % receiver.datum[:48]
        advice = "GPX and KML cannot take these positions; rx datum WGS84"
        entries.append({"name": "datum", "ok": False, "summary": summary, "advice": advice})
    edge = receiver.kept.get("edge")
    if edge and receiver.settings["timing"] and edge != receiver.settings["pps_edge"]:
        summary = "the %s edge marks the second, but the clock takes the other" % edge
        entries.append({"name": "pulse", "ok": False, "summary": summary, "advice": "set pps_edge " + edge})
    if receiver.problems:
        summary = "%d of the receiver's settings or checks failed" % len(receiver.problems)
        entries.append({"name": "rx setup", "ok": False, "summary": summary, "advice": receiver.problems[0]})
    return entries
