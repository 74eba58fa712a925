"""The rare rows of a log, on their way into its GPX: waypoints, and those after a loss."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.track import gpx, labels
from gpsbox.track.points import LOST, NAME

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.track.mirror import Mirror

_SECTOR = const(512)
_WAYPOINT_SECTORS = const(8)  # GPX wants waypoints before the track, so their room is kept blank


def head(name: str) -> "Any":
    """A GPX up to its first point, in pieces."""
    for sector in range(_WAYPOINT_SECTORS):
        text = b"" if sector else gpx.HEAD
        yield text + b" " * (_SECTOR - 1 - len(text)) + b"\n"
    yield gpx.track(name.encode())


def take(mirror: "Mirror", end: int) -> bytes:
    """Place the waypoint of the row in hand, if it is one. Return its track point's further elements."""
    text, cells = mirror.line.text, mirror.line.cells
    lost = bytes(text[cells[LOST] : cells[LOST + 1] - 1])
    name = labels.name_of(bytes(text[cells[NAME] : end]).rpartition(b",")[0])
    # Flash would copy the whole file for a change at its start.
    if name and not mirror.writer.card.in_flash:
        _place(mirror.file, gpx.waypoint_of_line(mirror.line, name))
    return gpx.notes(name, int(lost.decode()) if lost.isdigit() and len(lost) < 11 else 0)


def _place(file: "Any", waypoint: bytes) -> None:
    """Within one sector, so that no power cut tears it; and once, since mending may come by again."""
    place = -1
    for start in range(0, _WAYPOINT_SECTORS * _SECTOR, _SECTOR):
        file.seek(start)
        sector = file.read(_SECTOR)
        used = len(sector.rstrip())
        if waypoint in sector:
            return
        if b"<trk" in sector:  # someone has taken the blanks out
            break
        if used or place < 0:
            place = start + used + bool(used) if used + len(waypoint) + 1 < len(sector) else -1
    if place >= 0:
        file.seek(place)
        file.write(waypoint)
