import csv
import gc
import json
import os
import subprocess
import sys
import tracemalloc
from xml.etree import ElementTree

import gpxpy
import pytest

from gpsbox_tools.convert import source
from host_tests import needs
from host_tests.convert.samples import CAPTURE, TRACK, Screen, epoch, gpsbox

PLACES = [
    (48.1062183, -1.643695),
    (48.1062201, -1.6436987),
    (-3.01e-5, 179.9999999),
    (-3.02e-5, -179.9999999),
]
NAMES = ['Café, "<&>"', "=1+1"]
COMMAND = [sys.executable, "-m", "gpsbox_tools", "convert"]


def test_gpxpy_reads_the_segments_and_waypoints(convert):
    gpx = gpxpy.parse(convert(TRACK, to="gpx").out)
    segments = [segment.points for segment in gpx.tracks[0].segments]
    assert [[(point.latitude, point.longitude) for point in points] for points in segments] == [
        PLACES[:2],
        PLACES[2:],
    ]
    assert (segments[0][1].elevation, segments[1][1].elevation) == (1242.125, None)
    assert segments[0][0].time.isoformat() == "2026-02-01T14:59:58.700000+00:00"
    assert [waypoint.name for waypoint in gpx.waypoints] == NAMES


@pytest.mark.parametrize(("form", "reader"), [("csv", "unicsv"), ("gpx", "gpx"), ("kml", "kml")])
def test_gpsbabel_reads_the_points(convert, tmp_path, form, reader):
    capture = CAPTURE + epoch(20, "N") + epoch(21) + epoch(22)
    path = tmp_path / f"track.{form}"
    path.write_text(convert(capture, to=form).out)
    command = [
        needs.program("gpsbabel", "gpsbabel"),
        "-t",
        "-i",
        reader,
        "-f",
        path,
        "-o",
        "unicsv,utc=0",
        "-F",
        "-",
    ]
    got = list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))
    rows = convert(capture).rows
    for theirs, ours in (("Latitude", "lat"), ("Longitude", "lon"), ("Altitude", "alt")):
        assert [float(row[theirs]) for row in got] == pytest.approx(
            [float(row[ours]) for row in rows], abs=6e-7
        )
    if form != "kml":
        assert [(row["Date"], row["Time"]) for row in got] == [
            ("2025/06/15", row["utc_time"][:8]) for row in rows
        ]


def test_geojson_has_lines_cut_at_the_date_line_and_waypoints(convert):
    features = json.loads(convert(TRACK, to="geojson").out)["features"]
    shapes = [feature["geometry"] for feature in features]
    assert [shape["type"] for shape in shapes] == ["LineString", "MultiPoint", "MultiPoint", "Point", "Point"]
    assert [(lat, lon) for shape in shapes[:3] for lon, lat, *_ in shape["coordinates"]] == PLACES
    assert shapes[3]["coordinates"] == [-1.6436987, 48.1062201, 1242.125]
    assert features[0]["properties"]["coordTimes"] == ["2026-02-01T14:59:58.700Z", "2026-02-01T14:59:59.700Z"]
    assert [feature["properties"]["name"] for feature in features[3:]] == NAMES


def test_kml_has_a_line_per_segment_and_waypoints(convert):
    marks = ElementTree.fromstring(convert(TRACK, to="kml").out).findall(".//{*}Placemark")
    assert [mark.findtext("{*}name") for mark in marks] == [NAMES[0], "Segment 1", NAMES[1], "Segment 2"]
    assert marks[3].findtext(".//{*}coordinates").split() == [
        "179.9999999,-0.0000301,-2.5",
        "-179.9999999,-0.0000302",
    ]


@pytest.mark.parametrize("form", ["gpx", "kml", "geojson"])
def test_rows_on_another_datum_are_left_out(convert, form):
    result = convert(TRACK.replace("1,,,rtk", "1,,Tokyo,rtk"), to=form)
    assert "48.1062183" in result.out and "48.1062201" not in result.out
    assert "left out 1 position" in result.err and "Tokyo" in result.err


def test_a_failure_leaves_the_old_output_and_nothing_else(tmp_path):
    (tmp_path / "in.csv").write_bytes(TRACK.encode("cp1252"))  # it fails after the first row
    (tmp_path / "out.gpx").write_text("old")
    assert gpsbox("convert", tmp_path / "in.csv", "-o", tmp_path / "out.gpx").status == 1
    assert (tmp_path / "out.gpx").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["in.csv", "out.gpx"]


def test_the_output_replaces_a_file_but_never_the_input(tmp_path):
    track, link, out = tmp_path / "in.csv", tmp_path / "link.csv", tmp_path / "out.csv"
    track.write_text(TRACK, "utf-8")
    link.symlink_to(track)
    for name in (track, link):
        assert "is the input" in gpsbox("convert", track, "--to", "gpx", "-o", name).err
    out.touch(0o600)
    assert gpsbox("convert", track, "-o", out)[:2] == (0, "")
    assert (track.read_text("utf-8"), out.read_text("utf-8"), out.stat().st_mode & 0o777) == (
        TRACK,
        TRACK,
        0o600,
    )


def test_wrong_paths_and_a_missing_format_get_a_message(convert, tmp_path):
    assert "No such file" in gpsbox("convert", tmp_path / "none", "--to", "csv").err
    assert "cannot write" in convert(TRACK, "-o", tmp_path / "none/out.csv").err
    assert "Is a directory" in convert(TRACK, "-o", tmp_path).err
    assert "--to csv|gpx" in gpsbox("convert", tmp_path).err


def test_a_pipe_is_read_without_slow_imports(convert):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "-", "--to", "csv"]
    done = subprocess.run(command, input=CAPTURE.encode("utf-16"), capture_output=True, check=True)
    assert done.stdout.decode() == convert(CAPTURE).out
    assert not {b"tqdm", b"numpy", b"matplotlib"} & set(done.stderr.split())


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(convert, monkeypatch, terminal):
    monkeypatch.setattr(source, "_BAR_DELAY_S", 0)
    monkeypatch.setattr(Screen, "terminal", terminal)
    assert ("%|" in convert(TRACK + "\n" * 70_000).err) == terminal


@pytest.mark.parametrize("form", ["gpx", "kml", "geojson"])
def test_points_are_not_held_in_memory(tmp_path, monkeypatch, form):
    def peak(count):
        header, row = TRACK.splitlines(keepends=True)[:2]
        (tmp_path / "in").write_text(header + row * count)
        for length in range(1, 21):  # CPython hoards 2000 dead tuples of each length; they are not ours
            [tuple(range(length)) for _ in range(2000)]
        gc.disable()  # a collection would empty the hoard
        tracemalloc.start()
        try:
            assert gpsbox("convert", tmp_path / "in", "-o", tmp_path / f"out.{form}").status == 0
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
            gc.enable()

    monkeypatch.setattr(source, "CHUNK", 1024)
    peak(1)
    # CPython's own tables grow now and then, in one run. Points that were held would show in each.
    assert min(peak(600) for _ in range(3)) - min(peak(200) for _ in range(3)) < 400 * 20
