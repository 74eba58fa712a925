"""Writes the log that an iTrax replays to a file on the card."""

from gpsbox import rows
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.nmea import Decoder
from gpsbox.receivers.fields import Ordered, by_fields
from gpsbox.receivers.itrax_logs import ENDED_MS, divert, ignore, new_decoder
from gpsbox.storage.appendlog import AppendLog

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix, LineHandler
    from gpsbox.receivers.link import Link

_BUFFER = const(2048)  # about the rows that a full UART buffer makes
_SLOW_BAUD = const(19200)  # up to here half of that lasts as long, and a small board may have no more
_MOST_REPLIES = const(4)
_PROGRESS_MS = const(10000)
# Per cell of a row, the lowest level that stores it. Below that the receiver sends zeros.
_LEVELS = (2, 2, 1, 1, 3, 5, 5, 4, 4, 4)
_LEVEL_WITH_QUALITY = const(4)  # of the fix; below it, the sentences have to be mended
# Per sentence, the fields that may deny a fix, what they then hold, and what claims one.
_DENIALS = {b"GGA": ((6, b"0", b"1"),), b"RMC": ((2, b"V", b"A"), (12, b"N", b"A"))}


class _Track:
    def __init__(self, link: "Link", level: int) -> None:
        self.points = 0
        size = _BUFFER if link.feed.baud > _SLOW_BAUD else _BUFFER // 2
        self.file = AppendLog(link.receiver.card, "logs/receiver", ".csv", rows.HEADER, size)
        self._level = level
        self._datum = link.receiver.datum
        self._row = bytearray(rows.MAX_ROW)

    def add(self, fix: "Fix") -> None:
        if fix.lat_e7 is not None and fix.valid:
            try:
                self._write(fix)
            except MemoryError:
                pass  # the count of points will tell

    def _write(self, fix: "Fix") -> None:
        cells = bytes(self._row[: rows.write_row(self._row, fix, datum=self._datum)]).split(b",")
        known = [cell if level <= self._level else b"" for cell, level in zip(cells, _LEVELS)]
        row = b",".join(known + cells[len(_LEVELS) :])
        self.file.write(row, len(row))
        self.points += 1


def record(
    link: "Link", command: bytes, items: int, level: int, replies: "list[list[str]]"
) -> "Steps[tuple[int, str | None, bool]]":
    """Return the points that came, their file, and whether the card took them all."""
    track = _Track(link, level)
    mended = new_decoder(link, track.add, False) if level < _LEVEL_WITH_QUALITY else None
    try:
        yield None
        divert(link)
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
            decoder.on_line, decoder.on_fix = link.hear, ignore  # which lets go of the track
        track.file.close()
    return track.points, track.file.path, not (track.file.lost or track.file.held)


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
    while link.since(last_byte) < ENDED_MS + (0 if replies or track.points else link.timeout_ms()):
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
