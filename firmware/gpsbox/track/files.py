"""Chooses the writer's log (the same again, the card's last, or a new one), opens and mends it.

Only the files' tails are read. Each step leaves something that the same steps mend, so a power cut
does no harm. MicroPython cannot shorten a file, so what has to go is overwritten with spaces.
Steps are subjobs, since FAT needs much of a Pico's stack.
"""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import day_of
from gpsbox.datetext import parse_date
from gpsbox.jobs import subjob
from gpsbox.rows import HEADER, MAX_ROW
from gpsbox.storage.numbering import fresh, latest, size_of
from gpsbox.track.writer import SETTLE

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.jobs import Steps
    from gpsbox.track.gpx import GpxWriter
    from gpsbox.track.writer import Writer

GPX_HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<gpx version="1.1" creator="gpsbox" xmlns="http://www.topografix.com/GPX/1/1">\n'
)
GPX_TRACK = "<trk><name>%s</name>\n<trkseg>\n"
_WAYPOINT_ROOM = const(4096)  # blank bytes before the track, which `labels` fills
_LONGEST_HEAD = const(4400)  # a shorter GPX has no point yet

_DENIED = const(13)
_READ_ONLY = const((1, 13, 21, 30))  # error numbers; or a folder
_PIECE = const(256)  # half a sector: FAT writes such pieces in their order
_LINE = const(600)  # two rows
_PROGRESS_LINE = const(96)  # with the closing tags
_SMALL = const(65536)  # a CSV for which a missing GPX is made in full
_LARGEST = const(500000000)  # bytes of a CSV that may go on
_SEGMENT_COLUMN = const(10)
_SEGMENT_WRAP = const(100000000)  # keeps an edited file's number a small int
_COMMAS = const(15)  # in a whole row
_TRACK_NAME_CHARS = const(64)
_ROWS_PER_STEP = const(8)
_MOST_QUEUED = const(3)  # sectors
_SURE_ROUNDS = const(4)  # that an old GPX gets, however many new fixes wait


def prepare(writer: "Writer", new_mount: bool) -> "Steps[None]":
    """Leave the writer with the log for its next row."""
    writer.card.spend(0)
    if new_mount:
        yield from subjob(_take_over(writer))
    if not writer.card.full and writer.needs_new_log():
        if writer.csv and writer.raw:
            writer.raw.rotate()
        yield from subjob(_finish(writer))
        yield None
        yield from subjob(_create(writer))


def _take_over(writer: "Writer") -> "Steps[None]":
    """The card's last log is mended whether or not it goes on."""
    if writer.resumable:
        writer.resumable = yield from subjob(_recognise(writer))
        yield None
    resume = writer.resumable or writer.continuing
    path = writer.path if writer.resumable else latest((writer.card.root or "") + "/logs", ".csv")[1]
    yield None
    if path and (yield from subjob(_open_log(writer, path, resume))) and resume:
        writer.path = path
        writer.resumable = True
    else:
        yield None
        yield from subjob(_finish(writer))
    writer.continuing = False


def _recognise(writer: "Writer") -> "Steps[bool]":
    """Return whether the log is on this card. Rows that a failed sync did store are let go."""
    path, backlog, row = writer.path or "", writer.backlog, writer.out.buf
    size = size_of(path)
    if size < writer.size:
        return False
    if not writer.size:
        return size <= len(HEADER)
    file = writer.csv = open(path, "rb", buffering=0)
    file.seek(writer.fingerprint_at)
    ours: bool = file.read(len(writer.fingerprint)) == writer.fingerprint
    file.seek(writer.size)
    backlog.segment = writer.segment
    while ours and writer.size < size:
        count = backlog.format(row, 0, 0) if backlog.count else MAX_ROW
        text = file.read(count)
        ours = backlog.count > 0 and text == row[: len(text)]
        if not ours or len(text) < count - 1:  # one that lacks only its line end is completed by mending
            break
        writer.fingerprint[:] = row[: len(writer.fingerprint)]
        writer.fingerprint_at = writer.size
        writer.size += len(text)
        writer.segment = backlog.segment
        backlog.release(1)
        if backlog.count % _ROWS_PER_STEP == 0:
            yield None
    writer.close_files()
    return ours


