"""Fixes that wait in the box for a date or a card, and what `status` says of lost ones."""

from unittest.mock import Mock

import pytest

from gpsbox import labels
from gpsbox.shell.status.log import card_entry, logger_entry
from gpsbox.track import files
from host_tests.rig import Rig
from host_tests.track import logs
from host_tests.track.scripts.bench import Bench, World, epoch, sentence
from host_tests.track.test_live_and_converted import gga, play


def undated(number):
    return epoch(number).split(b"\n")[1] + b"\n"


def bench_of(folder, make, every=10, **settings):
    world = World(every)
    world.make = make
    return Bench(str(folder), world, **settings)


def names(folder):
    return [path.stem.rpartition("_")[2] for path in sorted(folder.rglob("*.csv"))]


def test_the_wait_for_a_date_ends_after_ten_seconds(tmp_path):
    bench = bench_of(tmp_path, undated)
    bench.run(10)
    assert logs.tree(tmp_path) == {}
    bench.run(1.5)
    assert len(logs.rows(logs.tree(tmp_path))) >= 10
    assert "undated" in min(logs.tree(tmp_path))


def test_the_wait_for_a_date_does_not_fill_the_buffer(tmp_path):
    bench = bench_of(tmp_path, undated, every=1, log_buffer=100)
    bench.run(12)
    bench.close()
    assert (len(logs.rows(logs.tree(tmp_path))), bench.backlog.lost) == (120, 0)


@pytest.mark.parametrize("command", ["log stop", "log eject"])
def test_a_stop_writes_the_fixes_that_wait_for_a_date(tmp_path, command):
    rig = play(tmp_path, "".join(map(gga, range(4))).encode())
    assert rig.report("log info")["waiting"] == 4
    assert "wait" not in rig.command(command)
    assert len(logs.rows(logs.tree(rig.card))) == 4


def test_fixes_that_wait_for_a_card_get_a_date_however_late(tmp_path):
    card = tmp_path / "card"
    bench = bench_of(card, lambda n: undated(n) if n < 400 else epoch(n))
    bench.run(45)
    card.mkdir()
    bench.run(15)
    bench.close()
    assert logs.numbers(logs.tree(card)) == list(range(0, 600, 10))


def test_status_blames_the_line_while_fixes_go_missing_and_then_recovers(tmp_path):
    bench = bench_of(
        tmp_path, lambda n: epoch(n).replace(b"N,", b"S,") if n % 30 == 20 and n < 300 else epoch(n)
    )
    bench.run(4.5)
    assert (logger_entry(bench.logger)["ok"], logger_entry(bench.logger)["lost"]) == (True, 1)
    bench.run(30)
    entry = logger_entry(bench.logger)
    assert (entry["ok"], entry["lost"]) == (False, 10)
    assert "wiring" in entry["advice"] and "card" not in entry["advice"]
    bench.run(60)
    entry = logger_entry(bench.logger)
    assert (entry["ok"], entry["lost"], entry["advice"]) == (True, 10, None)


def test_status_blames_the_card_for_a_full_buffer_and_then_recovers(tmp_path):
    bench = bench_of(tmp_path / "card", epoch, every=2, log_buffer=100)
    bench.run(22)
    (tmp_path / "card").mkdir()
    bench.run(15)
    assert not logger_entry(bench.logger)["ok"] and "faster card" in logger_entry(bench.logger)["advice"]
    bench.run(60)
    assert logger_entry(bench.logger)["ok"] and logger_entry(bench.logger)["lost"] >= 10


def test_a_loss_before_a_fix_that_the_filter_drops_goes_to_the_next_row(tmp_path):
    bench = bench_of(tmp_path, lambda n: b"" if n == 30 else epoch(n), min_interval=6)
    bench.run(13)
    bench.close()
    assert [row["lost"] for row in logs.rows(logs.tree(tmp_path))] == ["", "1", ""]


@pytest.mark.parametrize("period", [6, 20, 60])
def test_a_slow_receiver_is_logging_between_its_fixes_until_they_stop(tmp_path, period):
    bench = bench_of(tmp_path, lambda n: epoch(n) if n < 30 * period else b"", every=10 * period)
    states = {bench.run(1) or bench.logger.state for _ in range(3 * period)}
    assert (states, bench.backlog.lost) == ({"logging"}, 0)
    bench.run(3 * period)
    assert bench.logger.state == "no fix"


