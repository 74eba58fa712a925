"""Keeps a log's GPX up with its CSV, from the rows that are synced. Mending is the same work.

A point is made from the text of its row, so a GPX can always be made good from its CSV.
The file's start is written by `files`, and its waypoints by `labels`.
"""

from gpsbox.buffers import put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32, words
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from array import array
    from typing import BinaryIO

    from gpsbox.track.writer import Writer

NEW_SEGMENT = b"</trkseg>\n<trkseg>\n"
PROGRESS = b"<!-- csv "
TAIL = b"</trkseg>\n</trk>\n</gpx>\n"

# A point's two halves, between which go its name and comment. The letters A to J stand for the row's cells,
# as in a spreadsheet. After ?, a letter says that all up to the next | is left out if its cell is empty.
PLACE = b'<trkpt lat="C" lon="D">?E<ele>E</ele>|?A?B<time>ATBZ</time>|'
QUALITY = b"?H<fix>H</fix>|?I<sat>I</sat>|?J<hdop>J</hdop>|</trkpt>\n"

# Columns. cells[column] is where that cell starts; cells[_IS_ROW] is whether the line is one of our rows.
_TIME = const(1)
_LAT = const(2)
_LON = const(3)
_SEGMENT = const(10)
_LOST = const(11)
_FRAME = const(12)
_NAME = const(14)
_IS_ROW = const(15)
_CELLS = const(16)

_LINE_END = const(10)
_SPACE = const(32)
_QUOTE = const(34)
_AMPERSAND = const(38)
_COMMA = const(44)
_SIX = const(54)
_LESS_THAN = const(60)
_QUESTION_MARK = const(63)
_A = const(65)
_J = const(74)
_SMALL_Z = const(122)
_BAR = const(124)

_TIME_CELL = const(13)  # "23:59:60.000,"
_SECONDS = const(6)  # their place in it
_LONGEST = const(200)  # bytes before the name
_HALF_POINT = const(288)
_WINDOW = const(384)  # more than a row; the points of its rows fill two sectors at most
_ROUND = const(8192)  # bytes of CSV, after which the CSV has its turn again
_IO_ERROR = const(5)


@micropython.viper
def split(text: ptr8, at: int, end: int, cells: ptr32) -> int:
    """Find the cells of the line at `at`. Return where the next one starts, or 0 if this one has no end."""
    cells[0] = at
    column = 0
    limit = at + _LONGEST
    while at < end:
        byte = text[at]
        at += 1
        if byte == _LINE_END:
            cells[_IS_ROW] = 1 if column == _NAME else 0
            return at
        if column < _NAME:
            if byte == _COMMA:
                column += 1
                cells[column] = at
            elif byte < _SPACE or byte > _SMALL_Z or at > limit:
                column = _CELLS  # not ours
            elif byte == _QUOTE or byte == _AMPERSAND or byte == _LESS_THAN:
                column = _CELLS  # not safe in XML
    return 0


@micropython.viper
def _expand(buf: ptr8, at: int, template: ptr8, count: int, text: ptr8, cells: ptr32) -> int:
    index = 0
    while index < count:
        byte = template[index]
        index += 1
        if byte == _QUESTION_MARK:
            column = template[index] - _A
            index += 1
            if cells[column] + 1 == cells[column + 1]:
                while template[index] != _BAR:
                    index += 1
        elif byte >= _A and byte <= _J:
            start = cells[byte - _A]
            while text[start] != _COMMA:
                buf[at] = text[start]
                at += 1
                start += 1
        elif byte != _BAR:
            buf[at] = byte
            at += 1
    return at


def expand(buf: bytearray, at: int, template: bytes, text: bytearray, cells: "array[int]") -> int:
    """Write half a point at `at`, from a row that has been `split`. Return its end."""
    time = cells[_TIME]
    if text[time + _SECONDS] == _SIX and cells[_TIME + 1] - time == _TIME_CELL:
        put_text(text, time + _SECONDS, b"59.999")  # XML's times have no second 60
    if text.startswith(b"180", cells[_LON]):  # GPX's longitudes stop short of 180, and -180 is the same
        template = template.replace(b"D", b"-D")
    return _expand(buf, at, template, len(template), text, cells)  # type: ignore[arg-type]


