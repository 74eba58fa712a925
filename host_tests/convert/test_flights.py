"""Whether a KML track stands at its height."""

from datetime import datetime, timedelta
from xml.etree import ElementTree

import pytest


def track(heights, step_s=10):
    start = datetime(2026, 6, 1, 12)
    rows = (f"{start + timedelta(seconds=n * step_s):%F,%T},48,11,{alt}\n" for n, alt in enumerate(heights))
    return "utc_date,utc_time,lat,lon,alt\n" + "".join(rows)


BALLOON = track([500, 10500, 20500, 30500], 2000)
TRIPS = {
    "balloon": (BALLOON, True),
    "small plane": (track(range(100, 900, 35)), True),
    "parachute": (track(range(1500, 100, -60)), True),
    "mountain road": (track(range(500, 2800, 15)), False),
    "skier": (track(range(2800, 1500, -30)), False),
    "a glitch": (track([50] * 9 + [9000, 700] + [50] * 9), False),
    "no heights": (track([""] * 9), False),
}


@pytest.mark.parametrize("trip", TRIPS)
def test_only_a_flight_stands_at_its_height(convert, trip):
    data, flight = TRIPS[trip]
    result = convert(data, to="kml")
    assert ElementTree.fromstring(result.out).findtext(".//{*}altitudeMode") == (
        "absolute" if flight else None
    )
    assert ("--altitude ground" in result.err) == flight


def test_the_option_decides_either_way(convert):
    assert "absolute" not in convert(BALLOON, "--altitude", "ground", to="kml").out
    kml = ElementTree.fromstring(convert(track([5, "", 7]), "--altitude", "absolute", to="kml").out)
    assert kml.findtext(".//{*}LineString/{*}altitudeMode") == "absolute"
    assert [place.split(",")[2] for place in kml.findtext(".//{*}coordinates").split()] == [
        "5.0",
        "5.0",
        "7.0",
    ]
