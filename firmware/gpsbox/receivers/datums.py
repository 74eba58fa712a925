"""Datums by number and by name, and keeping `Receiver.datum` on the safe side while one changes."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.link import apart, call, command
from gpsbox.receivers.needs import driven
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.receivers.link import Link, Result, Steps

_SHOWN = const(6)
_LAST_EPOCH_MS = const(1500)


def entries(link: "Link", words: str = "") -> "Iterator[tuple[int, str]]":
    """Those that have all the words. A table is in pieces, as a board may have no one block of its size."""
    wanted = words.lower().split()
    for piece in link.part("datums").PIECES:
        for line in piece.decode().strip().split("\n"):
            number, _, name = line.partition(" ")
            if all(word in name.lower() for word in wanted):
                yield int(number), name


def name_of(link: "Link", number: "int | None") -> str:
    start = ("\n%s " % number).encode()
    for piece in link.part("datums").PIECES:
        if start in piece:
            return str(piece.split(start)[1].split(b"\n")[0].decode())
    return "unknown" if number is None else "number %d" % number


def number_of(link: "Link", text: str) -> int:
    number = whole(text)
    if number is not None:
        return number
    if text.upper().replace(" ", "") in ("WGS84", "WGS1984"):
        return int(link.part().WGS84[0])
    found = list(entries(link, text))
    # The whole name goes before its first word, such as an iTrax's code, and that before any word.
    named = [entry for entry in found if entry[1].lower() == text.lower()][:1]
    found = named or [entry for entry in found if entry[1].lower().split()[0] == text.lower()] or found
    if not found:
        raise ValueError("this receiver has no datum %s; see rx datums" % text[:40])
    if found[1:]:
        listed = ", ".join(["%d %s" % entry for entry in found[:_SHOWN]]) + ", ..." * (len(found) > _SHOWN)
        raise ValueError("%s may be %s" % (text[:40], listed))
    return found[0][0]


def choose(link: "Link", text: str) -> "Steps[None]":
    driven(link, "change its datum")
    number = yield from call("datums.number_of", text)
    dialect = link.part()
    work = command(dialect.DATUM_AT[0], *dialect.datum_fields(number))
    if (yield from dialect.read_datum(link)) != number:
        yield from changing(link, number, work)


def changing(link: "Link", number: int, work: "Steps[Result]") -> "Steps[Result]":
    """Positions count as WGS84 only once the receiver has confirmed it, and its last epoch has passed."""
    receiver = link.receiver
    before = receiver.datum
    name = None if number in link.part().WGS84 else (yield from call("datums.name_of", number))
    receiver.datum = name or before
    receiver.configured = True
    try:
        answer = yield from apart(work)
    except Refused:
        receiver.datum = before
        raise
    if before and not name and answer["result"] == "done":
        yield from link.pause(_LAST_EPOCH_MS)
        receiver.datum = None
    return answer
