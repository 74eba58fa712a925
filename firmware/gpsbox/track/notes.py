"""The rare rows of a log, on their way into its GPX: waypoints, and those after a loss."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.track import labels
from gpsbox.track.gpx import ROOM
from gpsbox.track.mirror import PLACE, expand

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.track.mirror import Mirror

_SECTOR = const(512)
_LOST = const(11)  # columns
_NAME = const(14)


def elements(name: bytes, lost: int) -> bytes:
    """What goes between a point's two halves. `name` is plain UTF-8, and is made safe here."""
    text = b"<name>" + labels.xml(name) + b"</name>" if name else b""
    return text + ("<cmt>fixes lost before this one: %d</cmt>" % lost).encode() if lost else text


def waypoint(text: bytearray, cells: "Any", name: bytes) -> bytes:
    """Of a row that has been split."""
    buf = bytearray(_SECTOR)
    end = expand(buf, 0, PLACE.replace(b"trkpt", b"wpt"), text, cells)
    return bytes(buf[:end]) + elements(name, 0) + b"</wpt>\n"


def take(mirror: "Mirror", end: int) -> bytes:
    """Place the waypoint of the row in hand, if it is one. Return its track point's further elements."""
    text, cells = mirror.text, mirror.cells
    lost = bytes(text[cells[_LOST] : cells[_LOST + 1] - 1])
    name = labels.name_of(bytes(text[cells[_NAME] : end]).rpartition(b",")[0])
    # Flash would copy the whole file for a change at its start.
    if name and not mirror.writer.card.in_flash:
        _place(mirror.file, waypoint(text, cells, name))
    return elements(name, int(lost.decode()) if lost.isdigit() and len(lost) < 11 else 0)


def _place(file: "Any", text: bytes) -> None:
    """Within one sector, so that no power cut tears it; and once, since mending may come by again."""
    place = -1
    for start in range(0, ROOM, _SECTOR):
        file.seek(start)
        sector = file.read(_SECTOR)
        used = len(sector.rstrip())
        if text in sector:
            return
        if b"<trk" in sector:  # someone has taken the blanks out
            break
        if used or place < 0:
            place = start + used + bool(used) if used + len(text) + 1 < len(sector) else -1
    if place >= 0:
        file.seek(place)
        file.write(text)
