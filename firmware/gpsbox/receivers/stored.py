"""What the box remembers of its receiver: a small file in the board's flash, written only when it changes."""

import json
import os

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Mapping, TypedDict

    from gpsbox.receivers import Receiver

    class Memory(TypedDict, total=False):
        baud: int
        dialect: str | None
        datum: str | None
        lat_e7: int
        lon_e7: int
        alt_m: int
        day: int
        output: str  # a Nemerix's own report of the sentences that were last asked of it
        datum_set: int  # on a Nemerix whose report does not tell
        replaying: bool  # an iTrax was left sending an old log


_FILE = "/receiver.json"
_LONGEST = const(512)
_RENEW_DAYS = const(30)

_TYPES = {"dialect": str, "datum": str, "output": str, "replaying": bool}
_RANGES = {
    "baud": (1200, 921600),
    "lat_e7": (-900000000, 900000000),
    "lon_e7": (-1800000000, 1800000000),
    "alt_m": (-1000, 100000),
    "day": (0, 100000),
    "datum_set": (0, 500),
}


def recall(receiver: "Receiver") -> "Memory":
    receiver.memory = receiver.memory or _read(receiver.port.flash + _FILE)
    return receiver.memory


def save(receiver: "Receiver") -> None:
    memory, path = recall(receiver), receiver.port.flash + _FILE
    if receiver.found:
        memory.update({"baud": receiver.feed.baud, "dialect": receiver.dialect, "datum": receiver.own_datum})
    entries = _sound(memory)
    if entries != _read(path):
        try:
            with open(path + ".new", "w") as file:
                file.write(json.dumps(entries))
            os.rename(path + ".new", path)
        except OSError:
            pass  # the next start only takes longer


def save_place(receiver: "Receiver", tolerance_e7: int) -> None:
    """Take the present fix, unless the stored place is recent and within the tolerance."""
    fix, memory = receiver.decoder.fix, recall(receiver)
    lat, lon, day = fix.lat_e7, fix.lon_e7, fix.day or 0
    if fix.valid and lat is not None and lon is not None:
        known = "lat_e7" in memory and "lon_e7" in memory
        near = known and max(abs(memory["lat_e7"] - lat), abs(memory["lon_e7"] - lon)) <= tolerance_e7
        if not near or abs(day - memory.get("day", 0)) > _RENEW_DAYS:
            memory.update({"lat_e7": lat, "lon_e7": lon, "alt_m": (fix.alt_mm or 0) // 1000, "day": day})
    save(receiver)


def _read(path: str) -> "Memory":
    try:
        with open(path) as file:
            stored = json.loads(file.read(_LONGEST))
    except (OSError, ValueError):
        return {}
    return _sound(stored) if isinstance(stored, dict) else {}


def _sound(entries: "Mapping[str, object]") -> "Memory":
    """Whatever is unknown or damaged is left out."""
    return {name: entries[name] for name in entries if _fits(name, entries[name])}  # type: ignore[return-value]


def _fits(name: str, value: object) -> bool:
    if name in _RANGES:
        low, high = _RANGES[name]
        return isinstance(value, int) and low <= value <= high
    return name in _TYPES and isinstance(value, _TYPES[name])
