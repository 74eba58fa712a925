"""GPX track points, made from the text of CSV rows, so that a GPX can always be made good from its CSV."""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
from gpsbox.storage.buffers import copy

if TYPE_CHECKING:
    from typing import Any

NEW_SEGMENT = b"</trkseg>\n<trkseg>\n"
TAIL = b"</trkseg>\n</trk>\n</gpx>\n"
MAX_POINT = const(768)

# Columns. cells[column] is where that cell starts; cells[WHOLE] is whether the line is one of our rows.
_DATE = const(0)
_TIME = const(1)
_LAT = const(2)
_LON = const(3)
_ALT = const(4)
SEGMENT = const(10)
LOST = const(11)
FRAME = const(12)
NAME = const(14)
WHOLE = const(15)
CELLS = const(16)
_LONGEST = const(200)  # bytes before the name

_QUALITY = ((7, b"<fix>", b"</fix>"), (8, b"<sat>", b"</sat>"), (9, b"<hdop>", b"</hdop>"))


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


def _cell(
    buf: bytearray, at: int, row: bytearray, cells: "Any", column: int, before: bytes, after: bytes
) -> int:
    start, end = cells[column], cells[column + 1] - 1
    if start < end:
        at = copy(buf, copy(buf, at, before, 0, len(before)), row, start, end)
        at = copy(buf, at, after, 0, len(after))
    return at


def place(buf: bytearray, at: int, row: bytearray, cells: "Any", opening: bytes) -> int:
    """What a track point and a waypoint both start with."""
    at = _cell(buf, at, row, cells, _LAT, opening, b'" ')
    at = _cell(buf, at, row, cells, _LON, b'lon="', b'">')
    at = _cell(buf, at, row, cells, _ALT, b"<ele>", b"</ele>")
    if cells[_LAT] - cells[_DATE] == 24:  # both the date and the time are there
        at = _cell(buf, at, row, cells, _DATE, b"<time>", b"T")
        at = _cell(buf, at, row, cells, _TIME, b"", b"Z</time>")
        if buf[at - 14] == 54:  # XML's times have no second 60
            copy(buf, at - 14, b"59.999", 0, 6)
    return at


def point(buf: bytearray, at: int, row: bytearray, cells: "Any", notes: bytes) -> int:
    """Write the point at `at`, and return its end. `notes` is XML that goes after the time."""
    at = copy(buf, place(buf, at, row, cells, b'<trkpt lat="'), notes, 0, len(notes))
    for column, before, after in _QUALITY:
        at = _cell(buf, at, row, cells, column, before, after)
    return copy(buf, at, b"</trkpt>\n", 0, 9)
