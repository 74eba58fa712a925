"""The pieces of a GPX 1.1 file, which is, in this order:

    HEAD
    waypoint(fix, name), for each
    track(name)
    write_point(buf, fix), for each, with NEW_SEGMENT between segments
    TAIL

A `fix` is what `gpsbox.track.rows` says. A name is plain UTF-8, and is made safe here.
GPX is always in WGS84: leave out a position on any other datum.
"""

from gpsbox.compat import TYPE_CHECKING, words
from gpsbox.track import labels, points, rows

if TYPE_CHECKING:
    from typing import Any

HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<gpx version="1.1" creator="gpsbox" xmlns="http://www.topografix.com/GPX/1/1">\n'
)
NEW_SEGMENT = points.NEW_SEGMENT
TAIL = points.TAIL
MAX_POINT = points.MAX_POINT


def track(name: bytes) -> bytes:
    return b"<trk><name>" + labels.xml(name) + b"</name>\n<trkseg>\n"


def write_point(buf: bytearray, fix: "Any", name: bytes = b"", lost: int = 0) -> int:
    """Write a track point and a line end at the start of `buf`, of MAX_POINT bytes. Return the length."""
    if len(buf) < MAX_POINT:
        raise ValueError("a point needs a buffer of MAX_POINT bytes")
    row, cells = _row_of(fix)
    return points.point(buf, 0, row, cells, notes(name, lost))


def waypoint(fix: "Any", name: bytes) -> bytes:
    row, cells = _row_of(fix)
    return waypoint_of_row(row, cells, name)


def waypoint_of_row(row: bytearray, cells: "Any", name: bytes) -> bytes:
    buf = bytearray(MAX_POINT)
    return bytes(buf[: points.place(buf, 0, row, cells, b'<wpt lat="')]) + notes(name, 0) + b"</wpt>\n"


def notes(name: bytes, lost: int) -> bytes:
    text = b"<name>" + labels.xml(name) + b"</name>" if name else b""
    return text + ("<cmt>fixes lost before this one: %d</cmt>" % lost).encode() if lost else text


def _row_of(fix: "Any") -> "tuple[bytearray, Any]":
    row, cells = bytearray(rows.MAX_ROW), words(points.CELLS)
    points.split(row, 0, rows.write_row(row, fix), cells)
    return row, cells
