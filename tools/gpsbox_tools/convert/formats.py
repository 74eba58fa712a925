"""The four output formats. CSV is the firmware's own."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from gpsbox import rows
from gpsbox_tools.convert.gpx_out import write_gpx
from gpsbox_tools.convert.maps import write_geojson, write_kml
from gpsbox_tools.convert.point import Point, utf8


def write_csv(points: Iterator[Point], out: BinaryIO, title: str, waypoints: Iterable[Point]) -> None:
    buf = bytearray(rows.MAX_ROW)
    out.write(rows.HEADER)
    for point in chain(points, waypoints):
        out.write(buf[: rows.write_row(buf, point, point.segment, utf8(point.name), point.lost, point.datum)])


# Each takes the points, the file, a title, and the waypoints off the track, which it must read last.
WRITERS: dict[str, Callable[[Iterator[Point], BinaryIO, str, Iterable[Point]], None]] = {
    "csv": write_csv,
    "gpx": write_gpx,
    "geojson": write_geojson,
    "kml": write_kml,
}
