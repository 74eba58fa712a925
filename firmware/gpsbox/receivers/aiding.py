"""Tells a receiver that has lost its memory roughly where it is, and when."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps

    Place = tuple[int, int, int]  # latitude and longitude in 1e-7 degrees, and metres

_LOOK_MS = const(2200)  # two epochs
_CLOCK_OFF_MS = const(60000)
_SHELF_DAYS = const(730)  # no backup battery lasts longer


def remembered(link: "Link") -> "Place | None":
    memory = link.memory
    if "lat_e7" not in memory or "lon_e7" not in memory:
        return None
    return memory["lat_e7"], memory["lon_e7"], memory.get("alt_m", 0)


def now(link: "Link") -> "tuple[int, int] | None":
    """The day and its ms: the clock's, or else those of a fix that has just come."""
    receiver = link.receiver
    fix = receiver.decoder.fix
    if fix.valid and not receiver.quiet_s and fix.day is not None and fix.time_ms is not None:
        return receiver.utc() or (fix.day, fix.time_ms)
    return receiver.utc()


def position_fields(place: "Place") -> "list[str]":
    """ddmm.mmmm, N or S, dddmm.mmmm, E or W, metres."""
    fields = []
    for value, form, letters in ((place[0], "%02d%02d.%04d", "NS"), (place[1], "%03d%02d.%04d", "EW")):
        units = (abs(value) * 3 + 25) // 50  # of 0.0001 minute
        fields += [form % (units // 600000, units // 10000 % 60, units % 10000), letters[value < 0]]
    return fields + [str(place[2])]


def give(link: "Link", place: "Place | None") -> "Steps[Result]":
    link.receiver.aided = True
    result: Result = yield from link.part("words").aid(link, place)
    return result


def if_needed(link: "Link") -> "Steps[None]":
    """Aiding restarts the search for satellites, which would only delay a receiver that has its battery."""
    yield from link.pause(_LOOK_MS)
    if not link.receiver.decoder.fix.valid and not _keeps_time(link):
        place = remembered(link) if link.part().TAKES_PLACE else None
        try:
            if place or now(link):
                yield from give(link, place)
        except Refused:
            if now(link):  # else it is one that takes no place without the time, which is no fault
                raise


def _keeps_time(link: "Link") -> bool:
    fix, utc = link.receiver.decoder.fix, link.receiver.utc()
    if fix.day is None or fix.time_ms is None:
        return False
    if utc:
        return abs((fix.day - utc[0]) * 86400000 + fix.time_ms - utc[1]) < _CLOCK_OFF_MS
    return bool(0 <= fix.day - link.memory.get("day", 0) <= _SHELF_DAYS)
