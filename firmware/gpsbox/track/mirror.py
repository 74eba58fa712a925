"""Keeps a log's GPX up with its CSV, by reading the synced rows back. Mending is the same work."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.track import points
from gpsbox.track.points import FRAME, LOST, NAME, SEGMENT, WHOLE, split
from gpsbox.track.rows import digits

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.track.writer import Writer

PROGRESS = b"<!-- csv "
_WINDOW = const(640)
_ROUND = const(8192)  # bytes of CSV, after which the CSV has its turn again
_PLAIN_POINT = const(384)
_IO_ERROR = const(5)
_COMMA = const(44)
_LAT = const(2)
_LON = const(3)


class Mirror:
    def __init__(self, writer: "Writer") -> None:
        self.file: Any = None
        self.done = 0  # bytes of the CSV
        self.segment = 0
        self.end = 0  # where the closing tags start
        self.line = points.Line(_WINDOW)
        self.writer = writer
        self._goal = 0

    def is_behind(self) -> bool:
        return self.done < self.writer.size and self.file is not None and not self.writer.card.full

    def begin(self) -> None:
        self._goal = min(self.writer.size, self.done + _ROUND)
        self.writer.out.begin(self.file, self.end)

    def add(self) -> bool:
        """Take a few rows. Return whether this round has more."""
        writer, text, cells = self.writer, self.line.text, self.line.cells
        writer.csv.seek(self.done)
        count = min(writer.csv.readinto(text), writer.size - self.done)
        if not count:
            raise OSError(_IO_ERROR)
        start, end = 0, split(text, 0, count, cells)
        while end:
            if cells[WHOLE] and cells[_LAT] + 1 < cells[_LON] < cells[_LON + 1] - 1:
                self._add_row(end)
            start, end = end, split(text, end, count, cells)
        self.done += start or count  # a line that long is no row
        return self.done < self._goal

    def finish(self) -> None:
        """Say how far this is, and close the tags. The caller flushes."""
        out = self.writer.out
        out.add(PROGRESS)
        out.make_room(64)
        out.count = digits(out.buf, out.count, self.done, 1, 32)
        out.add(b"segment ")
        out.count = digits(out.buf, out.count, self.segment, 1, 32)
        out.add(b"-->\n")
        start, self.end = self.end, out.position + out.count
        out.add(points.TAIL)
        out.write()
        self.writer.card.spend(self.end - start)

    def _add_row(self, end: int) -> None:
        text, cells = self.line.text, self.line.cells
        other_datum = text[cells[FRAME]] != _COMMA
        self._enter(self._number(cells[SEGMENT]), other_datum)
        if other_datum:
            return
        if text[cells[NAME]] == _COMMA and text[cells[LOST]] == _COMMA:
            self._add_point(b"")
        else:
            self._add_point(load("gpsbox.track.notes").take(self, end))
            self.writer.rest()

    def _number(self, at: int) -> int:
        number, text = 0, self.line.text
        while text[at] != _COMMA:
            number = number % 100000000 * 10 + (text[at] & 15)
            at += 1
        return number

    def _enter(self, segment: int, other_datum: bool) -> None:
        if segment != self.segment:
            if self.segment:
                self.writer.out.add(points.NEW_SEGMENT)
            if other_datum:
                self.writer.out.add(b"<!-- This segment is not in WGS84. It is only in the CSV. -->\n")
            self.segment = segment

    def _add_point(self, notes: bytes) -> None:
        out = self.writer.out
        out.make_room(_PLAIN_POINT + len(notes))
        out.count = self.line.point(out.buf, out.count, notes)
