"""What the box remembers of its receiver: a small file in the board's flash, written only when it changes."""

import json
import os

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.link import Link

_FILE = "/receiver.json"
_LONGEST = const(512)
_RENEW_DAYS = const(30)

# Name, and its range or type.
_ENTRIES: "tuple[tuple[str, Any], ...]" = (
    ("baud", (1200, 921600)),
    ("dialect", str),
    ("datum", str),
    ("lat_e7", (-900000000, 900000000)),
    ("lon_e7", (-1800000000, 1800000000)),
    ("alt_m", (-1000, 100000)),
    ("day", (0, 100000)),
    ("output", str),  # a Nemerix's own report of the sentences that were last asked of it
    ("datum_set", (0, 500)),  # on a Nemerix whose report does not tell
    ("replaying", bool),  # an iTrax was left sending an old log
)


def read(folder: str) -> "dict[str, Any]":
    """Whatever is missing or damaged is left out."""
    try:
        with open(folder + _FILE) as file:
            stored = json.loads(file.read(_LONGEST))
    except (OSError, ValueError):
        return {}
    if not isinstance(stored, dict):
        return {}
    return {name: stored[name] for name, kind in _ENTRIES if _is(stored.get(name), kind)}


def _is(value: object, kind: "Any") -> bool:
    if isinstance(kind, tuple):
        return isinstance(value, int) and bool(kind[0] <= value <= kind[1])
    return isinstance(value, kind)


def note_place(link: "Link", tolerance_e7: int) -> None:
    """Take the present fix, unless the stored place is recent and within the tolerance."""
    fix, memory = link.receiver.decoder.fix, link.memory
    if not fix.valid or fix.lat_e7 is None or fix.lon_e7 is None:
        return
    place = {"lat_e7": fix.lat_e7, "lon_e7": fix.lon_e7}
    near = all(name in memory and abs(memory[name] - place[name]) <= tolerance_e7 for name in place)
    if not near or abs((fix.day or 0) - memory.get("day", 0)) > _RENEW_DAYS:
        memory.update(place)
        memory.update({"alt_m": (fix.alt_mm or 0) // 1000, "day": fix.day or 0})


def update(link: "Link") -> None:
    receiver, folder = link.receiver, link.port.flash
    if receiver.found:
        link.memory.update({"baud": link.feed.baud, "dialect": receiver.dialect, "datum": receiver.own_datum})
    entries = {name: link.memory[name] for name, kind in _ENTRIES if _is(link.memory.get(name), kind)}
    if entries != read(folder):
        try:
            with open(folder + _FILE + ".new", "w") as file:
                file.write(json.dumps(entries))
            os.rename(folder + _FILE + ".new", folder + _FILE)
        except OSError:
            pass  # the next start only takes longer
