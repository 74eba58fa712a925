"""The common words in a Nemerix's terms. It keeps its settings in flash, so only differences are sent."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import speed
from gpsbox.receivers.link import DONE, STOPPED, UNCONFIRMED, Ordered, command, result
from gpsbox.receivers.nemerix import SENTENCES, WGS84, report, reports

if TYPE_CHECKING:
    from gpsbox.receivers.aiding import Place
    from gpsbox.receivers.link import Link, Result, Steps

_FACTORY_SENTENCES = {"GGA": 1, "GSA": 3, "GSV": 3, "RMC": 1, "VTG": 1}
_USUAL_PERIOD_S = const(3)
_GPS_EPOCH_DAY = const(3657)
_LEAP_SECONDS = const(18)  # a second or two more would not matter for aiding


def info(link: "Link") -> "Steps[Result]":
    return Ordered((("firmware", (yield from command(link, "600"))["version"]),))


def read_output(link: "Link") -> "Steps[tuple[int, speed.Periods]]":
    """Its report gives the output in a coding that the manual leaves out, so the output itself is watched."""
    seen = yield from reports.observe(link, _USUAL_PERIOD_S)
    periods = {name: seen[name] for name in seen if name in SENTENCES}
    seconds = min(list(periods.values()) or [1])
    return 1000 * seconds, {name: max(1, periods[name] // seconds) for name in periods}


def set_output(link: "Link", interval_ms: "int | None", periods: "speed.Periods | None") -> "Steps[Result]":
    """It fixes once a second, so a lower rate is made of longer periods."""
    interval_ms = interval_ms or 1000
    if interval_ms % 1000 or interval_ms > 9000:
        raise ValueError("this receiver cannot do that rate, only a fix every 1 to 9 whole seconds")
    periods = periods or _FACTORY_SENTENCES
    wanted = {name: min(9, periods.get(name, 0) * interval_ms // 1000) for name in SENTENCES}
    names = [name for name in SENTENCES if wanted[name]]
    note = yield from speed.make_room(link, 1000, {name: wanted[name] for name in names})
    answer = result(DONE, ("note", note)) if note else result()
    if link.memory.get("output") == (yield from _fingerprint(link, wanted)):
        return answer
    if not (yield from reports.sends(link, wanted)):
        yield from command(link, "108", *names)
        slower = [word for name in names if wanted[name] > 1 for word in (name, wanted[name])]
        if slower:
            yield from command(link, "103", *slower)
        if not (yield from reports.sends(link, wanted)):
            answer["result"] = UNCONFIRMED
    link.memory["output"] = yield from _fingerprint(link, wanted)
    return answer


def _fingerprint(link: "Link", wanted: "speed.Periods") -> "Steps[str]":
    """While the wish and the receiver's own account of its output are the same, nothing need be written."""
    lists = "".join((yield from report(link)).get("0", [])[:-2])
    return "".join([str(wanted[name]) for name in SENTENCES]) + lists[:40]


def set_datum(link: "Link", number: int) -> "Steps[Result]":
    if number == 500:
        raise ValueError("datum 500 is defined with rx do 106")
    return command(link, "106", int(number in WGS84), number)


def restart(link: "Link", kind: str) -> "Steps[Result]":
    return command(link, "111", kind)


def sleep(link: "Link", seconds: int) -> "Steps[Result]":
    answer = yield from command(link, "112", 1, seconds or 10)
    answer["note"] = "it naps between fixes, once it has a whole almanac; rx wake ends that"
    return answer


def wake(link: "Link") -> "Steps[Result]":
    return command(link, "111", "HOT") if link.receiver.resting == STOPPED else command(link, "112", 0)


def aid(link: "Link", place: "Place | None") -> "Steps[Result]":
    from gpsbox.receivers.aiding import now, position_fields

    fields, utc = position_fields(place) if place else [""] * 5, now(link)
    if utc:
        seconds = (utc[0] - _GPS_EPOCH_DAY) * 86400 + utc[1] // 1000 + _LEAP_SECONDS
        fields += ["", str(seconds % 604800), str(seconds // 604800)]
    return command(link, "104", *fields)
