"""Datums by number and by name. `Receiver.own_datum` stays on the safe side while one changes."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, Ordered, result, whole

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Dialect
    from gpsbox.receivers.link import Result

WITH_DATUMS = ("itrax", "mtk", "nemerix")
_SHOWN = const(6)
_ROWS_A_TURN = const(12)
_LAST_EPOCH_MS = const(1500)


def name_of(driver: "Dialect", number: "int | None") -> str:
    if number is None:
        return "unknown"
    if not driver.datum_at[0]:
        return "WGS84"
    row = tables.find(driver.name + "_datums", str(number))
    return row["name"] if row else "number %d" % number


def search(dialect: str, text: str, take: "Callable[[int, str], object]") -> "Steps[int]":
    """Give `take` those with all the words, and count them."""
    if dialect not in WITH_DATUMS:
        raise ValueError("this receiver cannot change its datum")
    words, count = text.lower().split(), 0
    for index, row in enumerate(tables.rows(dialect + "_datums")):
        name = row["name"].lower()
        fits = all(word in name for word in words)
        if fits:
            take(int(row["number"]), row["name"])
            count += 1
        if fits or not index % _ROWS_A_TURN:
            yield None
    return count


def listing(driver: "Dialect", text: str) -> "Steps[Result]":
    def take(number: int, name: str) -> None:
        driver.link.job.items.append(Ordered((("number", number), ("datum", name))))

    return result(DONE, ("datums", (yield from search(driver.name, text, take))))


def _number_of(driver: "Dialect", text: str) -> "Steps[int]":
    number = whole(text)
    if number is not None:
        return number
    if text.upper().replace(" ", "") in ("WGS84", "WGS1984"):
        return driver.wgs84[0]
    number = yield from number_named(driver.name, text)
    if number is None:
        from gpsbox.receivers.arguments import guard

        conflict = guard(driver.name, driver.datum_at[0], [text], "refuse")
        raise ValueError(conflict or "this receiver has no datum %s; see rx datums" % text[:40])
    return number


def number_named(dialect: str, text: str) -> "Steps[int | None]":
    # The whole name goes before its first word, such as an iTrax's code, and that before any word.
    ranks: list[list[tuple[int, str]]] = [[], [], []]

    def take(number: int, name: str) -> None:
        rank = (name.lower(), name.lower().split()[0], text.lower()).index(text.lower())
        if len(ranks[rank]) <= _SHOWN:
            ranks[rank].append((number, name))

    yield from search(dialect, text, take)
    found = ranks[0][:1] or ranks[1] or ranks[2]
    if found[1:]:
        listed = ", ".join(["%d %s" % entry for entry in found[:_SHOWN]])
        raise ValueError("%s may be %s%s" % (text[:40], listed, ", ..." if found[_SHOWN:] else ""))
    return found[0][0] if found else None


def choose(driver: "Dialect", text: str) -> "Steps[None]":
    number = yield from subjob(_number_of(driver, text))
    fields = driver.datum_fields(number)
    if (yield from subjob(driver.read_datum())) != number:
        yield from change(driver, number, driver.command(driver.datum_at[0], *fields))


def change(driver: "Dialect", number: int, work: "Steps[Result]") -> "Steps[Result]":
    """Positions count as WGS84 only once the receiver has confirmed it, and its last epoch has passed."""
    receiver = driver.receiver
    before = receiver.own_datum
    name = None if number in driver.wgs84 else name_of(driver, number)
    receiver.own_datum = name or before
    receiver.configured = True
    try:
        answer = yield from work
    except Refused:
        receiver.own_datum = before
        raise
    if before and not name and answer["result"] == DONE:
        yield from driver.link.pause(_LAST_EPOCH_MS)
        receiver.own_datum = None
    return answer
