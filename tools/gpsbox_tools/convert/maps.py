"""GeoJSON and KML: a line per segment, and a point per waypoint."""

import json
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import BinaryIO

from gpsbox import labels
from gpsbox.datetext import date_text, time_text
from gpsbox_tools.convert.output import Spool
from gpsbox_tools.convert.point import DAY_MS, Point, utf8

HALF_TURN_E7 = 180 * 10**7
_date_text = lru_cache(maxsize=1)(date_text)


def write_geojson(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    out.write(b'{"type":"FeatureCollection","features":[')
    with Spool() as waypoints, Spool() as times, Spool() as places:
        for index, line in enumerate(_cut_at_date_line(points)):
            for count, point in enumerate(line):
                comma = b"," if count else b""
                places.write(comma + b"\n[%s]" % _place(point))
                times.write(comma + json.dumps(moment_of(point)).encode())
                if point.name:
                    about = {"name": labels.plain(utf8(point.name)).decode(), "time": moment_of(point)}
                    waypoints.write(b',\n{"type":"Feature","properties":%s,' % json.dumps(about).encode())
                    waypoints.write(b'"geometry":{"type":"Point","coordinates":[%s]}}' % _place(point))
            out.write(b",\n" if index else b"\n")
            out.write(b'{"type":"Feature","properties":{"segment":%d,"coordTimes":[' % point.segment)
            times.pour(out)
            shape = b"LineString" if count else b"MultiPoint"  # a line needs two positions
            out.write(b']},"geometry":{"type":"%s","coordinates":[' % shape)
            places.pour(out)
            out.write(b"]}}")
        waypoints.pour(out)
    out.write(b"\n]}\n")


def write_kml(points: Iterator[Point], out: BinaryIO, title: str) -> None:
    out.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n')
    out.write(b"<Document><name>%s</name>\n" % labels.xml(utf8(title)))
    out.write(b'<Style id="track"><LineStyle><color>ff1e50e6</color><width>3</width></LineStyle></Style>\n')
    with Spool() as places:
        for segment, line in groupby(points, lambda point: point.segment):
            count, begin, end = 0, None, None
            for point in line:
                moment = moment_of(point)
                count, begin, end = count + 1, begin or moment, moment or end
                places.write(_place(point) + b"\n")
                if point.name:
                    out.write(b"<Placemark><name>%s</name>" % labels.xml(utf8(point.name)))
                    out.write(f"<TimeStamp><when>{moment}</when></TimeStamp>".encode() if moment else b"")
                    out.write(b"<Point><coordinates>%s</coordinates></Point></Placemark>\n" % _place(point))
            span = f"<TimeSpan><begin>{begin}</begin><end>{end}</end></TimeSpan>" if begin else ""
            shape = "LineString" if count > 1 else "Point"
            out.write(f"<Placemark><name>Segment {segment}</name>{span}<styleUrl>#track</styleUrl>".encode())
            out.write(f"<{shape}>{'<tessellate>1</tessellate>' * (count > 1)}<coordinates>\n".encode())
            places.pour(out)
            out.write(f"</coordinates></{shape}></Placemark>\n".encode())
    out.write(b"</Document>\n</kml>\n")


def _cut_at_date_line(points: Iterator[Point]) -> Iterator[Iterator[Point]]:
    """The segments. A GeoJSON line across 180 degrees would be drawn the long way round."""
    crossings, lon = 0, None

    def part(point: Point) -> tuple[int, int]:
        nonlocal crossings, lon
        crossings += lon is not None and abs(point.lon_e7 - lon) > HALF_TURN_E7
        lon = point.lon_e7
        return point.segment, crossings

    return (line for _, line in groupby(points, part))


def _place(point: Point) -> bytes:
    place = b"%.7f,%.7f" % (point.lon_e7 / 1e7, point.lat_e7 / 1e7)
    return place if point.alt_mm is None else b"%s,%r" % (place, point.alt_mm / 1000)


def moment_of(point: Point) -> str | None:
    if point.day is None or point.time_ms is None:
        return None
    return (
        f"{_date_text(point.day)}T{time_text(min(point.time_ms, DAY_MS - 1))}Z"  # readers know no second 60
    )
