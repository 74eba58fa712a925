"""A track as columns of numbers, with NaN for what is unknown."""

from array import array
from bisect import insort
from collections.abc import Iterable
from math import nan

import numpy as np

from gpsbox import rows
from gpsbox.track.odometer import Odometer
from gpsbox_tools.convert.point import Point
from gpsbox_tools.report.page import Values

_DAY_S = 86400
_EARTH_RADIUS = 6_371_000
_WALKING = 0.7  # m/s; a receiver that stands still shows less
_LONGEST_STRIDE = 1250  # m, of the odometer, at the worst HDOP
_NEAR_DEGREES = 0.0009  # 100 m
_UNITS = (1, 1e3, 1e7, 1e7, 1e3, 1e3, 1, 1)


class Journey:
    """In seconds, degrees and metres."""

    def __init__(self, points: Iterable[Point]) -> None:
        self.lost = 0
        self.datums: set[str] = set()
        self.waypoints: list[tuple[int, str]] = []
        odometer, record, table = Odometer(), array("i", [0] * rows.WORDS), array("d")
        for index, point in enumerate(points):
            rows.pack(record, point)
            odometer.add(record)
            values = (*point[:6], point.segment, odometer.metres)
            table.extend([nan if value is None else value for value in values])
            self.lost += point.lost
            if point.datum:
                self.datums.add(point.datum)
            if point.name:
                self.waypoints.append((index, point.name))
        columns = np.frombuffer(table).reshape(-1, len(_UNITS))
        columns /= _UNITS
        day, time, self.lat, self.lon, self.alt, self.speed, segment, strides = columns.T
        self.distance = self._distance(strides)
        self.dated = bool(np.isfinite(day + time).any())
        self.seconds = _seconds(day, time)
        self.gaps = np.flatnonzero(np.diff(segment))  # each lies after the point with this index

    def _distance(self, strides: Values) -> Values:
        """The box's odometer counts whole strides of 10 m or more. This adds the unfinished one."""
        lat, lon = np.radians(self.lat), np.radians(self.lon)
        places = _EARTH_RADIUS * np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
        stride_starts = np.searchsorted(strides, strides)
        straight = strides + _short_lengths(places - places[stride_starts])
        distance = np.minimum.accumulate(straight[::-1])[::-1]  # wandering off and back is no progress,
        last = stride_starts[-1]  # unless the speed shows a walk, which may be all that there is
        steps = _short_lengths(np.diff(places[last:], axis=0)) * (self.speed[last + 1 :] >= _WALKING)
        distance[last + 1 :] = np.maximum(distance[last + 1 :], strides[last] + np.cumsum(steps))
        return distance

    def add_waypoint(self, point: Point) -> bool:
        """Give its name to the nearest point of the track, if that is near. Return whether it was."""
        north, east = point.lat_e7 / 1e7 - self.lat, (point.lon_e7 / 1e7 - self.lon + 180) % 360 - 180
        degrees = np.hypot(north, east * np.cos(np.radians(self.lat)))
        index = int(degrees.argmin())
        if near := bool(degrees[index] < _NEAR_DEGREES):
            insort(self.waypoints, (index, point.name))
        return near

    def east_and_north(self) -> tuple[Values, Values]:
        """Metres from the start, on a map that is true to distance from there, so also at a pole or 180°."""
        lat, turn = np.radians(self.lat), np.radians(self.lon - self.lon[0])
        east = np.cos(lat) * np.sin(turn)
        north = np.cos(lat[0]) * np.sin(lat) - np.sin(lat[0]) * np.cos(lat) * np.cos(turn)
        up = np.sin(lat[0]) * np.sin(lat) + np.cos(lat[0]) * np.cos(lat) * np.cos(turn)
        scale = _EARTH_RADIUS / np.sinc(np.arctan2(np.hypot(east, north), up) / np.pi)
        return east * scale, north * scale


def _short_lengths(vectors: Values) -> Values:
    """A long one is a jump, which the odometer leaves out too."""
    lengths = np.linalg.norm(vectors, axis=1)
    return np.where(lengths <= _LONGEST_STRIDE, lengths, 0)


def _seconds(day: Values, time: Values) -> Values | None:
    """Since 1970, if any point has a date. None if the times are missing, or run backwards."""
    timed = np.flatnonzero(np.isfinite(time))
    if not len(timed):
        return None
    day, seconds = day[timed], np.unwrap(time[timed], period=_DAY_S)
    dated = np.flatnonzero(np.isfinite(day))
    if len(dated):  # a point without a date goes with the next that has one
        shifts = (day * _DAY_S + time[timed] - seconds)[dated]
        seconds = seconds + shifts[np.minimum(np.searchsorted(dated, np.arange(len(day))), len(dated) - 1)]
    if np.any(np.diff(seconds) < -1):
        return None
    return np.asarray(np.interp(np.arange(len(time)), timed, seconds))
