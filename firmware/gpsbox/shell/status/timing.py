"""The clock, and whichever of its outputs are on."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.datetext import date_text, time_text
from gpsbox.loader import Scope
from gpsbox.shell.render import fields
from gpsbox.shell.status import bound_text

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.interface import Entry
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Clock, Reading


def report(box: "Box") -> "list[Entry]":
    timing = box.timing
    lines = [_clock(box, timing) if timing else _no_clock(box)]
    if timing and timing.outputs:
        with Scope():
            from gpsbox.shell.status import outputs

            lines += outputs.report(timing)
    for name in ("events", "trace", "nmea"):
        if box.settings[name] and not (timing and name in timing.outputs):
            lines.append(not_running(box, name))
    if box.settings.pulse or (timing and "pulse" in timing.outputs):
        with Scope():
            from gpsbox.shell.status import pulse

            lines.append(pulse.report(box))
    return lines


def clock_of(box: "Box") -> "Timing":
    if not box.timing:
        raise ValueError("the clock is restarting" if box.settings.timing else "the setting timing is off")
    return box.timing


def describe(reading: "Reading") -> "dict[str, object]":
    from gpsbox.timing.clock import STATES  # only now: with the clock off, it must stay out of RAM

    utc = bound = None
    if reading.state:
        utc = "%sT%s.%09dZ" % (date_text(reading.day), time_text(reading.second * 1000)[:8], reading.ns)
        bound = _bound_us(reading)
    return fields(("utc", utc), ("bound_us", bound), ("state", STATES[reading.state]))


def entry(name: str, ok: bool, summary: str, advice: "str | None") -> "Entry":
    return {"name": name, "ok": ok, "summary": summary, "advice": advice}


def _bound_us(reading: "Reading") -> float:
    """A board's float has seven digits, so a large bound is rounded up to whole microseconds."""
    return reading.bound / 10 if reading.bound < 100000 else reading.bound // 10 + 1


def _clock(box: "Box", timing: "Timing") -> "Entry":
    reading = timing.now()
    now = describe(reading)
    summary = timing.state
    if reading.state:
        utc, within = str(now["utc"]), bound_text(_bound_us(reading))
        summary += ", %s %s UTC, within %s" % (utc[:10], utc[11:19], within)
        summary += _leap_news(timing.clock, reading)
    reason = None
    advice = timing.capture.problem
    ok = not advice
    if timing.state != "locked" or timing.clock.is_guessing():
        with Scope():
            from gpsbox.shell.status.clock import diagnose

            reason, ok, advice = diagnose(box, timing)
    line = entry("time", ok, summary, advice)
    line.update(now)
    line["reason"] = reason
    return line


def _leap_news(clock: "Clock", now: "Reading") -> str:
    days = clock.days
    if clock.is_guessing():
        return ", leap count unconfirmed"
    if days.change and now.day < days.foretold:
        return ", leap second at the end of " + date_text(days.foretold - 1)
    return ""


def _no_clock(box: "Box") -> "Entry":
    if not box.settings.timing:
        return entry("time", True, "off", None)
    if "timing" in box.crashes:
        return entry("time", False, "restarting", "the clock crashed: see journal")
    return entry("time", False, "not started", "save and restart, to start the clock")


def not_running(box: "Box", name: str, needs_clock: bool = True) -> "Entry":
    """It is switched on, but has no clock to run on, or could not start."""
    advice = "it has not started: see get and journal, and restart"
    if not box.settings.timing and needs_clock:
        advice = "it needs the clock, and timing is off: set timing on, save and restart"
    elif not needs_clock and box.network and box.network.lacks_package:
        advice = "its package is missing: mpremote mip install ./network.json + reset"
    return entry(name, False, "on, but not running", advice)
