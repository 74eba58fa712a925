"""What goes into a log, on a desktop folder."""

import random

import pytest

from host_tests.track import logs
from host_tests.track.scripts.bench import Bench, World, epoch, sentence


@pytest.fixture
def record(tmp_path):
    """Runs a box from its start to its end, and returns the card's files."""

    def run(seconds, world=None, **settings):
        run.bench = bench = Bench(str(tmp_path), world, **settings)
        bench.run(seconds)
        bench.close()
        return logs.tree(tmp_path)

    return run


def world_of(make, every=10, start=0):
    world = World(every)
    world.make, world.number, world.ms = make, start, start * 100
    return world


@pytest.mark.parametrize(
    ("limits", "step"),  # a fix each second, 18.5 m apart
    [
        ({}, 1),
        ({"min_interval": 5, "min_distance": 15}, 5),
        ({"min_interval": 2, "min_distance": 60}, 4),
        ({"min_distance": 1000, "max_interval": 7}, 7),
        ({"min_interval": 60, "max_distance": 100}, 6),
        ({"min_interval": 60, "min_distance": 1000, "max_interval": 0, "max_distance": 0}, 99),
    ],
)
def test_the_interval_and_distance_rule(record, limits, step):
    assert logs.numbers(record(20, World(10), **limits)) == list(range(0, 200, 10 * step))


def test_limits_on_quality(record):
    world = world_of(lambda n: epoch(n, hdop="2.51" if n == 10 else "2.5", sats=4 if n == 30 else 5))
    assert logs.numbers(record(5, world, max_hdop=2.5, min_sats=5)) == [0, 20, 40]
    assert record.bench.logger.poor == 2


def test_a_lost_fix_and_a_silence_each_start_a_segment(record):
    files = record(16, world_of(lambda n: b"" if 50 < n < 140 else epoch(n, valid=n != 20)))
    assert [row["segment"] for row in logs.rows(files)] == list("1122233")
    assert files[max(files)].count("<trkseg>") == 3


def test_a_fix_with_no_date_is_logged(record):
    files = record(3, world_of(lambda n: epoch(n).split(b"\n")[1] + b"\n"))
    assert min(files) == "logs/000000/000001_undated_track.csv"
    assert [(row["utc_date"], row["utc_time"][:8]) for row in logs.rows(files)][-1] == ("", "23:50:02")
    assert files[max(files)].count("<trkpt") == 3


@pytest.mark.parametrize(
    ("mode", "segments"), [("new", "1111"), ("continue", "1122"), ("4", "1122"), ("0", "11")]
)
def test_start_modes(record, mode, segments):
    record(2, World(10))
    files = record(2, world_of(epoch, start=100), log_start=mode)
    assert "".join(row["segment"] for row in logs.rows(files)) == segments
    assert len(files) == (4 if mode == "new" else 2)
    logs.assert_gpx_agrees(files)


def test_a_new_log_each_day_also_when_continuing(record):
    record(4, world_of(epoch, start=5980), log_daily="on")
    files = record(2, world_of(epoch, start=0), log_daily="on", log_start="continue", log_gpx="off")
    assert [(name[12:], text.count("\n") - 1) for name, text in sorted(files.items()) if "csv" in name] == [
        ("000001_2026-12-20_235958_track.csv", 2),
        ("000002_2026-12-21_000000_track.csv", 2),
        ("000003_2026-12-20_235000_track.csv", 2),
    ]


def test_a_new_log_by_size_and_the_raw_log(record):
    files = record(10, log_size=0.002, log_nmea="on")
    sizes = [len(files[name]) for name in sorted(files) if name.endswith(".csv")]
    assert len(sizes) > 3
    assert all(2000 <= size < 2100 for size in sizes[:-1])
    assert logs.numbers(files) == list(range(100))
    logs.assert_gpx_agrees(files)
    raw = "".join(files[name] for name in sorted(files) if name.endswith(".nmea"))
    assert raw.split() == b"".join(map(epoch, range(100))).decode().split()


