"""Where the simulated antenna is at each moment."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from math import atan2, cos, degrees, hypot, pi, radians, sin, tau
from typing import NamedTuple

WGS84_RADIUS = 6378137.0
WGS84_ECCENTRICITY_SQUARED = 0.00669437999014
HOME = (46.5580, 7.8350, 820.0)
LAP_S = 600
STOP_AT_S, STOP_S, BRAKING_S = 150, 20, 12


class Place(NamedTuple):
    """Degrees, metres above sea level, m/s, and degrees from true north."""

    lat: float
    lon: float
    alt: float
    speed: float = 0.0
    course: float = 0.0


def wrap(lon: float) -> float:
    return (lon + 180) % 360 - 180


def metres_per_degree(lat: float) -> tuple[float, float]:
    """Northwards and eastwards, on the WGS84 ellipsoid."""
    squash = 1 - WGS84_ECCENTRICITY_SQUARED * sin(radians(lat)) ** 2
    across = radians(WGS84_RADIUS / squash**0.5)
    return across * (1 - WGS84_ECCENTRICITY_SQUARED) / squash, across * cos(radians(lat))


def offset(origin: Place, to: Place) -> tuple[float, float]:
    """Metres north and east from one place to another nearby."""
    north, east = metres_per_degree((origin.lat + to.lat) / 2)
    return (to.lat - origin.lat) * north, wrap(to.lon - origin.lon) * east


def moved(place: Place, north: float, east: float) -> Place:
    per_lat, per_lon = metres_per_degree(place.lat)
    lat = max(-90.0, min(90.0, place.lat + north / per_lat))
    return place._replace(lat=lat, lon=wrap(place.lon + east / per_lon))


def on_other_datum(place: Place) -> Place:
    """Every local datum is 150 m from WGS84 here: enough to show a position passed off as WGS84."""
    return moved(place, 120, -90)


class Route:
    """Straight legs between points of (seconds, lat, lon, alt); the default is `Route.drive()`.

    The antenna rests before the first point and after the last, unless `loop` starts it over.
    """

    def __init__(self, points: Iterable[tuple[float, float, float, float]] | None = None, loop: bool = False):
        if points is None:
            points, loop = _lap(Place(*HOME)), True
        points = list(points)
        self._times = [point[0] for point in points]
        self._places = [Place(lat, wrap(lon), alt) for _, lat, lon, alt in points]
        if not points or any(later <= earlier for earlier, later in pairwise(self._times)):
            raise ValueError("a route needs at least one point, and times that rise")
        if any(abs(place.lat) > 90 for place in self._places):
            raise ValueError("a route's latitudes are -90 to 90")
        self._loop = loop and len(points) > 1
        course = 0.0
        for leg, (here, there) in enumerate(pairwise(self._places)):
            north, east = offset(here, there)
            course = degrees(atan2(east, north)) % 360 if north or east else course
            speed = hypot(north, east) / (self._times[leg + 1] - self._times[leg])
            self._places[leg] = here._replace(speed=speed, course=course)

    @classmethod
    def drive(cls, lat: float = HOME[0], lon: float = HOME[1], alt: float = HOME[2]) -> "Route":
        """Ten-minute laps with hills, bends and a stop, from the given place."""
        return cls(_lap(Place(lat, lon, alt)), loop=True)

    @classmethod
    def fixed(cls, lat: float = HOME[0], lon: float = HOME[1], alt: float = HOME[2]) -> "Route":
        return cls([(0, lat, lon, alt)])

    @classmethod
    def through(
        cls, points: Iterable[tuple[float, float, float]], speed: float = 15.0, loop: bool = False
    ) -> "Route":
        """Through points of (lat, lon, alt) at `speed` m/s, and back to the first if `loop`."""
        places = [Place(*point) for point in points]
        if speed <= 0 or not places:
            raise ValueError("a route needs at least one point, and a speed above 0")
        timed = [(0.0, *places[0][:3])]
        for here, there in pairwise(places + places[:1] if loop else places):
            if metres := hypot(*offset(here, there), there.alt - here.alt):
                timed.append((timed[-1][0] + metres / speed, *there[:3]))
        return cls(timed, loop)

    def at(self, seconds: float) -> Place:
        times = self._times
        if self._loop:
            seconds = times[0] + (seconds - times[0]) % (times[-1] - times[0])
        leg = bisect_right(times, seconds) - 1
        if not 0 <= leg < len(times) - 1:
            return self._places[max(leg, 0)]._replace(speed=0.0)
        here, there = self._places[leg], self._places[leg + 1]
        share = (seconds - times[leg]) / (times[leg + 1] - times[leg])
        return Place(
            here.lat + (there.lat - here.lat) * share,
            wrap(here.lon + wrap(there.lon - here.lon) * share),
            here.alt + (there.alt - here.alt) * share,
            here.speed,
            here.course,
        )


def _lap(home: Place) -> list[tuple[float, float, float, float]]:
    """A point a second round a wavy ring of about 9 km."""
    progress = [0.0]
    for second in range(LAP_S):
        throttle = min(1.0, max(0.0, (abs(second - STOP_AT_S) - STOP_S / 2) / BRAKING_S))
        progress.append(progress[-1] + throttle * (1 + 0.2 * sin(5 * tau * second / LAP_S)))
    points = []
    for second, done in enumerate(progress):
        angle = tau * done / progress[-1]
        radius = 1100 + 260 * sin(3 * angle) + 90 * sin(7 * angle)
        place = moved(home, radius * sin(angle), 1.2 * (1100 - radius * cos(angle)))
        hills = 45 * (1 - cos(angle)) + 12 * sin(4 * angle) * sin(angle / 2 + pi)
        points.append((float(second), place.lat, place.lon, home.alt + hills))
    return points
