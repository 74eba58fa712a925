"""What is looked at before a user's command goes to a Nemerix."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import call
from gpsbox.receivers.nemerix import SENTENCES
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

_CHANGE_OUTPUT = ("100", "103", "108")
_STICKY = const(128)


def forbid(link: "Link", name: str, args: "list[str]") -> None:
    numbers = [whole(arg) for arg in args]
    if name == "106" and numbers[1:2] == [500] and not any(args[2:]):
        raise ValueError("106: datum 500 needs dx, dy, dz, flattening and major_axis")
    if name == "106" and numbers[:1] == [1] and numbers[1:2] not in ([], [None], [216]):
        raise ValueError("106: geoid 1 is only for datum 216, WGS84")
    if name == "112" and numbers[:1] == [1] and not any(args[1:]):
        raise ValueError("112: low power needs the time off, 5 to 10 (s)")


def danger(link: "Link", name: str, fields: "list[str]") -> "str | None":
    if name == "601":
        return "601 enters the flash loader, and the receiver stays there until it is reset"
    if name == "100" and fields[0] != "0":
        return "binary mode ends NMEA; the receiver keeps it, and the box cannot bring it back"
    if name == "100" and int(fields[2]):
        return "the box has no parity; the receiver keeps it, and the box cannot bring it back"
    if name == "111" and fields == ["FACTORY"]:
        return "a factory reset erases the receiver's own settings and what it knows of the sky"
    if name == "111" and fields and (whole(fields[0]) or 0) & _STICKY:
        return "bit 7 makes the receiver clear the same data at every reset from now on"
    return None


def make_room(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    if name not in _CHANGE_OUTPUT:
        return None
    roomy = (yield from call("speed.needed", 1000, dict.fromkeys(SENTENCES, 1))) * 10
    if name == "100" and int(fields[1]) < roomy:
        yield from call("speed.output_must_fit", int(fields[1]))
    if name == "100" or link.feed.baud >= roomy:
        return None
    periods = (yield from call("/words.read_output"))[1]
    periods.update((yield from call("/reports.periods_of", name, fields)))
    note: str | None = yield from call(
        "speed.make_room", 1000, {key: periods[key] for key in periods if periods[key]}
    )
    return note
