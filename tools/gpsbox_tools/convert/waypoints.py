"""A GPX file's waypoints, which need not lie on its track."""

from collections.abc import Iterator

from gpsbox_tools.convert.point import Point
from gpsbox_tools.convert.shelf import Shelf

_MOST_REMEMBERED = 50_000


class Waypoints(Shelf):
    """The box writes a waypoint twice, as a `wpt` and as a named track point. Only the second is kept."""

    def __init__(self) -> None:
        super().__init__()
        self._on_track: set[int] = set()

    def note_on_track(self, point: Point) -> None:
        if len(self._on_track) < _MOST_REMEMBERED:
            self._on_track.add(_identity(point))

    def off_the_track(self) -> Iterator[Point]:
        for point in self.take_all():
            if _identity(point) not in self._on_track:
                yield point._replace(name=point.name or "Waypoint")


def _identity(point: Point) -> int:
    return hash((point.lat_e7, point.lon_e7, point.name))
