"""Keeps a log's GPX up with its CSV, from the rows that are synced. Mending is the same work.

A point is made from the text of its row, so a GPX can always be made good from its CSV.
"""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32, words
from gpsbox.modules import load
from gpsbox.storage.buffers import copy
from gpsbox.track.records import digits

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.track.writer import Writer

NEW_SEGMENT = b"</trkseg>\n<trkseg>\n"
PROGRESS = b"<!-- csv "
TAIL = b"</trkseg>\n</trk>\n</gpx>\n"

# A point's two halves, between which go its name and comment. A byte from 0x80 on stands for that
# column's cell; one from 0x90 on says that, if the cell is empty, all up to the next | is left out.
PLACE = b'<trkpt lat="\x82" lon="\x83">\x94<ele>\x84</ele>|\x90\x91<time>\x80T\x81Z</time>|'
QUALITY = b"\x97<fix>\x87</fix>|\x98<sat>\x88</sat>|\x99<hdop>\x89</hdop>|</trkpt>\n"

# Columns. cells[column] is where that cell starts; cells[_WHOLE] is whether the line is one of our rows.
_TIME = const(1)
_LAT = const(2)
_LON = const(3)
_SEGMENT = const(10)
_LOST = const(11)
_FRAME = const(12)
_NAME = const(14)
_WHOLE = const(15)
_CELLS = const(16)

_LONGEST = const(200)  # bytes before the name
_HALF_POINT = const(288)
_WINDOW = const(384)  # more than a row; the points of its rows fill two sectors at most
_ROUND = const(8192)  # bytes of CSV, after which the CSV has its turn again
_IO_ERROR = const(5)
_COMMA = const(44)


@micropython.viper
def split(text: ptr8, at: int, end: int, cells: ptr32) -> int:
    """Find the cells of the line at `at`. Return where the next one starts, or 0 if this one has no end."""
    cells[0] = at
    column = 0
    limit = at + _LONGEST
    while at < end:
        byte = text[at]
        at += 1
        if byte == 10:
            cells[_WHOLE] = 1 if column == _NAME else 0
            return at
        if column < _NAME:
            if byte == 44:
                column += 1
                cells[column] = at
            elif byte < 32 or byte > 122 or byte == 34 or byte == 38 or byte == 60 or at > limit:
                column = _CELLS  # not ours, and not safe in XML
    return 0


@micropython.viper
def _expand(buf: ptr8, at: int, template: ptr8, count: int, text: ptr8, cells: ptr32) -> int:
    skipping = index = 0
    while index < count:
        byte = template[index]
        index += 1
        if byte == 124:
            skipping = 0
        elif skipping:
            continue
        elif byte < 0x80:
            buf[at] = byte
            at += 1
        else:
            start = cells[byte & 15]
            end = cells[(byte & 15) + 1] - 1
            if byte >= 0x90:
                skipping = 1 if start == end else 0
                continue
            while start < end:
                buf[at] = text[start]
                at += 1
                start += 1
    return at


def expand(buf: bytearray, at: int, template: bytes, text: bytearray, cells: "Any") -> int:
    """Write half a point at `at`, from a row that has been `split`. Return its end."""
    if text[cells[_TIME] + 6] == 54 and cells[_TIME + 1] - cells[_TIME] == 13:
        copy(text, cells[_TIME] + 6, b"59.999", 0, 6)  # XML's times have no second 60
    if text.startswith(b"180", cells[_LON]):  # GPX's longitudes stop short of 180, and -180 is the same
        template = template.replace(b'lon="', b'lon="-')
    return _expand(buf, at, template, len(template), text, cells)  # type: ignore[arg-type]


class Mirror:
    def __init__(self, writer: "Writer") -> None:
        self.file: Any = None
        self.done = 0  # bytes of the CSV
        self.segment = 0
        self.end = 0  # where the closing tags start
        self.text = bytearray(_WINDOW)
        self.count = 0  # bytes of `text` that the writer has filled in, from `done` on
        self.cells = words(_CELLS)  # of the row in hand
        self.writer = writer
        self.goal = 0  # for `done`, in this round

    def is_behind(self) -> bool:
        return self.done < self.writer.size and self.file is not None and not self.writer.card.full

    def begin(self) -> None:
        self.goal = min(self.writer.size, self.done + _ROUND)
        self.writer.out.begin(self.file, self.end)

    def add(self) -> bool:
        """Take a few rows. Return whether this round has more."""
        writer, text, cells = self.writer, self.text, self.cells
        count, self.count = self.count, 0
        if not count:
            writer.csv.seek(self.done)
            count = min(writer.csv.readinto(text), writer.size - self.done)
        if not count:
            raise OSError(_IO_ERROR)
        start, end = 0, split(text, 0, count, cells)
        if not end and text[count - 1] == 32:  # a row's padding runs on; the rest will pass for a blank line
            text[count - 1] = 10
            end = split(text, 0, count, cells)
        while end:
            if cells[_WHOLE] and cells[_LAT] + 1 < cells[_LON] < cells[_LON + 1] - 1:
                self._take(end)
            start, end = end, split(text, end, count, cells)
        self.done += start or count  # a line that long is no row
        return self.done < self.goal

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
        out.add(TAIL)
        out.write()
        self.writer.card.spend(self.end - start)

    def _take(self, end: int) -> None:
        text, cells = self.text, self.cells
        self._enter()
        if text[cells[_FRAME]] == _COMMA:
            self._add(PLACE)
            if text[cells[_NAME]] != _COMMA or text[cells[_LOST]] != _COMMA:
                self.writer.out.add(load("gpsbox.track.notes").take(self, end))
                self.writer.rest()
            self._add(QUALITY)

    def _enter(self) -> None:
        """The segment of the row in hand."""
        segment, at = 0, self.cells[_SEGMENT]
        while self.text[at] != _COMMA:
            segment = segment % 100000000 * 10 + (self.text[at] & 15)
            at += 1
        if segment != self.segment:
            if self.segment:
                self.writer.out.add(NEW_SEGMENT)
            if self.text[self.cells[_FRAME]] != _COMMA:
                self.writer.out.add(b"<!-- This segment is not in WGS84. It is only in the CSV. -->\n")
            self.segment = segment

    def _add(self, template: bytes) -> None:
        out = self.writer.out
        out.make_room(_HALF_POINT)
        out.count = expand(out.buf, out.count, template, self.text, self.cells)
