"""Opens a log's files, and mends what a power cut has left. Only their tails are read.

Each step leaves something that the same steps mend, so a cut in the middle does no harm.
MicroPython cannot shorten a file, so what has to go is overwritten with spaces.
"""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import day_of, parse_date
from gpsbox.modules import load
from gpsbox.storage.numbering import size_of
from gpsbox.track import gpx
from gpsbox.track.records import HEADER

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.track.mirror import Mirror
    from gpsbox.track.writer import Job, Writer

_SETTLE = const(True)  # see Job
_READ_ONLY = const((1, 13, 21, 30))  # error numbers; or a folder
_PIECE = const(256)  # less than a sector: FAT writes such pieces in their order
_LINE = const(600)  # two rows
_SMALL = const(65536)  # a CSV for which a missing GPX is made in full
_GPX_HEAD = const(4400)
_LARGEST = const(500000000)
_SEGMENT = const(10)
_COMMAS = const(15)


def open_log(writer: "Writer", path: str, resume: bool) -> "Job":
    """Return whether rows can be added. A file that someone else has changed or locked is left alone."""
    size = size_of(path)
    file = writer.csv = _open(path)
    if not file or size > _LARGEST or not HEADER.startswith(file.read(len(HEADER))):
        return False
    if size < len(HEADER):
        if writer.card.full:
            return False
        size = _write(file, 0, HEADER)
    size = yield _mend_csv(file, size)
    yield _SETTLE  # the writer knows the file as it is on the card
    file.seek(max(0, size - _LINE))
    cells = file.read(_LINE).rstrip().rpartition(b"\n")[2].split(b",")
    print_at = max(0, size - _LINE // 2)
    file.seek(print_at)
    writer.print[:] = file.read(len(writer.print))
    writer.size, writer.print_at, writer.segment, writer.day = size, print_at, 0, -1
    try:
        writer.segment = int(cells[_SEGMENT].decode()) % 100000000
        writer.day = day_of(*parse_date(cells[0].decode()))
    except (ValueError, IndexError):
        pass  # it has no row, or no date
    yield
    if writer.mirror:
        yield _open_gpx(writer.mirror, path[:-4] + ".gpx", resume or size == len(HEADER))
    return True


def _mend_csv(file: "Any", size: int) -> "Job":
    """Return its size."""
    start = (yield _search(file, size, b"\n")) + 1
    if start < size:
        file.seek(start)
        line = file.read(_LINE).rstrip(b" ")
        if line.endswith(b",") and line.count(b",") >= _COMMAS and not line.count(b'"') % 2:
            return _write(file, size, b"\n")  # the row is whole
        yield _blank(file, start, size)
    # A blank line becomes part of the empty last cell of the row before.
    start = max(len(HEADER) - 1, size - _LINE)
    file.seek(start)
    lines = file.read(_LINE).split(b"\n")
    if len(lines) > 3 and not lines[-2].strip():
        _write(file, size - len(lines[-2]) - 2, b" ")
    return size


def _open_gpx(mirror: "Mirror", path: str, wanted: bool) -> "Job":
    writer = mirror.writer
    progress, tail = load("gpsbox.track.mirror").PROGRESS, load("gpsbox.track.mirror").TAIL
    size = size_of(path)
    if size < 0:
        if not wanted or writer.card.full:
            return
        mirror.file = open(path, "ab")  # held, so that a failed close is discarded
        mirror.file.close()
        yield
    file = mirror.file = _open(path)
    ours = file and gpx.HEAD.startswith(file.read(len(gpx.HEAD)))
    at = size if ours else -1
    words: list[bytes] = []
    while at > 0 and not (
        len(words) == 4 and words[0].isdigit() and words[2].isdigit() and words[3] == b"-->"
    ):
        at = yield _search(file, at, progress)
        file.seek(max(at, 0))
        line, found, after = file.read(96).partition(b"\n")
        words = line[len(progress) :].split() if found else []
    if at > 0:
        mirror.done, mirror.segment, mirror.end = (
            int(words[0].decode()),
            int(words[2].decode()),
            at + len(line) + 1,
        )
        if not after.startswith(tail) or after[len(tail) :].strip():
            yield _blank(file, mirror.end + len(tail), size)
            _write(file, mirror.end, tail)  # last, since it is the sign that all is well
        writer.csv.seek(max(0, min(mirror.done, writer.size) - 1))
        if len(HEADER) <= mirror.done <= writer.size and writer.csv.read(1) in (b"\n", b" "):
            return
        mirror.done = writer.size  # the CSV has been changed; the GPX keeps what it has
        mirror.begin()
    elif ours and size < _GPX_HEAD and not writer.card.full:
        mirror.done = len(HEADER) if size >= 0 or writer.size < _SMALL else writer.size
        mirror.segment = mirror.end = 0
        mirror.begin()
        for piece in gpx.head(path.rpartition("/")[2][:-4]):
            writer.out.add(piece)
            if writer.card.disk.queued > 3:
                yield
    else:
        writer.card.discard(file)
        mirror.file = None
        if ours and not size:  # there was no room for its start; it is made again if the log goes on
            os.remove(path)
        return
    mirror.finish()
    yield
    file.flush()


def _open(path: str) -> "Any":
    try:
        return open(path, "r+b", buffering=0)
    except OSError as error:
        if error.args[0] not in _READ_ONLY:
            raise
    return None


def _write(file: "Any", at: int, text: bytes) -> int:
    file.seek(at)
    file.write(text)
    file.flush()
    return at + len(text)


def _blank(file: "Any", start: int, end: int) -> "Job":
    """Spaces, and a line end."""
    for at in range(start, end, _PIECE):
        file.seek(at)
        file.write(b" " * _PIECE if at + _PIECE < end else b" " * (end - at - 1) + b"\n")
        yield
    file.flush()


def _search(file: "Any", end: int, text: bytes) -> "Job":
    """Where `text` last starts before `end`, or -1."""
    while end > 0:
        start = max(0, end - _LINE)
        file.seek(start)
        at = file.read(end - start + len(text) - 1).rfind(text)
        if at >= 0:
            return int(start + at)
        end = start
        yield
    return -1
