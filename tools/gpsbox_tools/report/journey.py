"""A track as columns of numbers, with NaN for what is unknown."""

from array import array
from collections.abc import Iterable
from math import nan

import numpy as np

from gpsbox import rows
from gpsbox.track.odometer import Odometer
from gpsbox_tools.convert.point import Point
from gpsbox_tools.report.page import Values

_DAY_S = 86400
_UNITS = (1, 1e3, 1e7, 1e7, 1e3, 1e3, 1, 1)


class Journey:
    """In seconds, degrees and metres. The distance is that of the box's own odometer."""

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
        day, time, self.lat, self.lon, self.alt, self.speed, segment, self.distance = columns.T
        self.dated = bool(np.isfinite(day + time).any())
        self.seconds = _seconds(day, time)
        self.gaps = np.flatnonzero(np.diff(segment))  # each lies after the point with this index

    def east_and_north(self) -> tuple[Values, Values]:
        """Metres from the start, on a map that is true to distance from there, so also at a pole or 180°."""
        lat, turn = np.radians(self.lat), np.radians(self.lon - self.lon[0])
        east = np.cos(lat) * np.sin(turn)
        north = np.cos(lat[0]) * np.sin(lat) - np.sin(lat[0]) * np.cos(lat) * np.cos(turn)
        up = np.sin(lat[0]) * np.sin(lat) + np.cos(lat[0]) * np.cos(lat) * np.cos(turn)
        scale = 6_371_000 / np.sinc(np.arctan2(np.hypot(east, north), up) / np.pi)
        return east * scale, north * scale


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
