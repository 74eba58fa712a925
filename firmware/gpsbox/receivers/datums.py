"""Datums by number and by name, and keeping `Receiver.own_datum` on the safe side while one changes."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.link import DONE, Ordered, apart, call, command, result
from gpsbox.receivers.needs import driven
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.receivers.link import Link, Result, Steps

_SHOWN = const(6)
_LAST_EPOCH_MS = const(1500)


def scan(link: "Link", table: str, words: "list[str]", take: "Callable[[int, str], object]") -> "Steps[None]":
    """Give `take` those that have all the words. The pieces are small, as a full heap has no large block."""
    for piece in link.part(table).PIECES:
        yield
        for line in piece.decode().split("\n"):
            number, _, name = line.partition(" ")
            if name and all(word in name.lower() for word in words):
                take(int(number), name)
                yield


def _search(link: "Link", text: str, take: "Callable[[int, str], object]") -> "Steps[None]":
    for table in link.part().DATUM_TABLES:
        yield from call("datums.scan", table, text.lower().split(), take)


def datums(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "change its datum")
    answer = result(DONE, ("datums", 0))

    def take(number: int, name: str) -> None:
        link.items.append(Ordered((("number", number), ("datum", name))))
        answer["datums"] += 1

    yield from _search(link, " ".join(args), take)
    return answer


def name_in(link: "Link", table: str, number: "int | None") -> "str | None":
    start = ("\n%s " % number).encode()
    for piece in link.part(table).PIECES:
        if start in piece:
            return str(piece.split(start)[1].split(b"\n")[0].decode())
    return None


def name_of(link: "Link", number: "int | None") -> "Steps[str]":
    for table in link.part().DATUM_TABLES:
        name: str | None = yield from call("datums.name_in", table, number)
        if name:
            return name
    return "unknown" if number is None else "number %d" % number


def _number_of(link: "Link", text: str) -> "Steps[int]":
    number = whole(text)
    if number is not None:
        return number
    if text.upper().replace(" ", "") in ("WGS84", "WGS1984"):
        return int(link.part().WGS84[0])
    # The whole name goes before its first word, such as an iTrax's code, and that before any word.
    ranks: list[list[tuple[int, str]]] = [[], [], []]

    def take(number: int, name: str) -> None:
        rank = (name.lower(), name.lower().split()[0], text.lower()).index(text.lower())
        if len(ranks[rank]) <= _SHOWN:
            ranks[rank].append((number, name))

    yield from _search(link, text, take)
    found = ranks[0][:1] or ranks[1] or ranks[2]
    if not found:
        raise ValueError("this receiver has no datum %s; see rx datums" % text[:40])
    if found[1:]:
        listed = ", ".join(["%d %s" % entry for entry in found[:_SHOWN]]) + ", ..." * (len(found) > _SHOWN)
        raise ValueError("%s may be %s" % (text[:40], listed))
    return found[0][0]


def choose(link: "Link", text: str) -> "Steps[None]":
    driven(link, "change its datum")
    number = yield from _number_of(link, text)
    dialect = link.part()
    work = command(dialect.DATUM_AT[0], *dialect.datum_fields(number))
    if (yield from dialect.read_datum(link)) != number:
        yield from changing(link, number, work)


def changing(link: "Link", number: int, work: "Steps[Result]") -> "Steps[Result]":
    """Positions count as WGS84 only once the receiver has confirmed it, and its last epoch has passed."""
    receiver = link.receiver
    before = receiver.own_datum
    name = None if number in link.part().WGS84 else (yield from name_of(link, number))
    receiver.own_datum = name or before
    receiver.configured = True
    try:
        answer = yield from apart(work)
    except Refused:
        receiver.own_datum = before
        raise
    if before and not name and answer["result"] == "done":
        yield from link.pause(_LAST_EPOCH_MS)
        receiver.own_datum = None
    return answer
