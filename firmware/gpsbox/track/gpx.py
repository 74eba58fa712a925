"""The start of a GPX 1.1 file: HEAD, the waypoints, then the track. `gpsbox.track.mirror` has the rest."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<gpx version="1.1" creator="gpsbox" xmlns="http://www.topografix.com/GPX/1/1">\n'
)
TRACK = "<trk><name>%s</name>\n<trkseg>\n"
ROOM = const(4096)  # GPX wants waypoints before the track, so a log keeps this much of its start blank
_PIECE = const(256)  # half a sector


def head(name: str) -> "Any":
    """A log's GPX up to its first point, in pieces. `name` is the file's, which a user may have changed."""
    for at in range(0, ROOM, _PIECE):
        text = b"" if at else HEAD
        yield text + b" " * (_PIECE - 1 - len(text)) + (b"\n" if at & _PIECE else b" ")
    yield (
        TRACK % "".join([char if " " <= char < "{" and char not in "&<>" else "_" for char in name[:64]])
    ).encode()
