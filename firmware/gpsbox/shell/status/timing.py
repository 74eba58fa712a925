"""The clock, and whichever of the event log, the trace and NTP are on."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_text, time_text
from gpsbox.shell.render import fields

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Reading

_STATES = ("unsynchronised", "coarse", "locked", "holdover")
_SETTLING_S = const(10)


def describe(reading: "Reading") -> "dict[str, Any]":
    utc = bound = None
    if reading.state:
        utc = "%sT%s.%09dZ" % (date_text(reading.day), time_text(reading.second * 1000)[:8], reading.ns)
        # A board's float has seven digits, so a large bound is rounded up to whole microseconds.
        bound = reading.bound / 10 if reading.bound < 100000 else reading.bound // 10 + 1
    return fields(("utc", utc), ("bound_us", bound), ("state", _STATES[reading.state]))


def _entry(name: str, ok: bool, summary: str, advice: "str | None") -> "dict[str, Any]":
    return {"name": name, "ok": ok, "summary": summary, "advice": advice}


def _trouble(timing: "Timing") -> "tuple[bool, str | None]":
    """Whether all is well, and what the clock is waiting for."""
    clock = timing.clock
    if timing.state == "locked":
        return not timing.capture.problem, timing.capture.problem
    if clock.link.saturated:
        return False, "the serial line is saturated: raise the baud rate, or ask for fewer sentences"
    if clock.labels.doubted:
        return False, "the receiver's time disagrees with the clock"
    if not clock.valid or clock.seconds.count > clock.trusted or clock.labels.heard < 0:
        return timing.state != "holdover", "waiting for a fix"
    if clock.pulses.locked:
        return True, "waiting for the sentences to agree on the second"
    if timing.settings["pin_pps"] is None or clock.seconds.count < _SETTLING_S:
        return True, None
    if not any(clock.pulses.counts):  # many boxes only log tracks
        return True, "no pulses: for precise time, wire the PPS to pin_pps (on an iTrax, set rx_pps)"
    return False, "no steady pulse: check the PPS wire and pps_edge; time shows the counts"


def _clock(timing: "Timing") -> "dict[str, Any]":
    now = describe(timing.now())
    summary = now["state"]
    if now["utc"]:
        bound = now["bound_us"]
        within = "%.0f us" % bound if bound < 10000 else "%d ms" % (bound // 1000 + 1)
        summary += ", %s %s UTC, within %s" % (now["utc"][:10], now["utc"][11:19], within)
    ok, advice = _trouble(timing)
    entry = _entry("time", ok, summary, advice)
    entry.update(now)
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
    if not timing.card.root:
        advice = "there is no card to write to"
    entry = _entry(name, not advice, summary or "on, with nothing yet", advice)
    entry.update(counts)
    entry["path"] = path
    return entry


def _ntp(server: "Any") -> "dict[str, Any]":
    problem = server.network.problem or server.problem
    summary = "on %s port %d, %d answered" % (server.network.address, server.port, server.answered)
    entry = _entry("ntp", not problem, "not serving" if problem else summary, problem)
    entry.update({"address": server.network.address, "answered": server.answered, "ignored": server.ignored})
    return entry


def report(box: "Box") -> "list[dict[str, Any]]":
    timing = box.timing
    if not timing:
        on = box.settings["timing"]
        return [_entry("time", not on, "restarting" if on else "off", None)]
    entries = [_clock(timing)]
    entries += [_file(timing, name) for name in ("events", "trace") if name in timing.outputs]
    return entries + ([_ntp(timing.outputs["ntp"])] if "ntp" in timing.outputs else [])
