"""GPX, byte for byte as the box writes it."""

from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import BinaryIO

from gpsbox import labels, rows
from gpsbox.compat import words
from gpsbox.track import files, gpx
from gpsbox_tools.convert.maps import HALF_TURN_E7, moment_of
from gpsbox_tools.convert.output import Spool
from gpsbox_tools.convert.point import Point, utf8


def write_gpx(points: Iterator[Point], out: BinaryIO, title: str, waypoints: Iterable[Point] = ()) -> None:
    start = (files.GPX_TRACK % labels.xml(utf8(title)).decode()).encode()
    out.write(files.GPX_HEAD)
    tail = b"</gpx>\n"  # unless there is a track to close
    with Spool() as track:  # waypoints come first
        for index, (_, segment) in enumerate(groupby(points, lambda point: point.segment)):
            track.write(gpx.NEW_SEGMENT if index else start)
            tail = gpx.TAIL
            for point in segment:
                if name := utf8(point.name):
                    out.write(labels.waypoint(*_split_row(point), name))
                quality = _quality(point.source, point.dimensions, point.sats, point.hdop_e2)
                track.write(_place(point) + labels.elements(name, point.lost) + quality)
        for point in waypoints:
            out.write(labels.waypoint(*_split_row(point), utf8(point.name)))
        track.pour(out)
    out.write(tail)


def _place(point: Point) -> bytes:
    """What the firmware makes of `gpx.PLACE`. Its way, a digit at a time, takes CPython ten times as long."""
    lon = -point.lon_e7 if point.lon_e7 == HALF_TURN_E7 else point.lon_e7  # GPX stops short of 180
    text = f'<trkpt lat="{point.lat_e7 / 1e7:.7f}" lon="{lon / 1e7:.7f}">'
    if point.alt_mm is not None:
        text += f"<ele>{point.alt_mm / 1000}</ele>"
    if moment := moment_of(point):
        text += f"<time>{moment}</time>"
    return text.encode()


@lru_cache(maxsize=1024)
def _quality(source: str | None, dimensions: int | None, sats: int | None, hdop_e2: int | None) -> bytes:
    """A track has few different ones, so the firmware can write each."""
    point = Point(None, None, 0, 0, source=source, dimensions=dimensions, sats=sats, hdop_e2=hdop_e2)
    buf = bytearray(rows.MAX_ROW)
    return bytes(buf[: gpx.expand(buf, 0, gpx.QUALITY, *_split_row(point))])


def _split_row(point: Point) -> "tuple[bytearray, array[int]]":
    row, cells = bytearray(rows.MAX_ROW), words(rows.HEADER.count(b",") + 1)
    gpx.split(row, 0, rows.write_row(row, point), cells)
    return row, cells
