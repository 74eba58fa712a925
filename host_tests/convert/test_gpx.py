"""GPX as input."""

import gzip
import json
import tracemalloc

import gpxpy
import pytest

from gpsbox_tools.convert import source
from host_tests.convert.samples import CAPTURE, TRACK, gpsbox


def point(second, inside="", tag="trkpt"):
    time = f"<time>2025-06-15T12:00:{second:02d}Z</time>"
    return f'<{tag} lat="48.{second:02d}" lon="-11.5"><ele>5</ele>{time}{inside}</{tag}>\n'


def document(points, before="", head='<?xml version="1.0" encoding="UTF-8"?>'):
    root = '<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
    return f"{head}\n{root}{before}<trk><name>Walk</name><trkseg>\n{points}</trkseg></trk></gpx>\n"


POINTS = point(0) + point(1, "<name>Café</name>") + point(2)
GPX = document(POINTS)
SAVED_AS = {
    "gzip": gzip.compress(GPX.encode()),
    "UTF-16": GPX.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-8 that says UTF-16": GPX.replace("UTF-8", "UTF-16"),
    "Latin-1": GPX.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "a mark and a blank line": "\ufeff\r\n" + GPX,
    "prefixed": GPX.replace("<", "<g:").replace("<g:/", "</g:").replace("<g:?", "<?"),
    "an undeclared prefix": GPX.replace("<ele>", "<x:hr><x:name>no</x:name></x:hr><ele>"),
    "a bare ampersand": GPX.replace("Walk", "Here & there &nbsp;"),
    "CDATA": GPX.replace("Café", "<![CDATA[Café]]>"),
    "another zone": GPX.replace("T12", "T14").replace("Z<", ".0000000+02:00<"),
    "no zone": GPX.replace("Z<", "<"),
    "decimal commas": GPX.replace("48.", "48,").replace("11.5", "11,5"),
    "padded": GPX + "\0" * 500,
    "a route": GPX.replace("<trkseg>", "").replace("</trkseg>", "").replace("trk", "rte"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_however_it_was_saved_the_track_is_the_same(convert, form):
    result = convert(SAVED_AS[form])
    assert result.remarks == ""
    assert result.out.splitlines()[1:] == [
        "2025-06-15,12:00:00.000,48.0000000,-11.5000000,5.0,,,,,,1,,,,,",
        "2025-06-15,12:00:01.000,48.0100000,-11.5000000,5.0,,,,,,1,,,,Café,",
        "2025-06-15,12:00:02.000,48.0200000,-11.5000000,5.0,,,,,,1,,,,,",
    ]


@pytest.mark.parametrize("data", [TRACK, CAPTURE], ids=["track", "capture"])
def test_our_own_gpx_comes_back_unchanged(convert, data):
    gpx = convert(data, to="gpx")
    assert convert(gpx.out, to="gpx") == gpx


@pytest.mark.parametrize("inside", ["{}", "<extensions><a:Extension>{}</a:Extension></extensions>"])
def test_speed_and_course_are_read_from_either_version(convert, inside):
    (row,) = convert(document(point(0, inside.format("<speed>1.5</speed><course>90</course>")))).rows
    assert (row["speed"], row["course"]) == ("1.50", "90.0")


@pytest.mark.parametrize("padding", ["", "\0" * 9])
def test_cut_off_anywhere_it_keeps_its_whole_points(convert, padding):
    for end in range(GPX.index("</trkpt>") + 8, len(GPX) - 2, 5):
        result = convert(GPX[:end] + padding)
        assert len(result.rows) == GPX[:end].count("</trkpt>") and "cut off" in result.err


@pytest.mark.parametrize("size", [100, 101, 1 << 16])
@pytest.mark.parametrize("damage", ["<trkpt lat=", '<trkpt lat="1" lon="1"><el\0\0', "</ele>"])
def test_damage_costs_only_the_point_that_it_touches(convert, monkeypatch, size, damage):
    monkeypatch.setattr(source, "CHUNK", size)
    result = convert(document(point(0) + damage + point(1) + point(2)))
    assert result.column("segment") == ["1"] * 3
    assert "broken XML in 1 place" in result.err and "line 4" in result.err


def test_joined_files_are_read_whole(convert):
    result = convert(GPX + GPX)
    assert (result.column("segment"), result.remarks) == (list("111222"), "")


def test_a_bad_position_loses_its_point_and_another_bad_value_only_itself(convert):
    result = convert(GPX.replace("48.00", "98").replace("2025-06-15T12:00:01", "noon"))
    assert result.column("utc_time") == ["", "12:00:02.000"]
    assert "1 point (line 3: lat '98' is out of range)" in result.err and "1 value (line 4: " in result.err


def test_waypoints_off_the_track_stay_off_it(convert):
    data = document(POINTS, point(30, "<name>Hut</name>", "wpt") + point(1, "<name>Café</name>", "wpt"))
    gpx = gpxpy.parse(convert(data, to="gpx").out)
    assert ([waypoint.name for waypoint in gpx.waypoints], gpx.get_points_no()) == (["Café", "Hut"], 3)
    features = json.loads(convert(data, to="geojson").out)["features"]
    assert [feature["properties"].get("name") for feature in features] == [None, "Café", "Hut"]
    assert convert(data, to="kml").out.count("<Point>") == 2
    assert [(row["segment"], row["name"]) for row in convert(data).rows[2:]] == [("1", ""), ("2", "Hut")]


def test_waypoints_alone_make_no_track(convert):
    data = document("", point(0, tag="wpt") + point(1, tag="wpt"))
    assert convert(data).column("segment") == ["1", "2"]
    result = convert(data, to="gpx")
    gpx = gpxpy.parse(result.out)
    assert (len(gpx.waypoints), gpx.tracks) == (2, [])
    assert result.err == "gpsbox convert: wrote 2 waypoints and no track\n"
    features = json.loads(convert(data, to="geojson").out)["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["Point", "Point"]
    assert convert(data, to="kml").out.count("<Placemark>") == 2
    assert convert(data, "--datum", "Tokyo", to="gpx")[:2] == (1, "")


def test_entities_are_never_expanded_or_fetched(convert, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    bomb = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    head = f'<!DOCTYPE gpx [<!ENTITY e0 "ha">{bomb}<!ENTITY file SYSTEM "{tmp_path}/secret">]>'
    (row,) = convert(document(point(0, "<name>&e12;&file;</name>"), head=head)).rows
    assert row["name"] == "&e12,&file,"  # a name's semicolons become commas


@pytest.mark.parametrize(("start", "filler"), [("<desc>", "text "), ('<a b="', "text "), ("", "<a>  ")])
def test_nothing_endless_is_held_in_memory(tmp_path, start, filler):
    (tmp_path / "in").write_text(document(point(0) + start + filler * 2_000_000 + point(1)))
    tracemalloc.start()
    try:
        assert len(gpsbox("convert", tmp_path / "in", "--to", "csv").rows) == 2
        assert tracemalloc.get_traced_memory()[1] < 6e6
    finally:
        tracemalloc.stop()
