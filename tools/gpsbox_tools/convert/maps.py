"""GeoJSON and KML: a line per segment, and a point per waypoint."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, groupby, repeat
from typing import BinaryIO

from gpsbox import labels
from gpsbox.datetext import date_text, time_text
from gpsbox_tools.convert.output import Spool
from gpsbox_tools.convert.point import DAY_MS, Point, utf8

HALF_TURN_E7 = 180 * 10**7
_ALOFT = "<extrude>1</extrude><altitudeMode>absolute</altitudeMode>"
_date_text = lru_cache(maxsize=1)(date_text)


def write_geojson(points: Iterator[Point], out: BinaryIO, title: str, waypoints: Iterable[Point]) -> None:
    out.write(b'{"type":"FeatureCollection","features":[')
    separators = chain([b"\n"], repeat(b",\n"))  # one before each feature
    with Spool() as named, Spool() as times, Spool() as places:
        for line in _cut_at_date_line(points):
            for count, point in enumerate(line):
                comma = b"," if count else b""
                places.write(comma + b"\n[%s]" % _place(point))
                times.write(comma + json.dumps(moment_of(point)).encode())
                if point.name:
                    named.write(b",\n" + _geojson_waypoint(point))
            out.write(next(separators))
            out.write(b'{"type":"Feature","properties":{"segment":%d,"coordTimes":[' % point.segment)
            times.pour(out)
            shape = b"LineString" if count else b"MultiPoint"  # a line needs two positions
            out.write(b']},"geometry":{"type":"%s","coordinates":[' % shape)
            places.pour(out)
            out.write(b"]}}")
        named.pour(out)
    out.writelines(next(separators) + _geojson_waypoint(point) for point in waypoints)
    out.write(b"\n]}\n")


def _geojson_waypoint(point: Point) -> bytes:
    about = json.dumps({"name": labels.plain(utf8(point.name)).decode(), "time": moment_of(point)}).encode()
    shape = b'{"type":"Point","coordinates":[%s]}' % _place(point)
    return b'{"type":"Feature","properties":%s,"geometry":%s}' % (about, shape)


def write_kml(
    points: Iterator[Point], out: BinaryIO, title: str, waypoints: Iterable[Point], aloft: bool = False
) -> None:
    """On the ground, or `aloft`: at its height, with a faint curtain down to the ground."""
    out.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n')
    out.write(b"<Document><name>%s</name>\n" % labels.xml(utf8(title)))
    out.write(b'<Style id="track"><LineStyle><color>ff1e50e6</color><width>3</width></LineStyle>')
    out.write(b"<PolyStyle><color>401e50e6</color><outline>0</outline></PolyStyle>" if aloft else b"")
    out.write(b"</Style>\n")
    with Spool() as places:
        for segment, line in groupby(
            _keeping_height(points) if aloft else points, lambda point: point.segment
        ):
            count, begin, end = 0, None, None
            for point in line:
                moment = moment_of(point)
                count, begin, end = count + 1, begin or moment, moment or end
                places.write(_place(point) + b"\n")
                if point.name:
                    out.write(_kml_waypoint(point, aloft))
            span = f"<TimeSpan><begin>{begin}</begin><end>{end}</end></TimeSpan>" if begin else ""
            shape = "LineString" if count > 1 else "Point"
            stance = (
                _ALOFT if aloft and point.alt_mm is not None else "<tessellate>1</tessellate>" * (count > 1)
            )
            out.write(f"<Placemark><name>Segment {segment}</name>{span}<styleUrl>#track</styleUrl>".encode())
            out.write(f"<{shape}>{stance}<coordinates>\n".encode())
            places.pour(out)
            out.write(f"</coordinates></{shape}></Placemark>\n".encode())
    out.writelines(_kml_waypoint(point, aloft) for point in waypoints)
    out.write(b"</Document>\n</kml>\n")


def _kml_waypoint(point: Point, aloft: bool) -> bytes:
    moment = moment_of(point)
    stamp = f"<TimeStamp><when>{moment}</when></TimeStamp>" if moment else ""
    stance = _ALOFT if aloft and point.alt_mm is not None else ""
    shape = f"<Point>{stance}<coordinates>{_place(point).decode()}</coordinates></Point>"
    name = labels.xml(utf8(point.name)).decode()
    return f"<Placemark><name>{name}</name>{stamp}{shape}</Placemark>\n".encode()


def _keeping_height(points: Iterator[Point]) -> Iterator[Point]:
    """A point without a height takes the one before, or the line would plunge to sea level."""
    alt_mm = None
    for point in points:
        if point.alt_mm is None:
            yield point._replace(alt_mm=alt_mm)
        else:
            alt_mm = point.alt_mm
            yield point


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
