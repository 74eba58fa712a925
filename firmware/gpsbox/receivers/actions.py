"""The common words that ask a receiver something, or have it do something once."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import Ordered, call
from gpsbox.receivers.needs import able, card_root, confirmation, driven
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps

_RESTARTS = ("hot", "warm", "cold", "factory")


def info(link: "Link", args: "list[str]") -> "Steps[Result]":
    receiver = link.receiver
    if receiver.dialect != "nmea":
        driven(link, "")
    answer: Result = Ordered((("dialect", receiver.dialect), ("baud", link.feed.baud)))
    if receiver.dialect != "nmea":
        answer.update((yield from call("/actions.info")))
    answer["datum"] = receiver.datum or ("WGS84, presumably" if receiver.dialect == "nmea" else "WGS84")
    if receiver.decoder.rmc_ahead:
        answer["rmc"] = "in UTC+8, as on a Cirocomm; corrected"
    if receiver.decoder.fix.antenna:
        answer["antenna"] = receiver.decoder.fix.antenna
    return answer


def restart(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "be restarted by a command")
    kind = "".join(args).lower()
    if kind not in _RESTARTS:
        raise ValueError("a restart is one of " + ", ".join(_RESTARTS))
    if kind == "factory":
        confirmation(link, "a factory reset erases the receiver's own settings and what it knows of the sky")
    link.receiver.aided = True  # aiding would spoil a cold start
    return call("/actions.restart", kind)


def sleep(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "sleep", "sleep")
    seconds = whole(args[0]) if args else 0
    if seconds is None or (args and not 1 <= seconds < 3600000):
        raise ValueError("the time must be 1 to 3599999 seconds")
    return call("/actions.sleep", seconds)


def wake(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "sleep", "sleep")
    return call("/actions.wake")


def aid(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "be aided")
    place = (
        yield from call("words.parse", "rx_position", ",".join(args)) if args else call("aiding.remembered")
    )
    utc = yield from call("aiding.now")
    if not link.part().TAKES_PLACE:
        if args or not utc:
            raise ValueError("this receiver cannot take a position, only the time, once the box knows that")
        place = None
    if not place and not utc:
        raise ValueError("the box knows neither a position nor the time; give LAT LON [ALT]")
    link.receiver.aided = True
    answer: Result = yield from call("/actions.aid", place)
    return answer


def logs(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "logs", "keep logs")
    if args:
        card_root(link)
        row, fields = yield from call("arguments.checked", "LOGGET", args)
    answer: Result = yield from call("/run.run", row, fields) if args else call("/actions.listing")
    return answer


def orbits(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "orbits", "save or load its almanac")
    if args not in (["save"], ["load"]):
        raise ValueError("usage: rx orbits save|load")
    return call("/orbits." + args[0])
