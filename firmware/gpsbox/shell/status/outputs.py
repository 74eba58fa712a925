"""The lines of the event log and the trace."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.shell.status import counted
from gpsbox.shell.status.timing import entry

if TYPE_CHECKING:
    from gpsbox.shell.interface import Entry
    from gpsbox.timing import Timing
    from gpsbox.timing.events import EventLog
    from gpsbox.timing.shared import CardOutput


def report(timing: "Timing") -> "list[Entry]":
    # An output's name says what it is. Its class comes and goes, so isinstance cannot.
    events: EventLog | None = timing.outputs.get("events")  # type: ignore[assignment]
    trace: CardOutput | None = timing.outputs.get("trace")  # type: ignore[assignment]
    lines = []
    if events:
        counts = {"bounces": events.stamper.bounces, "untimed": events.untimed}
        lines.append(_file(timing, "events", events, counts))
    if trace:
        lines.append(_file(timing, "trace", trace, {}))
    return lines


def _file(timing: "Timing", name: str, output: "CardOutput", counts: "dict[str, int]") -> "Entry":
    counts["lines"] = output.lines
    counts["lost"] = output.log.lost + timing.capture.lost
    summary = ", ".join([counted(counts[key], key.rstrip("s"), key) for key in sorted(counts) if counts[key]])
    path = output.log.path
    if path:
        summary += " in " + "/".join(path.split("/")[-3:])
    advice = "edges came faster than the card took them" if counts["lost"] else None
    if name == "events" and timing.settings.pin_event is None and not timing.has_two_inputs:
        advice = "no event pin is wired: set pin_event"
    if not timing.card.root:
        advice = "there is no card to write to"
    line = entry(name, not advice, summary or "on, with nothing yet", advice)
    line.update(counts)
    line["path"] = path
    return line
