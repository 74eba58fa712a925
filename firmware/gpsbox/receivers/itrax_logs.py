"""Lists an iTrax's own logs, and has it replay one.

The driver is loaded only in the subjobs before and after the replay, which needs that RAM for the track.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import ROLLOVER_DAYS, date_of
from gpsbox.jobs import subjob
from gpsbox.nmea import Decoder, Sky
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.dialect import always, card_root
from gpsbox.receivers.fields import DONE, result, whole
from gpsbox.receivers.link import STOPPED

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Handler, Link, Result

_MOST_LOGS = const(1000)
ENDED_MS = const(2500)  # of silence
# The fewest sentences that hold what a log stores, each from a level on.
# GGA also shows up a Cirocomm's RMC.
_SENTENCES = (("GGA", 1), ("RMC", 2), ("GSA", 4))


def _list(link: "Link") -> "Steps[Result]":
    driver = yield from _driver(link)
    count = whole("".join((yield from driver.ask("LOGNUM", []))[:1])) or 0
    for number in range(1, min(count, _MOST_LOGS) + 1):
        entry = yield from driver.command("LOGINFO", number)
        del entry["result"]
        link.job.items.append(entry)
    return result(DONE, ("logs", count), ("free_items", (yield from driver.command("LOGFREE")).get("items")))


def _fetch(link: "Link", args: "list[str]") -> "Steps[Result]":
    if not args:
        return (yield from _list(link))
    card_root(link)
    fields = yield from subjob(_checked(args))
    if link.receiver.resting == STOPPED:
        return (yield from download(link, fields))
    return (yield from always(_stop_and_download(link, fields), _start(link)))


def _checked(args: "list[str]") -> "Steps[list[str]]":
    yield None
    from gpsbox.receivers.arguments import check

    yield None
    return check("itrax", "LOGGET", args)[1]


def _driver(link: "Link") -> "Steps[Driver]":
    yield None
    from gpsbox.receivers.itrax import Driver

    yield None
    return Driver(link, "itrax")


def _stop_and_download(link: "Link", fields: "list[str]") -> "Steps[Result]":
    note = yield from subjob(_stop(link))
    answer = yield from download(link, fields)
    if note:
        answer["note"] = note
    return answer


def _stop(link: "Link") -> "Steps[str | None]":
    driver = yield from _driver(link)
    yield from subjob(_read_mask(driver))  # while its output can still show it
    return (yield from driver.stop())


def _read_mask(driver: "Driver") -> "Steps[int]":
    from gpsbox.receivers.itrax_output import read_mask

    return (yield from read_mask(driver))


def _start(link: "Link") -> "Steps[None]":
    yield from (yield from _driver(link)).start("")


def download(link: "Link", fields: "list[str]") -> "Steps[Result]":
    """Navigation is stopped."""
    card_root(link)
    items, level, mask = yield from subjob(_look_up(link, fields[0]))
    return (yield from always(_replay(link, fields, items, level), _come_back(link, mask)))


def _look_up(link: "Link", number: str) -> "Steps[tuple[int, int, int]]":
    """The log's points and level, and the mask of the live sentences."""
    driver = yield from _driver(link)
    _, _, items_text, level_text = ((yield from driver.ask("LOGINFO", [number])) + [""] * 4)[:4]
    items, level = whole(items_text), whole(level_text)
    if items is None or level is None:
        raise ValueError("the receiver does not know log " + number)
    return items, level, (yield from _read_mask(driver))


def _prepare(link: "Link", fields: "list[str]", level: int) -> "Steps[bytes]":
    """Choose the sentences, and return the command that starts the replay."""
    driver = yield from _driver(link)
    from gpsbox.receivers.itrax import packet
    from gpsbox.receivers.itrax_output import mask_of

    names = [name for name, lowest in _SENTENCES if lowest <= max(level, 1)]
    yield from driver.ask("NMEA", ["%04X" % mask_of(names)])
    return packet("LOGGET", fields)


