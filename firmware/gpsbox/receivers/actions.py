"""The common words that ask a receiver something, or have it do something once."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import Ordered, whole

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Handler, Link, Result

_RESTARTS = ("hot", "warm", "cold", "factory")
_LONGEST_SLEEP_S = const(3599999)


def _info(link: "Link", args: "list[str]") -> "Steps[Result]":
    receiver = link.receiver
    answer: Result = Ordered((("dialect", receiver.dialect), ("baud", link.feed.baud)))
    if receiver.dialect == "nmea":
        answer["datum"] = receiver.datum or "WGS84, presumably"
    else:
        driver = yield from link.driver("")
        answer.update((yield from driver.info()))
        answer["datum"] = receiver.datum or "WGS84"
    if receiver.decoder.rmc_ahead:
        answer["rmc"] = "in UTC+8, as on a Cirocomm; corrected"
    antenna = receiver.decoder.fix.antenna or receiver.antenna
    if antenna:
        answer["antenna"] = antenna
    return answer


def _restart(link: "Link", args: "list[str]") -> "Steps[Result]":
    driver = yield from link.driver("be restarted by a command")
    kind = "".join(args).lower()
    if kind not in _RESTARTS:
        raise ValueError("a restart is one of " + ", ".join(_RESTARTS))
    if kind == "factory":
        link.need_confirm("a factory reset erases the receiver's own settings and what it knows of the sky")
    link.receiver.aided = True  # aiding would spoil a cold start
    return (yield from driver.restart(kind))


def _sleep(link: "Link", args: "list[str]") -> "Steps[Result]":
    driver = yield from link.driver("sleep")
    seconds = (whole(args[0]) or 0) if args else 0
    if args and not 1 <= seconds <= _LONGEST_SLEEP_S:
        raise ValueError("the time must be 1 to 3599999 seconds")
    return (yield from driver.sleep(seconds))


def _wake(link: "Link", args: "list[str]") -> "Steps[Result]":
    driver = yield from link.driver("sleep")
    return (yield from driver.wake())


def _aid(link: "Link", args: "list[str]") -> "Steps[Result]":
    place = (yield from subjob(_place(args))) if args else None
    from gpsbox.receivers.aiding import aid

    return (yield from aid(link, place))


def _place(args: "list[str]") -> "Steps[Place]":
    from gpsbox.receivers.options import parse

    yield None
    place: Place = yield from parse("rx_position", ",".join(args))
    return place


def _datums(link: "Link", args: "list[str]") -> "Steps[Result]":
    from gpsbox.receivers.datums import listing

    return (yield from listing((yield from link.driver("change its datum")), " ".join(args)))


def _logs(link: "Link", args: "list[str]") -> "Steps[Result]":
    """Only an iTrax has any, and itrax_logs.py serves it."""
    yield from link.driver("keep logs")  # which says so, if there is no dialect
    raise ValueError("this receiver cannot keep logs")


def _orbits(link: "Link", args: "list[str]") -> "Steps[Result]":
    if link.receiver.dialect != "nemerix":
        yield from link.driver("save or load its almanac")  # which says so, if there is no dialect
        raise ValueError("this receiver cannot save or load its almanac")
    if args not in (["save"], ["load"]):
        raise ValueError("usage: rx orbits save|load")
    from gpsbox.receivers.nemerix_orbits import load, save

    return (yield from subjob(save(link) if args == ["save"] else load(link)))


REQUESTS: "dict[str, Handler]" = {
    "info": _info,
    "restart": _restart,
    "sleep": _sleep,
    "wake": _wake,
    "aid": _aid,
    "datums": _datums,
    "logs": _logs,
    "orbits": _orbits,
}
