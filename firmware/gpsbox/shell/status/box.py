"""The box's own health: its settings, and what has crashed."""

from gpsbox import VERSION
from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box


def _duration(seconds: int) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return "%d %s" % (seconds // length, unit)
    return "%d s" % seconds


def report(box: "Box") -> "list[dict[str, Any]]":
    down = [name for name, crash in box.crashes.items() if crash.retry_s > box.uptime_s]
    notes = box.journal.lines()
    advice = "last in the journal: " + notes[-1] if notes else box.journal.last or None
    if down:
        advice = "the %s crashed and is being restarted: %s" % (down[0], box.crashes[down[0]].cause)
    entries = [
        {
            "name": "box",
            "ok": not down,
            "summary": "gpsbox %s on %s, up %s" % (VERSION, box.port.board, _duration(box.uptime_s)),
            "advice": advice,
            "version": VERSION,
            "board": box.port.board,
            "uptime_s": box.uptime_s,
            "crashes": {name: crash.count for name, crash in box.crashes.items()},
        }
    ]
    problems = box.settings.problems
    if problems:
        more = " (and %d more: see get)" % (len(problems) - 1) if problems[1:] else ""
        entries.append(
            {
                "name": "settings",
                "ok": False,
                "summary": "not all could be used; the defaults stand in",
                "advice": problems[0] + more,
                "problems": problems,
            }
        )
    return entries
