"""The four output formats. CSV and GPX are the firmware's own."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import BinaryIO

from gpsbox.track import gpx, rows
from gpsbox_tools.convert.maps import write_geojson, write_kml
from gpsbox_tools.convert.output import Spool
from gpsbox_tools.convert.point import Point, utf8


def write_csv(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    buf = bytearray(rows.MAX_ROW)
    out.write(rows.HEADER)
    for point in points:
        out.write(buf[: rows.write_row(buf, point, point.segment, utf8(point.name), point.lost, point.datum)])


def write_gpx(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    buf = bytearray(gpx.MAX_POINT)
    out.write(gpx.HEAD)
    with Spool() as track:  # waypoints come first
        for index, (_, segment) in enumerate(groupby(points, lambda point: point.segment)):
            track.write(gpx.NEW_SEGMENT if index else gpx.track(utf8(title)))
            for point in segment:
                if point.name:
                    out.write(gpx.waypoint(point, utf8(point.name)))
                track.write(buf[: gpx.write_point(buf, point, utf8(point.name), point.lost)])
        track.pour(out)
    out.write(gpx.TAIL)


WRITERS: dict[str, Callable[[Iterator[Point], BinaryIO, str], None]] = {
    "csv": write_csv,
    "gpx": write_gpx,
    "geojson": write_geojson,
    "kml": write_kml,
}
