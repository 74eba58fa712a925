"""What the common words have a MediaTek do once."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import date_of
from gpsbox.receivers.link import call, command

if TYPE_CHECKING:
    from gpsbox.receivers.aiding import Place
    from gpsbox.receivers.link import Link, Result, Steps

_RESTARTS = {"hot": "101", "warm": "102", "cold": "103", "factory": "104"}


def info(link: "Link") -> "Steps[Result]":
    answer = yield from command("605")
    del answer["result"]
    return answer


def restart(link: "Link", kind: str) -> "Steps[Result]":
    return command(_RESTARTS[kind])


def aid(link: "Link", place: "Place | None") -> "Steps[Result]":
    day, ms = (yield from call("aiding.now")) or (0, 0)
    date, second = date_of(day), min(ms // 1000, 86399)
    when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
    return (yield from command("335", *when))
