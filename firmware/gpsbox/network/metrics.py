"""The box's figures, as Prometheus reads them. tables/metrics.txt says which, and where each comes from.

They need no password, so none may tell where the box is: no position, speed or satellite's bearing.
"""

import json

from gpsbox import VERSION, tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.shell import status

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Entry
    from gpsbox.timing import Timing

_EDGES = ("used", "missing", "doubled", "early", "late", "no_fix", "searching")  # as in `Pulses.counts`


def metrics(box: "Box") -> "Steps[None]":
    sky = yield from subjob(_sky(box))
    entries = yield from status.entries(box)
    figures = {str(entry["name"]): entry for entry in entries}
    figures["health"] = _health(entries)
    figures["sky"] = sky
    if box.timing:
        figures["clock"] = _clock(box.timing)
    for row in tables.rows("metrics"):
        entry, _, key = row["source"].partition(".")
        value = figures.get(entry, {}).get(key)
        if value is None:
            continue
        name = "gpsbox_" + row["name"]
        yield "# HELP %s %s\n# TYPE %s %s\n" % (name, row["help"], name, row["type"])
        if isinstance(value, dict):
            for label in sorted(value):
                yield "%s{%s=%s} %d\n" % (name, row["label"], json.dumps(label), value[label])
        else:
            yield "%s %s%s\n" % (name, int(value) if isinstance(value, bool) else value, row["scale"])
        yield None


def _health(entries: "list[Entry]") -> "Entry":
    parts = {entry["name"]: entry["ok"] for entry in entries}
    return {"ok": all(parts.values()), "parts": parts, "version": {VERSION: 1}}


def _sky(box: "Box") -> "Steps[Entry]":
    """The decoder keeps the last that it heard, which says nothing about a receiver that has gone silent."""
    from gpsbox.nmea.survey import survey_in_steps

    state = status.receiver_state(box.health)
    satellites, _ = yield from survey_in_steps(box.decoder.sky)
    if state in (status.NO_BYTES, status.NOISE):
        satellites = []
    has_fix = state in (status.FIX, status.NO_DATE, status.SURVEYED)
    return {
        "fix": has_fix,
        "used": box.decoder.fix.sats if has_fix else 0,
        "in_view": len(satellites),
        "strongest": max([0] + [snr or 0 for _, _, _, _, snr, _ in satellites]),
    }


def _clock(timing: "Timing") -> "Entry":
    from gpsbox.timing.clock import STATES

    return {
        "states": {state: state == timing.state for state in STATES},
        "edges": dict(zip(_EDGES, timing.clock.pulses.counts)),
        "ppb": timing.clock.seconds.ppb if timing.state == "locked" else None,
    }