class GpxWriter:
    """A round is `begin`, `add_points` until it returns False, `finish`, and a flush of the file."""

    def __init__(self, writer: "Writer") -> None:
        self.writer = writer
        self.file: BinaryIO | None = None
        self.done = 0  # bytes of the CSV
        self._goal = 0  # for `done`, in this round
        self.segment = 0
        self.end = 0  # where the closing tags start
        self.text = bytearray(_WINDOW)
        self.count = 0  # bytes of `text` that the writer has filled in, from `done` on
        self.cells = words(_CELLS)  # of the row in hand

    def close(self) -> None:
        self.writer.card.discard(self.file)
        self.file = None
        self.count = 0

    def is_behind(self) -> bool:
        return self.done < self.writer.size and self.file is not None and not self.writer.card.full

    def begin(self) -> None:
        assert self.file
        self._goal = min(self.writer.size, self.done + _ROUND)
        self.writer.out.begin(self.file, self.end)

    def add_points(self) -> bool:
        """Take a few rows. Return whether this round has more."""
        writer, text, cells = self.writer, self.text, self.cells
        count, self.count = self.count, 0
        if not count and writer.csv:
            writer.csv.seek(self.done)
            count = min(writer.csv.readinto(text) or 0, writer.size - self.done)
        if not count:
            raise OSError(_IO_ERROR)
        start, end = 0, split(text, 0, count, cells)
        if not end and text[count - 1] == _SPACE:
            text[count - 1] = _LINE_END  # a row's padding runs on; the rest will pass for a blank line
            end = split(text, 0, count, cells)
        while end:
            if cells[_IS_ROW] and text[cells[_LAT]] != _COMMA and text[cells[_LON]] != _COMMA:
                self._add_point(end)
            start, end = end, split(text, end, count, cells)
        self.done += start or count  # a line that long is no row
        return self.done < self._goal

    def finish(self) -> None:
        """Say how far this is, and close the tags."""
        out = self.writer.out
        out.add(PROGRESS)
        out.make_room(64)
        out.count = put_number(out.buf, out.count, self.done, 1, _SPACE)
        out.add(b"segment ")
        out.count = put_number(out.buf, out.count, self.segment, 1, _SPACE)
        out.add(b"-->\n")
        start, self.end = self.end, out.position + out.count
        out.add(TAIL)
        out.write()
        self.writer.card.spend(self.end - start)

    def _add_point(self, end: int) -> None:
        text, cells = self.text, self.cells
        in_wgs84 = text[cells[_FRAME]] == _COMMA
        self._enter_segment(in_wgs84)
        if in_wgs84:
            self._add(PLACE)
            if text[cells[_NAME]] != _COMMA or text[cells[_LOST]] != _COMMA:
                self._add_notes(end)
            self._add(QUALITY)

    def _enter_segment(self, in_wgs84: bool) -> None:
        segment = 0
        for at in range(self.cells[_SEGMENT], self.cells[_SEGMENT + 1] - 1):
            segment = segment % 100000000 * 10 + (self.text[at] & 15)
        if segment != self.segment:
            if self.segment:
                self.writer.out.add(NEW_SEGMENT)
            if not in_wgs84:
                self.writer.out.add(b"<!-- This segment is not in WGS84. It is only in the CSV. -->\n")
            self.segment = segment

    def _add_notes(self, end: int) -> None:
        with Scope():
            from gpsbox import labels

            labels.add_to_gpx(self, end)

    def _add(self, template: bytes) -> None:
        out = self.writer.out
        out.make_room(_HALF_POINT)
        out.count = expand(out.buf, out.count, template, self.text, self.cells)