@pytest.mark.parametrize(
    ("family", "commands"),
    [
        ("itrax", ["rx sleep 2"]),
        ("itrax", ["rx sleep 20"]),
        ("itrax", ["rx restart hot"]),
        ("mtk", ["rx restart hot"]),
        ("mtk", ["rx rate 5", "rx rate 1", "rx rate 0.2", "rx rate 0.1", "rx rate 1"]),
        ("nemerix", ["rx sleep 5", "rx wake"]),
    ],
)
def test_what_was_asked_of_the_receiver_is_no_loss(tmp_path, family, commands):
    rig = Rig(tmp_path, family, {"timing": "off"})
    rig.run_until(lambda: rig.box.receiver.ready and rig.box.logger.backlog.saved > 8)
    before = rig.report("log info")
    for command in commands:
        assert not rig.command(command).startswith("error")
        rig.run(32)
    after = rig.report("log info")
    assert after["points"] > before["points"]
    assert after["lost"] == 0


@pytest.mark.parametrize("card_in", [True, False])
def test_each_log_has_the_name_that_it_was_started_with(tmp_path, card_in):
    rig = Rig(tmp_path, settings={"timing": "off", "log_start": "off"})
    if not card_in:
        rig.card.rename(tmp_path / "out")
        rig.command("status")
    for command in (
        *("log start first", "mark", "log start second", "set log_name third", "mark"),
        *("log start", "mark", "set log_name fourth", "mark"),
    ):
        assert not rig.command(command).startswith("error")
    if not card_in:
        (tmp_path / "out").rename(rig.card)
    rig.run(10)
    assert names(rig.card) == ["first", "second", "third"]


def test_a_new_log_name_holds_for_the_logs_that_follow_by_size(tmp_path):
    rig = Rig(tmp_path, settings={"timing": "off", "log_size": 0.001})
    rig.run_until(lambda: rig.box.logger.backlog.count)
    rig.command("set log_name later")
    rig.run(16)
    assert names(rig.card) == ["track", "later"]


def test_a_surveyed_receiver_is_not_said_to_wait_for_a_fix(tmp_path):
    held = [f"GPRMC,12000{second},A,4807.0000,N,01131.0000,E,0.0,0.0,150625,,,M" for second in range(6)]
    rig = play(tmp_path, b"".join(map(sentence, held)))
    status = rig.command("status")
    assert "nothing to log at a surveyed place: 0 points" in status
    assert "waiting for a fix" not in status


@pytest.mark.parametrize(
    ("module", "function"), [(files, "prepare"), (labels, "name_cell"), (labels, "add_to_gpx")]
)
def test_fixes_wait_while_there_is_no_ram_for_the_code_that_writes_them(
    tmp_path, monkeypatch, module, function
):
    bench = bench_of(tmp_path, epoch)
    bench.logger.mark = b"here"
    with monkeypatch.context() as patch:
        patch.setattr(module, function, Mock(side_effect=MemoryError))
        bench.run(8)
        entry = logger_entry(bench.logger)
        assert not entry["ok"] and "too little free RAM" in entry["advice"]
    bench.run(4)
    assert logger_entry(bench.logger)["ok"]
    bench.close()
    tree = logs.tree(tmp_path)
    assert logs.numbers(tree) == bench.world.sent
    assert logs.rows(tree)[0]["name"] == "here"
    logs.assert_gpx_agrees(tree)


def test_a_card_that_is_set_aside_for_lack_of_ram_says_so_and_is_tried_again(tmp_path, monkeypatch):
    bench = bench_of(tmp_path, epoch)
    with monkeypatch.context() as patch:
        patch.setattr(files, "prepare", Mock(side_effect=MemoryError))
        bench.run(8, lambda: not bench.card.root)
        assert "RAM was short" in card_entry(bench.card)["summary"]
        mount = Mock(side_effect=MemoryError)
        patch.setattr(bench.card.disk, "mount", mount)
        bench.run(4)
        assert mount.call_count >= 3
        assert "RAM was short" in card_entry(bench.card)["summary"]
    bench.run(4)
    assert card_entry(bench.card)["ok"]
    bench.close()
    assert logs.numbers(logs.tree(tmp_path)) == bench.world.sent


def test_the_raw_log_is_closed_whatever_goes_wrong_with_the_track(tmp_path, monkeypatch):
    bench = bench_of(tmp_path, epoch, log_nmea="on")
    bench.run(3)
    bench.logger.on_bytes(bytearray(b"last\n"), 5)
    monkeypatch.setattr(bench.logger.writer.gpx, "close", Mock(side_effect=MemoryError))
    with pytest.raises(MemoryError):
        bench.logger.close()
    assert not bench.card.logs
    assert next(tmp_path.rglob("*.nmea")).read_bytes().endswith(b"last\n")
    monkeypatch.undo()
    bench.cut_power()