def _finish(writer: "Writer") -> "Steps[None]":
    """Complete the GPX of the open log, unless that would cost new fixes, and close it."""
    gpx, backlog = writer.gpx, writer.backlog
    rounds = 0
    while gpx and gpx.is_behind() and (rounds < _SURE_ROUNDS or backlog.count * 2 < backlog.capacity):
        rounds += 1
        gpx.begin()
        while gpx.add_points():
            yield None
        gpx.finish()
        yield None
        writer.out.file.flush()
        yield None
    writer.close_files()


def _create(writer: "Writer") -> "Steps[None]":
    numbered = fresh(writer.card.root or "", "logs")
    writer.backlog.log_started()
    path = writer.path = numbered + _name(writer)
    writer.size = writer.segment = 0
    writer.resumable = True
    yield None
    writer.csv = open(path, "ab", buffering=0)  # held, so that a failed close is discarded
    writer.csv.close()
    yield None
    if not (yield from subjob(_open_log(writer, path, True))):
        raise OSError(_DENIED)


def _first_dated(writer: "Writer") -> int:
    """Of the records that wait for the new log; 0 if none is."""
    backlog = writer.backlog
    for index in range(backlog.ready()):
        if backlog.starts_log(index):
            break
        if backlog.day(index) >= 0:
            return index
    return 0


def _name(writer: "Writer") -> str:
    """What follows the number in a new log's name. The time is that of a valid fix, never of a clock."""
    buf = writer.out.buf
    date, time = bytes(buf[: writer.backlog.format(buf, 0, _first_dated(writer))]).decode().split(",")[:2]
    when = date + "_" + time[:8].replace(":", "") if date and time else "undated"
    return "_%s_%s.csv" % (when, writer.backlog.log_name)


def _open_log(writer: "Writer", path: str, resume: bool) -> "Steps[bool]":
    """Return whether rows can be added. A file that someone else has changed or locked is left alone."""
    size = size_of(path)
    file = writer.csv = _open(path)
    if not file or size > _LARGEST or not HEADER.startswith(file.read(len(HEADER))):
        return False
    if size < len(HEADER):
        if writer.card.full:
            return False
        size = _write(file, 0, HEADER)
    yield None
    size = yield from subjob(_mend_csv(file, size))
    yield SETTLE  # the writer knows the file as it is on the card
    _read_last_row(writer, file, size)
    yield None
    if writer.gpx:
        yield from subjob(_open_gpx(writer.gpx, file, path[:-4] + ".gpx", resume or size == len(HEADER)))
    return True


