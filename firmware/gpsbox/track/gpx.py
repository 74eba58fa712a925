"""The pieces of a GPX 1.1 file, which is, in this order:

    HEAD
    waypoint(fix, name), for each
    track(name)
    write_point(buf, fix), for each, with NEW_SEGMENT between segments
    TAIL

A `fix` is what `gpsbox.track.rows` says. A name is plain UTF-8, and is made safe here.
GPX is always in WGS84: leave out a position on any other datum.
"""

from gpsbox.compat import TYPE_CHECKING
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
    return _line_of(fix).point(buf, 0, notes(name, lost))


def waypoint(fix: "Any", name: bytes) -> bytes:
    return waypoint_of_line(_line_of(fix), name)


def waypoint_of_line(line: points.Line, name: bytes) -> bytes:
    buf = bytearray(MAX_POINT)
    return b"<wpt " + bytes(buf[: line.place(buf, 0)]) + notes(name, 0) + b"</wpt>\n"


def notes(name: bytes, lost: int) -> bytes:
    text = b"<name>" + labels.xml(name) + b"</name>" if name else b""
    return text + ("<cmt>fixes lost before this one: %d</cmt>" % lost).encode() if lost else text


def _line_of(fix: "Any") -> points.Line:
    line = points.Line(rows.MAX_ROW)
    points.split(line.text, 0, rows.write_row(line.text, fix), line.cells)
    return line
