"""What is looked at before a user's command goes to a Nemerix."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.nemerix import SENTENCES
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

CHANGE_OUTPUT = ("100", "103", "108")  # `make_room` goes before these
_STICKY = const(128)


def forbid(name: str, args: "list[str]") -> None:
    numbers = [whole(arg) for arg in args]
    if name == "106" and numbers[1:2] == [500] and not any(args[2:]):
        raise ValueError("106: datum 500 needs dx, dy, dz, flattening and major_axis")
    if name == "112" and numbers[:1] == [1] and not any(args[1:]):
        raise ValueError("112: low power needs the time off, 5 to 10 (s)")


def danger(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    yield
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
    from gpsbox.receivers import speed, wishes
    from gpsbox.receivers.nemerix import reports, words

    roomy = speed.needed(link, 1000, dict.fromkeys(SENTENCES, 1)) * 10
    if name == "100" and int(fields[1]) < roomy:
        yield from wishes.output_must_fit(link, int(fields[1]))
    if name == "100" or link.feed.baud >= roomy:
        return None
    periods = (yield from words.read_output(link))[1]
    periods.update(reports.periods_of(name, fields))
    return (yield from speed.make_room(link, 1000, {key: periods[key] for key in periods if periods[key]}))
