"""The four output formats. CSV and GPX are the firmware's own."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import BinaryIO

from gpsbox import labels, rows
from gpsbox.compat import words
from gpsbox.track import files, gpx
from gpsbox_tools.convert.maps import write_geojson, write_kml
from gpsbox_tools.convert.output import Spool
from gpsbox_tools.convert.point import Point, utf8


def write_csv(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    buf = bytearray(rows.MAX_ROW)
    out.write(rows.HEADER)
    for point in points:
        out.write(buf[: rows.write_row(buf, point, point.segment, utf8(point.name), point.lost, point.datum)])


def write_gpx(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    row, cells, buf = bytearray(rows.MAX_ROW), words(rows.HEADER.count(b",") + 1), bytearray(rows.MAX_ROW)
    start = (files.GPX_TRACK % labels.xml(utf8(title)).decode()).encode()
    out.write(files.GPX_HEAD)
    with Spool() as track:  # waypoints come first
        for index, (_, segment) in enumerate(groupby(points, lambda point: point.segment)):
            track.write(gpx.NEW_SEGMENT if index else start)
            for point in segment:
                gpx.split(row, 0, rows.write_row(row, point), cells)
                if name := utf8(point.name):
                    out.write(labels.waypoint(row, cells, name))
                track.write(buf[: gpx.expand(buf, 0, gpx.PLACE, row, cells)])
                track.write(labels.elements(name, point.lost))
                track.write(buf[: gpx.expand(buf, 0, gpx.QUALITY, row, cells)])
        track.pour(out)
    out.write(gpx.TAIL)


WRITERS: dict[str, Callable[[Iterator[Point], BinaryIO, str], None]] = {
    "csv": write_csv,
    "gpx": write_gpx,
    "geojson": write_geojson,
    "kml": write_kml,
}