def _is_echoed(link: "Link", replies: "list[list[str]]") -> "Steps[bool]":
    """Raises Refused if a reply reports a failure."""
    driver = yield from _driver(link)
    return any(driver.answer_of("LOGGET", reply) is not None for reply in replies)


def _replay(link: "Link", fields: "list[str]", items: int, level: int) -> "Steps[Result]":
    command = yield from subjob(_prepare(link, fields, level))
    link.receiver.memory["replaying"] = True
    yield from link.save()
    replies: list[list[str]] = []
    points, path, stored = yield from subjob(_record(link, command, items, level, replies))
    if not (yield from subjob(_is_echoed(link, replies))) and not points:
        raise NoAnswer("no answer to LOGGET: it is not safe to repeat")
    first, count = ([int(field or "0") for field in fields[1:]] + [0, 0])[:2]
    # No manual says whether points count from 0 or 1.
    expected = min(count or items, max(0, items - first))
    where = path or "no file"
    if not stored:
        raise ValueError("the card did not take all the points, so %s is incomplete; see status" % where)
    if points < expected:
        raise ValueError("only %d of %d points came; they are in %s" % (points, expected, where))
    return result(DONE, ("points", points), ("file", path))


def _record(
    link: "Link", command: bytes, items: int, level: int, replies: "list[list[str]]"
) -> "Steps[tuple[int, str | None, bool]]":
    from gpsbox.receivers.itrax_replay import record

    return (yield from record(link, command, items, level, replies))


def ignore(fix: "Fix") -> None:
    pass


def divert(link: "Link") -> None:
    """A log is replayed as ordinary sentences, so these go to a decoder of their own."""
    link.receiver.decoder.flush()
    link.feed.decoder = new_decoder(link, ignore, link.settings.checksums)
    link.feed.decoder.on_line = link.hear


def new_decoder(link: "Link", on_fix: "Callable[[Fix], object]", checksums: bool) -> Decoder:
    utc = link.receiver.utc()
    # A log is from the past, so the box's own not_before would move a true date on by 19 years.
    date = date_of(utc[0] - ROLLOVER_DAYS + 2) if utc and link.settings.not_before else 0
    not_before = (date // 10000, date // 100 % 100, date % 100) if date else None
    sky = Sky(1, 1)  # nobody looks at a log's satellites
    decoder = Decoder(on_fix, not_before=not_before, checksums=checksums, eager=False, sky=sky)
    decoder.rmc_ahead = link.receiver.decoder.rmc_ahead
    return decoder


def _come_back(link: "Link", mask: int) -> "Steps[None]":
    driver = yield from _driver(link)
    if driver.link.feed.decoder is not driver.receiver.decoder:
        yield from _fall_silent(driver)
    yield from driver.ask("NMEA", ["%04X" % mask])


def _fall_silent(driver: "Driver") -> "Steps[None]":
    """Give the line back to the live decoder, once nothing of a replay can be left."""
    link = driver.link
    received = link.feed.received
    yield from link.pause(ENDED_MS // 5)
    while link.feed.received != received:
        try:
            yield from driver.ask("STOP", ["0"])  # in case these are live fixes
        except ValueError:
            pass
        received, heard = link.feed.received, link.heard
        yield from link.pause(ENDED_MS)
        if link.heard == heard:
            break
    link.feed.decoder = link.receiver.decoder
    link.receiver.memory.pop("replaying", None)


def outwait(link: "Link") -> "Steps[None]":
    """The box was restarted during a download, which the receiver may still be sending."""
    from gpsbox.receivers.detection import locate

    divert(link)
    if (yield from subjob(locate(link))) and link.receiver.dialect == "itrax":
        yield from _fall_silent((yield from _driver(link)))
    link.feed.decoder = link.receiver.decoder
    link.receiver.memory.pop("replaying", None)


REQUESTS: "dict[str, Handler]" = {"logs": _fetch}
