import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.track import logs
from host_tests.track.scripts.bench import Bench, World


def run(folder, seconds, start=0, **settings):
    world = World(5)
    world.number, world.ms = start, start * 100
    bench = Bench(str(folder), world, **settings)
    bench.logger.mark = b"a, b"
    bench.run(seconds)
    bench.close()
    return bench.logger.path


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    """The name of a whole log, its CSV and its GPX."""
    path = Path(run(tmp_path_factory.mktemp("good"), 5))
    return path.stem, path.read_bytes(), path.with_suffix(".gpx").read_bytes()


def after_a_start(name, csv, gpx):
    with tempfile.TemporaryDirectory() as folder:
        inner = Path(folder) / "logs/000000"
        inner.mkdir(parents=True)
        (inner / f"{name}.csv").write_bytes(csv)
        (inner / f"{name}.gpx").write_bytes(gpx)
        run(folder, 1, start=100, log_start="continue")
        return {path.name: path.read_bytes().decode("latin-1") for path in inner.iterdir()}


def test_a_gpx_cut_anywhere_is_made_good(good):
    name, csv, gpx = good
    for size in [*range(0, 4096, 311), *range(4090, len(gpx), 23), *range(len(gpx) - 55, len(gpx))]:
        files = after_a_start(name, csv, gpx[:size])
        assert logs.numbers(files) == [*range(0, 50, 5), 100, 105], size
        logs.assert_gpx_agrees(files)


def test_a_csv_cut_anywhere_keeps_its_whole_rows_and_goes_on(good):
    name, csv, gpx = good
    for size in [0, 50, *range(len(csv) - 90, len(csv))]:
        files = after_a_start(name, csv[:size], gpx)
        whole = max(0, csv[: size + 1].count(b"\n") - 1)
        assert logs.numbers(files) == [*range(0, 5 * whole, 5), 100, 105], size
        assert logs.gpx_numbers(files) == [*range(0, 50, 5), 100, 105]
        assert len(files) == 2


def test_a_row_with_long_padding_reaches_the_gpx(good):
    name, csv, _ = good
    files = after_a_start(name, csv + bytes(400), b"")
    assert "," + " " * 400 in files[name + ".csv"]
    assert logs.numbers(files) == [*range(0, 50, 5), 100, 105]
    logs.assert_gpx_agrees(files)


def test_a_renamed_log_cannot_break_its_gpx(good):
    name, csv, _ = good
    files = after_a_start(name + "<a&b>", csv, b"")
    logs.assert_gpx_agrees(files)


def test_files_that_a_user_has_saved_again_are_left_alone(good):
    name, csv, gpx = good
    files = after_a_start(name, csv.replace(b",", b";")[:-1], gpx)
    assert (files[name + ".csv"].encode(), files[name + ".gpx"].encode()) == (
        csv.replace(b",", b";")[:-1],
        gpx,
    )
    assert len(files) == 4
    theirs = gpx.replace(b"gpsbox", b"editor")
    assert after_a_start(name, csv, theirs)[name + ".gpx"].encode() == theirs


JUNK = st.lists(st.binary(max_size=9) | st.sampled_from([b",", b",1" * 7, b"\n", b"\0" * 700, b"<!-- csv 9"]))


@settings(max_examples=60)
@given(JUNK, JUNK)
def test_junk_at_the_end_costs_no_point(good, csv_junk, gpx_junk):
    name, csv, gpx = good
    files = after_a_start(name, csv + b"".join(csv_junk), gpx + b"".join(gpx_junk))
    text = files[name + ".csv"]
    assert text.startswith(csv.decode()[:-1])
    assert text.splitlines()[-1].startswith("2026-12-20,23:50:10.500,")
    assert files[name + ".gpx"].count("<time>2026") == 14
    assert logs.ElementTree.fromstring(files[name + ".gpx"]) is not None
