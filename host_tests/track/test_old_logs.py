"""Logs as released boxes wrote them, of the simulator's route. Never make them anew: add new ones."""

import shutil
from pathlib import Path

import gpxpy
import pytest

from gpsbox_tools.cli import main
from host_tests.track import logs
from host_tests.track.scripts.bench import Bench, World

FORMAT_1 = Path(__file__).parent / "format_1"
CSV, GPX = (FORMAT_1 / f"000001_2026-12-21_120002_track.{suffix}" for suffix in ("csv", "gpx"))


def content(path):
    gpx = gpxpy.parse(path.read_text(encoding="utf-8"))
    segments = [[values(point) for point in segment.points] for segment in gpx.tracks[0].segments]
    return [values(point) for point in gpx.waypoints], segments


def values(point):
    return point.time, point.latitude, point.longitude, point.elevation, point.name, point.comment


def test_convert_reads_it(tmp_path):
    for suffix in ("csv", "gpx"):
        assert main(["convert", str(CSV), "-o", str(tmp_path / f"out.{suffix}")]) == 0
    assert b",   " in CSV.read_bytes(), "the padding of a mended row is part of the sample"
    rows = [line.rstrip() for line in CSV.read_bytes().splitlines()]
    assert (tmp_path / "out.csv").read_bytes().splitlines() == rows
    waypoints, segments = content(tmp_path / "out.gpx")
    assert (waypoints, segments) == content(GPX)
    assert [len(segment) for segment in segments] == [4, 3, 3]
    assert waypoints[0][1:5] == (46.5585657, 7.8338608, 820.0, "=Tor & <Süd>, 'links'")
    assert segments[1][0][-1] == "fixes lost before this one: 16"


@pytest.mark.parametrize("samples", [(CSV, GPX), (CSV,)], ids=["with its GPX", "without"])
def test_the_box_continues_it(tmp_path, samples):
    folder = tmp_path / "logs/000000"
    folder.mkdir(parents=True)
    for sample in samples:
        shutil.copy(sample, folder)
    bench = Bench(str(tmp_path), World(10), log_start="continue")
    bench.run(2)
    bench.close()
    files = logs.tree(folder)
    assert sorted(files) == [CSV.name, GPX.name]
    assert (folder / CSV.name).read_bytes().startswith(CSV.read_bytes())
    assert [row["segment"] for row in logs.rows(files)][10:] == ["4", "4"]
    logs.assert_gpx_agrees(files)
    waypoints, segments = content(folder / GPX.name)
    assert (waypoints, segments[:3]) == content(GPX)
