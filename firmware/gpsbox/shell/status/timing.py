"""The clock, and whichever of the event log, the trace and NTP are on."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_text, time_text
from gpsbox.shell.render import fields

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Reading
    from gpsbox.timing.ntp import Server

_STATES = ("unsynchronised", "coarse", "locked", "holdover")
_OUTPUTS = ("events", "trace", "nmea", "ntp")
_HELD_UP_S = const(60)  # for which an NTP request that waited too long is reported


def describe(reading: "Reading") -> "dict[str, Any]":
    utc = bound = None
    if reading.state:
        utc = "%sT%s.%09dZ" % (date_text(reading.day), time_text(reading.second * 1000)[:8], reading.ns)
        # A board's float has seven digits, so a large bound is rounded up to whole microseconds.
        bound = reading.bound / 10 if reading.bound < 100000 else reading.bound // 10 + 1
    return fields(("utc", utc), ("bound_us", bound), ("state", _STATES[reading.state]))


def _entry(name: str, ok: bool, summary: str, advice: "str | None") -> "dict[str, Any]":
    return {"name": name, "ok": ok, "summary": summary, "advice": advice}


def _clock(box: "Box", timing: "Timing") -> "dict[str, Any]":
    from gpsbox.shell.status.clock import diagnose  # here, so that `time` does not load it

    now = describe(timing.now())
    summary = now["state"]
    if now["utc"]:
        bound = now["bound_us"]
        within = "%.0f us" % bound if bound < 10000 else "%d ms" % (bound // 1000 + 1)
        summary += ", %s %s UTC, within %s" % (now["utc"][:10], now["utc"][11:19], within)
    reason, ok, advice = diagnose(box, timing)
    entry = _entry("time", ok, summary, advice)
    entry.update(now)
    entry["reason"] = reason
    return entry


def _file(timing: "Timing", name: str) -> "dict[str, Any]":
    output = timing.outputs[name]
    counts = {"lines": output.lines, "lost": output.log.lost + timing.capture.lost}
    if name == "events":
        counts.update({"bounces": output.stamper.bounces, "untimed": output.untimed})
    summary = ", ".join(["%d %s" % (counts[key], key) for key in sorted(counts) if counts[key]])
    path = output.log.path
    if path:
        summary += " in " + "/".join(path.split("/")[-3:])
    advice = "edges came faster than the card took them" if counts["lost"] else None
    if name == "events" and timing.settings.pin_event is None:
        advice = "no event pin is wired: set pin_event"
    if not timing.card.root:
        advice = "there is no card to write to"
    entry = _entry(name, not advice, summary or "on, with nothing yet", advice)
    entry.update(counts)
    entry["path"] = path
    return entry


def _ntp_rejection(timing: "Timing", server: "Server", clock_advice: "str | None") -> "str | None":
    """Why clients reject the answers, if they do."""
    if timing.state in ("unsynchronised", "coarse"):
        why = "the clock is %s, so they have leap indicator 3" % timing.state
        return "%s; %s" % (why, clock_advice)
    if not server.is_usable():
        return "their dispersion is over 1 s, until the receiver's sentences settle which second it is"
    if server.held_up >= 0 and timing.clock.seconds.count - server.held_up < _HELD_UP_S:
        return "a request waited over 1 s, which adds to the dispersion; try a faster card"
    return None


def _ntp(timing: "Timing", clock_advice: "str | None") -> "dict[str, Any]":
    server: Server = timing.outputs["ntp"]
    problem = server.network.problem or server.problem
    summary = "on %s port %d, %d answered" % (server.network.address, server.port, server.answered)
    if server.rejected:
        summary += ", %d of them unusable" % server.rejected
    rejection = _ntp_rejection(timing, server, clock_advice)
    if problem:
        entry = _entry("ntp", False, "not serving", problem)
    else:
        entry = _entry(
            "ntp", not rejection, summary, rejection and "clients reject the answers: " + rejection
        )
    entry.update({"address": server.network.address, "answered": server.answered, "ignored": server.ignored})
    entry["rejected"] = server.rejected
    return entry


def _not_running(box: "Box") -> "list[dict[str, Any]]":
    """What is switched on, but has no clock to run on, or could not start."""
    running = box.timing.outputs if box.timing else {}
    advice = "it has not started: see journal, and restart"
    if not box.settings.timing:
        advice = "it needs the clock, and timing is off: set timing on, save and restart"
    wanted = [name for name in _OUTPUTS if box.settings[name] and name not in running]
    return [_entry(name, False, "on, but not running", advice) for name in wanted]


def _no_clock(box: "Box") -> "dict[str, Any]":
    if not box.settings.timing:
        return _entry("time", True, "off", None)
    if "timing" in box.crashes:
        return _entry("time", False, "restarting", "the clock crashed: see journal")
    return _entry("time", False, "not started", "save and restart, to start the clock")


def report(box: "Box") -> "list[dict[str, Any]]":
    timing = box.timing
    if not timing:
        return [_no_clock(box)] + _not_running(box)
    entries = [_clock(box, timing)]
    entries += [_file(timing, name) for name in ("events", "trace") if name in timing.outputs]
    if "ntp" in timing.outputs:
        entries.append(_ntp(timing, entries[0]["advice"]))
    return entries + _not_running(box)
