"""An iTrax's own logs. It replays one as ordinary sentences, so these go to a decoder of their own.

The driver is loaded only in the subjobs before and after the replay, which needs that RAM for the track.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import ROLLOVER_DAYS, date_of
from gpsbox.jobs import subjob
from gpsbox.nmea import Decoder, Sky
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.dialect import always, card_root
from gpsbox.receivers.fields import DONE, Ordered, by_fields, result, whole
from gpsbox.receivers.link import STOPPED

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix, LineHandler
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Handler, Link, Result

_BUFFER = const(2048)  # about the rows that a full UART buffer makes
_SLOW_BAUD = const(19200)  # up to here half of that lasts as long, and a small board may have no more
_ENDED_MS = const(2500)  # of silence
_MOST_REPLIES = const(4)
_PROGRESS_MS = const(10000)
# Per cell of a row, the lowest level that stores it. Below that the receiver sends zeros.
_LEVELS = (2, 2, 1, 1, 3, 5, 5, 4, 4, 4)
_LEVEL_WITH_QUALITY = const(4)  # of the fix; below it, the sentences have to be mended
# The fewest sentences that hold what a log stores, each from a level on.
# GGA also shows up a Cirocomm's RMC.
_SENTENCES = (("GGA", 1), ("RMC", 2), ("GSA", 4))
# Per sentence, the fields that may deny a fix, what they then hold, and what claims one.
_DENIALS = {b"GGA": ((6, b"0", b"1"),), b"RMC": ((2, b"V", b"A"), (12, b"N", b"A"))}


class _Track:
    def __init__(self, link: "Link", level: int) -> None:
        from gpsbox import rows
        from gpsbox.storage.appendlog import AppendLog

        self.points = 0
        size = _BUFFER if link.feed.baud > _SLOW_BAUD else _BUFFER // 2
        self.file = AppendLog(link.receiver.card, "logs/receiver", ".csv", rows.HEADER, size)
        self._level = level
        self._datum = link.receiver.datum
        self._row = bytearray(rows.MAX_ROW)
        self._write_row = rows.write_row

    def add(self, fix: "Fix") -> None:
        if fix.lat_e7 is not None and fix.valid:
            try:
                self._write(fix)
            except MemoryError:
                pass  # the count of points will tell

    def _write(self, fix: "Fix") -> None:
        cells = bytes(self._row[: self._write_row(self._row, fix, datum=self._datum)]).split(b",")
        known = [cell if level <= self._level else b"" for cell, level in zip(cells, _LEVELS)]
        row = b",".join(known + cells[len(_LEVELS) :])
        self.file.write(row, len(row))
        self.points += 1


def _fetch(link: "Link", args: "list[str]") -> "Steps[Result]":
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
    yield from driver.read_mask()  # while its output can still show it
    return (yield from driver.stop())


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
    return items, level, (yield from driver.read_mask())


def _prepare(link: "Link", fields: "list[str]", level: int) -> "Steps[bytes]":
    """Choose the sentences, and return the command that starts the replay."""
    driver = yield from _driver(link)
    from gpsbox.receivers.itrax import mask_of, packet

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
    """Return the points that came, their file, and whether the card took them all."""
    track = _Track(link, level)
    mended = _decoder(link, track.add, False) if level < _LEVEL_WITH_QUALITY else None
    try:
        yield None
        _divert(link)
        if mended:
            link.feed.decoder.on_line = _point_reader(link, mended, track, level)
        else:
            link.feed.decoder.on_fix = track.add
        yield from link.send(command)
        yield from subjob(_collect(link, track, items, replies))
    finally:
        decoder = link.feed.decoder
        if decoder is not link.receiver.decoder:
            decoder.flush()
            if mended:
                mended.flush()
            decoder.on_line, decoder.on_fix = link.hear, _ignore  # which lets go of the track
        track.file.close()
    return track.points, track.file.path, not (track.file.lost or track.file.held)


def _ignore(fix: "Fix") -> None:
    pass


def _point_reader(link: "Link", points: Decoder, track: _Track, level: int) -> "LineHandler":
    """Hands each sentence on to `points`, mended for what the log did not store."""

    def on_line(line: bytearray, count: int) -> None:
        link.hear(line, count)
        try:
            fields = bytes(line[:count]).split(b",")
            _claim_fix(fields)
            untimed = level == 1 and line.startswith(b"GGA,", 3)
            if untimed:  # points that all have the same time would make one epoch
                fields[1] = ("0000%02d" % (track.points % 60)).encode()
            data = b",".join(fields) + b"\r\n"
            points.feed(data, len(data))
            if untimed:
                points.flush()
        except MemoryError:
            pass  # the count of points will tell

    return on_line


def _claim_fix(fields: "list[bytes]") -> None:
    """Only fixes are logged, but a quality that was not stored may come back as no fix."""
    for at, denial, claim in _DENIALS.get(fields[0][3:], ()):
        if at < len(fields) and fields[at] in (denial, b""):
            fields[at] = claim


def _collect(link: "Link", track: _Track, items: int, replies: "list[list[str]]") -> "Steps[None]":
    """Until the line falls silent. More points than the log has would be live ones, after a reset."""
    received = link.feed.received
    last_byte = reported = link.port.ticks_ms()
    while link.since(last_byte) < _ENDED_MS + (0 if replies or track.points else link.timeout_ms()):
        reply = yield from link.wait(by_fields(_if_reply), 0, False)
        if reply and len(replies) < _MOST_REPLIES:
            replies.append(reply)
        now = link.port.ticks_ms()
        if link.feed.received != received:
            received, last_byte = link.feed.received, now
        track.file.poll(now)
        if track.points > items:
            raise ValueError("the receiver restarted; the end of %s is not from its log" % track.file.path)
        if link.since(reported) >= _PROGRESS_MS and not link.job.items:
            reported = now
            link.job.items.append(Ordered((("points", track.points), ("of", items))))
        yield None


def _if_reply(fields: "list[str]") -> "list[str] | None":
    text = ",".join(fields).upper()
    return fields if "LOGGET" in text or "ERR" in text else None


def _divert(link: "Link") -> None:
    link.receiver.decoder.flush()
    link.feed.decoder = _decoder(link, _ignore, link.settings.checksums)
    link.feed.decoder.on_line = link.hear


def _decoder(link: "Link", on_fix: "Callable[[Fix], object]", checksums: bool) -> Decoder:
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
    yield from link.pause(_ENDED_MS // 5)
    while link.feed.received != received:
        try:
            yield from driver.ask("STOP", ["0"])  # in case these are live fixes
        except ValueError:
            pass
        received, heard = link.feed.received, link.heard
        yield from link.pause(_ENDED_MS)
        if link.heard == heard:
            break
    link.feed.decoder = link.receiver.decoder
    link.receiver.memory.pop("replaying", None)


def outwait(link: "Link") -> "Steps[None]":
    """The box was restarted during a download, which the receiver may still be sending."""
    from gpsbox.receivers.detection import locate

    _divert(link)
    if (yield from subjob(locate(link))) and link.receiver.dialect == "itrax":
        yield from _fall_silent((yield from _driver(link)))
    link.feed.decoder = link.receiver.decoder
    link.receiver.memory.pop("replaying", None)


REQUESTS: "dict[str, Handler]" = {"logs": _fetch}
