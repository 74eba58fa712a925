"""`rx logs` and `rx orbits`. They stand apart from words.py to leave RAM for their decoder and files."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import apart, command
from gpsbox.receivers.needs import cannot, card_root, driven

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps


def _need(link: "Link", dialect: str, what: str) -> None:
    driven(link, what)
    if link.receiver.dialect != dialect:
        raise cannot(what)


def logs(link: "Link", args: "list[str]") -> "Steps[Result]":
    _need(link, "itrax", "keep logs")
    if args:
        card_root(link)
    answer: Result = yield from command(link, "LOGGET", *args) if args else link.part("logs").listing(link)
    return answer


def orbits(link: "Link", args: "list[str]") -> "Steps[Result]":
    _need(link, "nemerix", "save or load its almanac")
    if args not in (["save"], ["load"]):
        raise ValueError("usage: rx orbits save|load")
    return apart(getattr(link.part("orbits"), args[0])(link))


WORDS = {"logs": logs, "orbits": orbits}
