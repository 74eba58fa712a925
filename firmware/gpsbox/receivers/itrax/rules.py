"""What is looked at before a user's command goes to an iTrax."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.numbers import scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

CHANGE_OUTPUT = ("NMEA", "FIXRATE", "PPSMODE")  # `make_room` goes before these
_DANGERS = {
    "ITALK": "ITALK ends NMEA, and only a reset of the receiver brings it back",
    "LOGCLEAR": "LOGCLEAR can erase every log in the receiver; rx logs downloads them",
    "RESTORE": "RESTORE erases the receiver's own settings",
}


def forbid(name: str, args: "list[str]") -> None:
    """An iTrax has nothing that is always refused."""


def danger(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    yield
    endless = name == "PWRDOWN" and not "".join(fields).strip("0")
    if endless and not link.receiver.kept.get("pin_wake"):
        return "with no time and no wake pin wired, the receiver sleeps until its power is cut"
    return _DANGERS.get(name)


def make_room(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    from gpsbox.receivers import speed
    from gpsbox.receivers.itrax import words

    if name == "PPSMODE":
        if int(fields[0]):
            yield from words.need_one_hertz(link)
        return None
    interval_ms, periods = yield from words.read_output(link)
    if name == "FIXRATE":
        interval_ms = (scaled(fields[0]) or 0) // 1000000
    elif fields[0]:
        periods = words.periods_of(int(fields[0], 16))
    if fields[1:]:
        speed.must_fit(link, interval_ms, periods, int(fields[1]))
        return None
    return (yield from speed.make_room(link, interval_ms, periods))
