"""What is looked at before a user's command goes to an iTrax."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import call
from gpsbox.receivers.numbers import scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

_CHANGE_OUTPUT = ("NMEA", "FIXRATE", "PPSMODE")
_DANGERS = {
    "ITALK": "ITALK ends NMEA, and only a reset of the receiver brings it back",
    "LOGCLEAR": "LOGCLEAR can erase every log in the receiver; rx logs downloads them",
    "RESTORE": "RESTORE erases the receiver's own settings",
}


def forbid(link: "Link", name: str, args: "list[str]") -> None:
    if name == "ALTAID" and args[:1] == ["2"] and not "".join(args[1:]).strip("-"):
        raise ValueError("ALTAID: mode 2 needs the altitude")


def danger(link: "Link", name: str, fields: "list[str]") -> "str | None":
    endless = name == "PWRDOWN" and not "".join(fields).strip("0")
    if endless and not link.receiver.kept.get("pin_wake"):
        return "with no time and no wake pin wired, the receiver sleeps until its power is cut"
    return _DANGERS.get(name)


def make_room(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    if name not in _CHANGE_OUTPUT:
        return None
    if name == "PPSMODE":
        if int(fields[0]):
            yield from call("/words.need_one_hertz")
        return None
    interval_ms, periods = yield from call("/words.read_output")
    if name == "FIXRATE":
        interval_ms = (scaled(fields[0]) or 0) // 1000000
    elif fields[0]:
        periods = yield from call("/words.periods_of", int(fields[0], 16))
    if fields[1:]:
        yield from call("speed.must_fit", interval_ms, periods, int(fields[1]))
        return None
    note: str | None = yield from call("speed.make_room", interval_ms, periods)
    return note
