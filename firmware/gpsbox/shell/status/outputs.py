"""The lines of the event log, the trace and NTP."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.status.timing import entry

if TYPE_CHECKING:
    from gpsbox.shell.interface import Entry
    from gpsbox.timing import Timing
    from gpsbox.timing.events import EventLog
    from gpsbox.timing.ntp import Server
    from gpsbox.timing.shared import CardOutput

_HELD_UP_S = const(60)  # for which an NTP request that waited too long is reported


def report(timing: "Timing", clock_advice: object) -> "list[Entry]":
    # An output's name says what it is. Its class comes and goes, so isinstance cannot.
    events: EventLog | None = timing.outputs.get("events")  # type: ignore[assignment]
    trace: CardOutput | None = timing.outputs.get("trace")  # type: ignore[assignment]
    server: Server | None = timing.outputs.get("ntp")  # type: ignore[assignment]
    lines = []
    if events:
        counts = {"bounces": events.stamper.bounces, "untimed": events.untimed}
        lines.append(_file(timing, "events", events, counts))
    if trace:
        lines.append(_file(timing, "trace", trace, {}))
    if server:
        lines.append(_ntp(timing, server, clock_advice))
    return lines


def _file(timing: "Timing", name: str, output: "CardOutput", counts: "dict[str, int]") -> "Entry":
    counts["lines"] = output.lines
    counts["lost"] = output.log.lost + timing.capture.lost
    summary = ", ".join(["%d %s" % (counts[key], key) for key in sorted(counts) if counts[key]])
    path = output.log.path
    if path:
        summary += " in " + "/".join(path.split("/")[-3:])
    advice = "edges came faster than the card took them" if counts["lost"] else None
    if name == "events" and timing.settings.pin_event is None:
        advice = "no event pin is wired: set pin_event"
    if not timing.card.root:
        advice = "there is no card to write to"
    line = entry(name, not advice, summary or "on, with nothing yet", advice)
    line.update(counts)
    line["path"] = path
    return line


def _ntp_rejection(timing: "Timing", server: "Server", clock_advice: object) -> "str | None":
    """Why clients reject the answers, if they do."""
    if timing.state in ("unsynchronised", "coarse"):
        return "the clock is %s, so they have leap indicator 3; %s" % (timing.state, clock_advice)
    if timing.clock.is_guessing():
        return "the receiver's count of leap seconds is unconfirmed, so they have leap indicator 3"
    if not server.is_usable():
        return "their dispersion is over 1 s, until the receiver's sentences settle which second it is"
    if server.held_up >= 0 and timing.clock.seconds.count - server.held_up < _HELD_UP_S:
        return "a request waited over 1 s, which adds to the dispersion; try a faster card"
    return None


def _ntp(timing: "Timing", server: "Server", clock_advice: object) -> "Entry":
    listener = server.listener
    address = listener.network.address
    summary = "not serving"
    advice = listener.network.problem or listener.problem
    if not advice:
        summary = "on %s port %d, %d answered" % (address, listener.port, server.answered)
        if server.rejected:
            summary += ", %d of them unusable" % server.rejected
        rejection = _ntp_rejection(timing, server, clock_advice)
        advice = rejection and "clients reject the answers: " + rejection
    line = entry("ntp", not advice, summary, advice)
    line.update(address=address, answered=server.answered, ignored=server.ignored, rejected=server.rejected)
    return line
