"""GPX track points, made from the text of CSV rows, so that a GPX can always be made good from its CSV."""

from gpsbox.compat import const, micropython, ptr8, ptr32, words
from gpsbox.storage.buffers import copy

NEW_SEGMENT = b"</trkseg>\n<trkseg>\n"
TAIL = b"</trkseg>\n</trk>\n</gpx>\n"
MAX_POINT = const(768)

# Columns. cells[column] is where that cell starts; cells[WHOLE] is whether the line is one of our rows.
_TIME = const(1)
SEGMENT = const(10)
LOST = const(11)
FRAME = const(12)
NAME = const(14)
WHOLE = const(15)
CELLS = const(16)
_LONGEST = const(200)  # bytes before the name

# In a template, a byte below 16 stands for that column's cell; and 16 more says that,
# if the cell is empty, all up to the next | is left out.
_PLACE = b'lat="\x02" lon="\x03">\x14<ele>\x04</ele>|\x10\x11<time>\x00T\x01Z</time>|'
_QUALITY = b"\x17<fix>\x07</fix>|\x18<sat>\x08</sat>|\x19<hdop>\x09</hdop>|</trkpt>"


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
            cells[WHOLE] = 1 if column == NAME else 0
            return at
        if column < NAME:
            if byte == 44:
                column += 1
                cells[column] = at
            elif byte < 32 or byte > 122 or byte == 34 or byte == 38 or byte == 60 or at > limit:
                column = CELLS  # not ours, and not safe in XML
    return 0


@micropython.viper
def _expand(buf: ptr8, at: int, row: ptr8, cells: ptr32, template: ptr8, count: int) -> int:
    skipping = 0
    for index in range(count):
        byte = template[index]
        if byte == 124:
            skipping = 0
        elif skipping:
            continue
        elif byte > 31:
            buf[at] = byte
            at += 1
        else:
            start = cells[byte & 15]
            end = cells[(byte & 15) + 1] - 1
            if byte > 15:
                skipping = 1 if start == end else 0
            while byte < 16 and start < end:
                buf[at] = row[start]
                at += 1
                start += 1
    return at


class Line:
    """A row in `text`, whose `cells` have been found with `split`."""

    def __init__(self, size: int) -> None:
        self.text = bytearray(size)
        self.cells = words(CELLS)

    def place(self, buf: bytearray, at: int) -> int:
        """What follows the tag's name, in a track point and in a waypoint."""
        if self.text[self.cells[_TIME] + 6] == 54 and self.cells[_TIME + 1] - self.cells[_TIME] == 13:
            copy(self.text, self.cells[_TIME] + 6, b"59.999", 0, 6)  # XML's times have no second 60
        return _expand(buf, at, self.text, self.cells, _PLACE, len(_PLACE))  # type: ignore[arg-type]

    def point(self, buf: bytearray, at: int, notes: bytes) -> int:
        """Write the point at `at`, and return its end. `notes` is XML that goes after the time."""
        at = self.place(buf, copy(buf, at, b"<trkpt ", 0, 7))
        at = copy(buf, at, notes, 0, len(notes))
        at = _expand(buf, at, self.text, self.cells, _QUALITY, len(_QUALITY))  # type: ignore[arg-type]
        buf[at] = 10
        return at + 1