def test_another_datum_stays_out_of_the_gpx(tmp_path):
    bench = Bench(str(tmp_path), World(10))
    for bench.datum in (None, "Tokyo", None):
        bench.run(2)
    bench.close()
    files = logs.tree(tmp_path)
    assert [row["frame"] for row in logs.rows(files)] == ["", "", "Tokyo", "Tokyo", "", ""]
    assert logs.gpx_numbers(files) == [0, 10, 40, 50]
    assert "not in WGS84" in files[max(files)]


def test_more_waypoints_than_the_gpx_has_room_for(tmp_path):
    bench = Bench(str(tmp_path), World(10))
    for _ in range(40):
        bench.logger.mark = b""
        bench.run(2, lambda: bench.logger.mark is None)
    bench.close()
    files = logs.tree(tmp_path)
    waypoints = logs.gpx_numbers(files, "wpt")
    assert waypoints == list(range(0, 10 * len(waypoints), 10))
    assert 25 <= len(waypoints) < 40
    assert "<name>mark 40</name>" in files[max(files)]


def test_the_odometer_follows_a_drive(record):
    record(60, World(10))
    assert record.bench.logger.odometer.metres == pytest.approx(59 * 18.532, abs=2)


@pytest.mark.parametrize("with_speed", [True, False])
def test_the_odometer_does_not_creep(record, with_speed):
    rng, place = random.Random(1), [0.0, 0.0]

    def wander(number):
        place[:] = [0.98 * metres + rng.gauss(0, 0.7) for metres in place]  # 3.5 m either way
        speed = f"{abs(rng.gauss(0, 0.35)):.2f}" if with_speed else ""
        where = f"00{30 + place[0] / 1852:08.5f},N,011{30 + place[1] / 1852:08.5f},E"
        return sentence(f"GPRMC,12{number // 600:02d}{number // 10 % 60:02d},A,{where},{speed},,201226,,,A")

    record(900, world_of(wander), min_interval=600)
    assert record.bench.logger.odometer.metres == 0


def test_the_led_and_the_button(tmp_path):
    card = tmp_path / "card"
    card.mkdir()
    bench = Bench(str(card), world_of(lambda n: epoch(n, valid=n >= 50)))

    def share_lit():
        levels = [bench.run(0.05) or bench.port.pins["pin_led"].value() for _ in range(82)]
        return sum(levels) / len(levels)

    assert 0 < share_lit() < 0.15
    bench.run(2)
    assert share_lit() == 1
    for level, seconds in ((0, 0.01), (1, 0), (0, 3), (1, 1)):
        bench.port.pins["pin_button"].value(level)
        bench.run(seconds)
    bench.logger.writer.flush()
    assert [row["name"] for row in logs.rows(logs.tree(card)) if row["name"]] == ["mark 1"]
    card.rename(tmp_path / "pulled")
    bench.run(1.1)
    assert 0.4 < share_lit() < 0.6


def test_a_log_that_is_deleted_under_the_box_is_followed_by_a_new_one(tmp_path):
    bench = Bench(str(tmp_path))
    bench.run(3)
    saved = bench.backlog.saved
    (tmp_path / "logs").rename(tmp_path / "moved")
    bench.run(4)
    bench.close()
    assert logs.numbers(logs.tree(tmp_path / "logs")) == list(range(saved, 70))


def test_ctrl_c_in_mid_write_still_closes_the_log_whole(tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    bench = Bench(str(tmp_path))
    bench.run(1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bench.card, "check", lambda thorough, path=None: path and interrupt())
        bench.run(3)
    bench.close()
    assert logs.numbers(logs.tree(tmp_path)) == bench.world.sent
    logs.assert_gpx_agrees(logs.tree(tmp_path))


def test_in_flash_a_skipped_epoch_counts_as_lost(tmp_path):
    world = world_of(lambda n: b"" if n == 40 else epoch(n))
    bench = Bench("/nowhere", world, flash=str(tmp_path), log_to="flash")
    bench.run(7)
    bench.close()
    assert [row["lost"] for row in logs.rows(logs.tree(tmp_path / "data"))] == ["", "", "", "", "1", ""]
