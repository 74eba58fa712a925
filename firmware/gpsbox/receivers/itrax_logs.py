"""An iTrax's own logs. It replays one as ordinary sentences, so these go to a decoder of their own."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of
from gpsbox.jobs import subjob
from gpsbox.loader import FOR_GOOD
from gpsbox.nmea import Decoder
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.dialect import always, card_root
from gpsbox.receivers.fields import DONE, Ordered, by_fields, result, whole
from gpsbox.receivers.itrax import Driver, answer_of, mask_of, packet
from gpsbox.storage.appendlog import AppendLog

with FOR_GOOD:  # it has viper code
    from gpsbox.track import rows

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix, LineHandler
    from gpsbox.receivers.link import Link, Result

_BUFFER = const(2048)  # about the rows that a full UART buffer makes
_ENDED_MS = const(2500)  # of silence
_PROGRESS_MS = const(10000)
_ROLLOVER_DAYS = const(7168)
# Per cell of a row, the lowest level that stores it. Below that the receiver sends zeros.
_LEVELS = (2, 2, 1, 1, 3, 5, 5, 4, 4, 4)
# The fewest sentences that hold what a log stores, each from a level on.
# GGA also shows up a Cirocomm's RMC.
_SENTENCES = (("GGA", 1), ("RMC", 2), ("GSA", 4))


class _Track:
    def __init__(self, link: "Link", level: int) -> None:
        self.points = 0
        self.file = AppendLog(link.receiver.card, "logs/receiver", ".csv", rows.HEADER, _BUFFER)
        self._level = level
        self._datum = link.receiver.datum
        self._row = bytearray(rows.MAX_ROW)

    def add(self, fix: "Fix") -> None:
        if fix.lat_e7 is not None and fix.valid:
            cells = bytes(self._row[: rows.write_row(self._row, fix, datum=self._datum)]).split(b",")
            known = [cell if level <= self._level else b"" for cell, level in zip(cells, _LEVELS)]
            row = b",".join(known + cells[len(_LEVELS) :])
            self.file.write(row, len(row))
            self.points += 1


def download(driver: Driver, fields: "list[str]") -> "Steps[Result]":
    """Navigation is stopped."""
    card_root(driver.link)
    _, _, items_text, level_text = ((yield from driver.ask("LOGINFO", fields[:1])) + [""] * 4)[:4]
    items, level = whole(items_text), whole(level_text)
    if items is None or level is None:
        raise ValueError("the receiver does not know log " + fields[0])
    mask = yield from driver.read_mask()
    return (yield from always(_replay(driver, fields, items, level), _come_back(driver, mask)))


def _replay(driver: Driver, fields: "list[str]", items: int, level: int) -> "Steps[Result]":
    link = driver.link
    names = [name for name, lowest in _SENTENCES if lowest <= max(level, 1)]
    yield from driver.ask("NMEA", ["%04X" % mask_of(names)])
    track = _Track(link, level)
    link.receiver.memory["replaying"] = True
    yield from link.save()
    _divert(link, track.add if level > 1 else _ignore)
    if level == 1:
        link.feed.decoder.on_line = _untimed(link, track)
    try:
        yield from link.send(packet("LOGGET", fields))
        answered = yield from _collect(link, track, items)
    finally:
        link.feed.decoder.flush()
        track.file.close()
    if not answered:
        raise NoAnswer("no answer to LOGGET: it is not safe to repeat")
    first, count = ([int(field or "0") for field in fields[1:]] + [0, 0])[:2]
    # No manual says whether points count from 0 or 1.
    expected = min(count or items, max(0, items - first))
    where = track.file.path or "no file"
    if track.file.lost or track.file.held:
        raise ValueError("the card did not take all the points, so %s is incomplete; see status" % where)
    if track.points < expected:
        raise ValueError("only %d of %d points came; they are in %s" % (track.points, expected, where))
    return result(DONE, ("points", track.points), ("file", track.file.path))


def _ignore(fix: "Fix") -> None:
    pass


def _untimed(link: "Link", track: _Track) -> "LineHandler":
    """Points that all have the same time would make one epoch, so each is read under a time of its own."""
    decoder = Decoder(track.add, checksums=False, eager=False)

    def on_line(line: bytearray, count: int) -> None:
        link.hear(line, count)
        if line.startswith(b"GGA,", 3):
            fields = bytes(line[:count]).split(b",")
            fields[1] = ("0000%02d" % (track.points % 60)).encode()
            data = b",".join(fields)
            decoder.feed(data, len(data))
            decoder.flush()

    return on_line


def _collect(link: "Link", track: _Track, items: int) -> "Steps[bool]":
    """Until the line falls silent. More points than the log has would be live ones, after a reset."""
    answered = False
    received = link.feed.received
    last_byte = reported = link.port.ticks_ms()
    while link.since(last_byte) < _ENDED_MS + (0 if answered else link.timeout_ms()):
        echo = yield from link.wait(by_fields(lambda fields: answer_of("LOGGET", fields)), 0, False)
        answered = answered or echo is not None or track.points > 0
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
    return answered


def _divert(link: "Link", on_fix: "Callable[[Fix], object]") -> None:
    live, utc = link.receiver.decoder, link.receiver.utc()
    live.flush()
    # A log is from the past, so the box's own not_before would move a true date on by 19 years.
    date = date_of(utc[0] - _ROLLOVER_DAYS + 2) if utc and link.settings.not_before else 0
    not_before = (date // 10000, date // 100 % 100, date % 100) if date else None
    decoder = Decoder(on_fix, not_before=not_before, checksums=link.settings.checksums, eager=False)
    decoder.rmc_ahead = live.rmc_ahead
    decoder.on_line = link.hear
    link.feed.decoder = decoder


def _come_back(driver: Driver, mask: int) -> "Steps[None]":
    if driver.link.feed.decoder is not driver.receiver.decoder:
        yield from _fall_silent(driver)
    yield from driver.ask("NMEA", ["%04X" % mask])


def _fall_silent(driver: Driver) -> "Steps[None]":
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

    _divert(link, _ignore)
    if (yield from subjob(locate(link))) and link.receiver.dialect == "itrax":
        yield from _fall_silent(Driver(link, "itrax"))
    link.feed.decoder = link.receiver.decoder
    link.receiver.memory.pop("replaying", None)