def _read_last_row(writer: "Writer", file: "BinaryIO", size: int) -> None:
    file.seek(max(0, size - _LINE))
    cells = file.read(_LINE).rstrip().rpartition(b"\n")[2].split(b",")
    start = max(0, size - _LINE // 2)
    file.seek(start)
    writer.fingerprint[:] = file.read(len(writer.fingerprint))
    writer.fingerprint_at = start
    writer.size = size
    writer.segment = 0
    writer.day = -1
    try:
        writer.segment = int(cells[_SEGMENT_COLUMN].decode()) % _SEGMENT_WRAP
        writer.day = day_of(*parse_date(cells[0].decode()))
    except (ValueError, IndexError):
        pass  # it has no row, or no date


def _mend_csv(file: "BinaryIO", size: int) -> "Steps[int]":
    """Return its size."""
    start = (yield from subjob(_search(file, size, b"\n"))) + 1
    if start < size:
        file.seek(start)
        line = file.read(_LINE).rstrip(b" ")
        if line.endswith(b",") and line.count(b",") >= _COMMAS and not line.count(b'"') % 2:
            return _write(file, size, b"\n")  # the row is whole
        yield from subjob(_blank(file, start, size))
    # A blank line becomes part of the empty last cell of the row before.
    start = max(len(HEADER) - 1, size - _LINE)
    file.seek(start)
    lines = file.read(_LINE).split(b"\n")
    if len(lines) > 3 and not lines[-2].strip():
        _write(file, size - len(lines[-2]) - 2, b" ")
    return size


def _open_gpx(gpx: "GpxWriter", csv: "BinaryIO", path: str, wanted: bool) -> "Steps[None]":
    card = gpx.writer.card
    size = size_of(path)
    if size < 0:
        if not wanted or card.full:
            return
        gpx.file = open(path, "ab", buffering=0)  # held, so that a failed close is discarded
        gpx.file.close()
        yield None
    file = gpx.file = _open(path)
    if not file or not GPX_HEAD.startswith(file.read(len(GPX_HEAD))):
        gpx.close()
        return
    if (yield from subjob(_mend_gpx(gpx, file, size))):
        if _is_row_end(csv, gpx.done, gpx.writer.size):
            return
        gpx.done = gpx.writer.size  # the CSV has been changed; the GPX keeps what it has
        gpx.begin()
    elif size < _LONGEST_HEAD and not card.full:
        gpx.done = len(HEADER) if size >= 0 or gpx.writer.size < _SMALL else gpx.writer.size
        yield from subjob(_start_gpx(gpx, path.rpartition("/")[2][:-4]))
    else:
        gpx.close()
        if not size:  # there was no room for its start; it is made again if the log goes on
            os.remove(path)
        return
    gpx.finish()
    yield None
    file.flush()


def _mend_gpx(gpx: "GpxWriter", file: "BinaryIO", size: int) -> "Steps[bool]":
    """Close the file after its last whole progress comment, and go on from there. Return if it has one."""
    from gpsbox.track.gpx import PROGRESS, TAIL  # not at the top: a box may write no GPX

    at = size
    while True:
        at = yield from subjob(_search(file, at, PROGRESS))
        if at <= 0:
            return False
        file.seek(at)
        line, whole, after = file.read(_PROGRESS_LINE).partition(b"\n")
        words = line[len(PROGRESS) :].split()  # DONE segment SEGMENT -->
        if whole and words[3:] == [b"-->"] and words[0].isdigit() and words[2].isdigit():
            break
    gpx.done = int(words[0].decode())
    gpx.segment = int(words[2].decode())
    gpx.end = at + len(line) + 1
    if not after.startswith(TAIL) or after[len(TAIL) :].strip():
        yield from subjob(_blank(file, gpx.end + len(TAIL), size))
        yield None
        _write(file, gpx.end, TAIL)  # last, since it is the sign that all is well
    return True


def _is_row_end(csv: "BinaryIO", at: int, size: int) -> bool:
    if not len(HEADER) <= at <= size:
        return False
    csv.seek(at - 1)
    return csv.read(1) in (b"\n", b" ")


def _start_gpx(gpx: "GpxWriter", name: str) -> "Steps[None]":
    """All that comes before the first point. `name` is the file's, which a user may have changed."""
    writer = gpx.writer
    gpx.segment = gpx.end = 0
    gpx.begin()
    for at in range(0, _WAYPOINT_ROOM, _PIECE):
        text = b"" if at else GPX_HEAD
        ends_sector = at & _PIECE
        writer.out.add(text + b" " * (_PIECE - 1 - len(text)) + (b"\n" if ends_sector else b" "))
        if writer.card.disk.queued > _MOST_QUEUED:
            yield None
    name = name[:_TRACK_NAME_CHARS]
    name = "".join([char if " " <= char < "{" and char not in "&<>" else "_" for char in name])
    writer.out.add((GPX_TRACK % name).encode())


def _open(path: str) -> "BinaryIO | None":
    try:
        file: BinaryIO = open(path, "r+b", buffering=0)
        return file
    except OSError as error:
        if error.args[0] not in _READ_ONLY:
            raise
    return None


def _write(file: "BinaryIO", at: int, text: bytes) -> int:
    file.seek(at)
    file.write(text)
    file.flush()
    return at + len(text)


def _blank(file: "BinaryIO", start: int, end: int) -> "Steps[None]":
    """Spaces, and a line end."""
    for at in range(start, end, _PIECE):
        file.seek(at)
        file.write(b" " * _PIECE if at + _PIECE < end else b" " * (end - at - 1) + b"\n")
        yield None
    file.flush()


def _search(file: "BinaryIO", end: int, text: bytes) -> "Steps[int]":
    """Where `text` last starts before `end`, or -1."""
    while end > 0:
        start = max(0, end - _LINE)
        file.seek(start)
        at = file.read(end - start + len(text) - 1).rfind(text)
        if at >= 0:
            return start + at
        end = start
        yield None
    return -1
