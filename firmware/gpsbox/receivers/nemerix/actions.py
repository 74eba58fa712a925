"""What the common words have a Nemerix do once."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import STOPPED, Ordered, call, command

if TYPE_CHECKING:
    from gpsbox.receivers.aiding import Place
    from gpsbox.receivers.link import Link, Result, Steps

_GPS_EPOCH_DAY = const(3657)
_LEAP_SECONDS = const(18)  # a second or two more would not matter for aiding


def info(link: "Link") -> "Steps[Result]":
    return Ordered((("firmware", (yield from command("600"))["version"]),))


def restart(link: "Link", kind: str) -> "Steps[Result]":
    return command("111", kind.upper())


def sleep(link: "Link", seconds: int) -> "Steps[Result]":
    if seconds and not 5 <= seconds <= 10:
        raise ValueError("this receiver naps between fixes, for 5 to 10 seconds")
    answer = yield from command("112", 1, seconds or 10)
    answer["note"] = "it naps between fixes, once it has a whole almanac; rx wake ends that"
    return answer


def wake(link: "Link") -> "Steps[Result]":
    return command("111", "HOT") if link.receiver.resting == STOPPED else command("112", 0)


def aid(link: "Link", place: "Place | None") -> "Steps[Result]":
    fields = (yield from call("aiding.position_fields", place)) if place else [""] * 5
    utc = yield from call("aiding.now")
    if utc:
        seconds = (utc[0] - _GPS_EPOCH_DAY) * 86400 + utc[1] // 1000 + _LEAP_SECONDS
        fields += ["", str(seconds % 604800), str(seconds // 604800)]
    return (yield from command("104", *fields))
