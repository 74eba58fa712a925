"""Tells a receiver that has lost its memory roughly where it is, and when."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import Refused

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Link, Result

_LOOK_MS = const(2200)  # two epochs
_CLOCK_OFF_MS = const(60000)
_SHELF_DAYS = const(730)  # since the last fix; a later date is rather a power-on default
_LATITUDES = {"GGA": 2, "RMC": 3, "GLL": 1}


def _remembered(link: "Link") -> "Place | None":
    memory = link.receiver.memory
    if "lat_e7" not in memory or "lon_e7" not in memory:
        return None
    return memory["lat_e7"], memory["lon_e7"], memory.get("alt_m", 0)


def now(link: "Link") -> "tuple[int, int] | None":
    """The day and its ms: the clock's, or else those of a fix that has just come."""
    receiver = link.receiver
    fix = receiver.decoder.fix
    if fix.valid and not receiver.health.quiet_s and fix.day is not None and fix.time_ms is not None:
        return receiver.utc() or (fix.day, fix.time_ms)
    return receiver.utc()


def position_fields(place: "Place") -> "list[str]":
    """ddmm.mmmm, N or S, dddmm.mmmm, E or W, metres."""
    fields = []
    for value, form, letters in ((place[0], "%02d%02d.%04d", "NS"), (place[1], "%03d%02d.%04d", "EW")):
        units = (abs(value) * 3 + 25) // 50  # of 0.0001 minute
        fields += [form % (units // 600000, units // 10000 % 60, units % 10000), letters[value < 0]]
    return fields + [str(place[2])]


def aid(link: "Link", given: "Place | None") -> "Steps[Result]":
    driver = yield from link.driver("be aided")
    if not driver.takes_place and (given or not now(link)):
        raise ValueError("this receiver cannot take a position, only the time, once the box knows that")
    place = (given or _remembered(link)) if driver.takes_place else None
    if not place and not now(link):
        raise ValueError("the box knows neither a position nor the time; give LAT LON [ALT]")
    link.receiver.aided = True
    return (yield from subjob(driver.aid(place)))


def aid_if_needed(link: "Link") -> "Steps[None]":
    """Aiding restarts the search for satellites, which would only delay a receiver that has its battery."""
    placed = []
    link.on_standard = lambda line: placed.append(_shows_place(line))
    yield from link.pause(_LOOK_MS)
    link.on_standard = None
    driver = yield from link.driver("be aided")
    place = _remembered(link) if driver.takes_place else None
    lacking = (place and not any(placed)) or (now(link) and not _keeps_time(link))
    if lacking and not link.receiver.decoder.fix.valid:
        link.receiver.aided = True
        try:
            yield from subjob(driver.aid(place))
        except Refused:
            if now(link):  # else it is one that takes no place without the time, which is no fault
                raise


def own_time(link: "Link") -> "Steps[tuple[int, int] | None]":
    """The receiver's time without a fix, if it is running and not its last fix's, and has a likely date."""
    fix, start = link.receiver.decoder.fix, link.port.ticks_ms()
    before = fix.time_ms
    while link.since(start) < _LOOK_MS:
        if fix.day is not None and fix.time_ms is not None and fix.time_ms != before:
            if before is not None and 0 <= fix.day - link.receiver.memory.get("day", fix.day) <= _SHELF_DAYS:
                return fix.day, fix.time_ms
            before = fix.time_ms
        yield None
    return None


def _shows_place(line: str) -> bool:
    """Without a fix it shows its last position, which the decoder leaves out, or else none or zeros."""
    at = _LATITUDES.get(line[3:6], 0)
    return bool(at and "".join(line.split(",")[at : at + 1]).strip("0."))


def _keeps_time(link: "Link") -> bool:
    fix, utc = link.receiver.decoder.fix, now(link)
    if not utc or fix.day is None or fix.time_ms is None:
        return False
    return abs((fix.day - utc[0]) * 86400000 + fix.time_ms - utc[1]) < _CLOCK_OFF_MS
