import math
import random
from array import array
from types import SimpleNamespace

import pytest
from geographiclib.geodesic import Geodesic

from gpsbox import rows
from gpsbox.compat import words
from gpsbox.nmea.fix import LON
from gpsbox.track.odometer import distance

UNKNOWNS = "day time_ms alt_mm speed_mm_s course_e2 sats hdop_e2 dimensions source"


def fix_at(lat_e7, lon_e7, **values):
    slots = array("i", [0] * (LON + 1))
    slots[LON] = lon_e7
    return SimpleNamespace(**dict.fromkeys(UNKNOWNS.split()) | values, lat_e7=lat_e7, slots=slots)


def record(lat_e7, lon_e7):
    packed = words(rows.WORDS)
    rows.pack(packed, fix_at(lat_e7, lon_e7))
    return packed


def pairs(count):
    """(lat, lon, lat, lon, true mm), from 1 m to 100 km: anywhere, on the date line and at the poles."""
    rng = random.Random(5)
    for at in range(count):
        metres = 10 ** rng.uniform(0, 5) if at % 5 else rng.choice([1, 100_000])
        near = 10 ** rng.uniform(-1, 1) * metres / 111_000
        lat = rng.choice([rng.uniform(-90, 90), 90 - near, near - 90, near, 90])
        lon = rng.choice([rng.uniform(-180, 180), 180 - near / 10, near / 10 - 180])
        end = Geodesic.WGS84.Direct(lat, lon, rng.uniform(0, 360), metres)
        ends = [round(degrees * 1e7) for degrees in (lat, lon, end["lat2"], end["lon2"])]
        yield *ends, Geodesic.WGS84.Inverse(*(value / 1e7 for value in ends))["s12"] * 1000


def test_within_half_a_percent_of_geographiclib():
    errors = [abs(distance(record(a, b), record(c, d)) / true - 1) for a, b, c, d, true in pairs(5000)]
    assert max(errors) < 0.005


@pytest.mark.parametrize("other", [(-9e8, 0), (0, 1.8e9), (0, 9e8), (0, 4e7), (4e7, 0), (2.5e7, 2.5e7)])
def test_far_is_far(other):
    assert distance(record(0, 0), record(*map(math.floor, other))) == 300_000_000


def test_no_distance():
    assert distance(record(5, 1_800_000_000), record(5, -1_800_000_000)) == 0
    assert distance(record(900_000_000, 0), record(900_000_000, 1_234_567_890)) < 10
