"""The shell's log commands, on the whole box."""

import subprocess
import sys

import gpxpy
import pytest

from gpsbox.shell.status.log import report
from host_tests import needs
from host_tests.rig import Rig
from host_tests.track import logs


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path, settings={"timing": "off", "log_nmea": "on"})
    rig.run_until(lambda: rig.box.logger.backlog.saved > 1)
    return rig


def entry(rig, name):
    return next(entry for entry in report(rig.box) if entry["name"] == name)


def test_stop_start_list_info_get_and_delete(rig):
    assert rig.command("log delete 1") == "error: that log is being written: log stop first\n"
    assert gpxpy.parse(rig.command("log get last.gpx")).get_points_no() > 1
    rig.command("log stop")
    files = logs.tree(rig.card)
    rig.run(3)
    assert logs.tree(rig.card) == files
    assert rig.command("log get 1") == files[min(files)]
    assert rig.report("log info 1")["points"] == rig.report("log info")["points"] == len(logs.rows(files))
    assert rig.report("log free")["points"] > 0
    rig.command("log start Way home")
    rig.run(3)
    names = [line.split()[0] for line in rig.command("log list").splitlines()]
    assert [name[:6] + name[24:] for name in names[:2]] == ["000001_track.csv", "000002_Way-home.csv"]
    assert rig.command("log delete " + names[0]) == f"Deleted {names[0]}\n"
    assert sorted(path.name[:6] for path in rig.card.glob("logs/0*/*")) == ["000002", "000002"]
    rig.command("log stop")
    rig.command("log delete all --yes")
    assert logs.tree(rig.card) == {}
    rig.command("log start")
    rig.run(3)
    assert logs.rows(logs.tree(rig.card))


@pytest.mark.parametrize(
    "lines",
    [
        ["log start ../x", "log start a/b", "log start =x", "log start \u212a", "log start " + "x" * 25],
        ["log get ../gpsbox.ini", "log get 1/../1", "log get 7", "log get 1.ini", "log info x", "log list x"],
        ["log info 1.nmea"],
        ["log delete ..", "log delete all", "log delete 1_other.csv", "log delete 1 now", "mark " + "x" * 49],
    ],
)
def test_bad_input_is_refused(rig, lines):
    names = set(logs.tree(rig.card))
    for line in lines:
        assert rig.command(line).startswith("error: "), line
        assert not rig.box.journal.count
    assert set(logs.tree(rig.card)) >= names


def test_a_list_has_the_log_that_has_just_begun(rig):
    rig.command("log start new")
    rig.command("mark")
    assert "_new.csv" in rig.command("log list")


def test_eject_does_not_promise_that_a_stopped_log_goes_on(rig):
    rig.command("log stop")
    assert rig.command("log eject") == "The card is safe to take out.\n"


def test_a_limit_and_a_shorter_sync_interval_take_effect_at_once(rig):
    backlog = rig.box.logger.backlog
    rig.command("set sync_interval 600")
    rig.run(5)
    assert backlog.count > 2
    rig.command("set sync_interval 1")
    rig.command("set min_sats 60")
    rig.run(3)
    assert (backlog.count, rig.report("log info")["poor"]) == (0, 3)


@pytest.mark.parametrize(
    ("mode", "command"), [("off", "log start"), ("new_once", "log free"), ("new", "log stop")]
)
def test_a_logger_that_crashes_comes_back_as_it_was(tmp_path, monkeypatch, mode, command):
    rig = Rig(tmp_path, settings={"timing": "off", "log_start": mode}, may_crash=["logger"])
    rig.command(command)
    rig.run(6)
    monkeypatch.setattr(rig.box.logger, "pace", None)
    rig.run_until(lambda: not rig.box.logger)
    rig.run(6)
    assert bool(rig.box.logger.backlog.saved) == (command != "log stop")


def test_a_mark_is_a_waypoint_in_both_files(rig):
    assert rig.command("mark =Tom & <Jérry>, too") == "Marked: =Tom & <Jérry>, too\n"
    rig.command("log mark")
    rig.command("log stop")
    files = logs.tree(rig.card / "logs/000000")
    assert [row["name"] for row in logs.rows(files) if row["name"]] == ["'=Tom & <Jérry>, too", "mark 2"]
    assert [point.name for point in gpxpy.parse(files[max(files)]).waypoints] == [
        "=Tom & <Jérry>, too",
        "mark 2",
    ]
    assert rig.command("mark") == "error: no log is running: log start\n"


def test_an_ejected_card_is_left_alone_until_it_has_been_out(rig, tmp_path):
    assert "safe to take out" in rig.command("log eject")
    files = logs.tree(rig.card)
    rig.run(3)
    assert logs.tree(rig.card) == files
    rig.card.rename(tmp_path / "first")
    rig.run(2)
    assert (entry(rig, "card")["summary"], entry(rig, "log")["ok"]) == ("no card", False)
    assert rig.command("log list").startswith("error: no card")
    rig.card.mkdir()
    rig.run(3)
    numbers = logs.numbers(files) + logs.numbers(logs.tree(rig.card))
    assert numbers == list(range(numbers[0], numbers[-1] + 1, 10))
    assert len(numbers) > len(logs.numbers(files)) + 5


@pytest.mark.parametrize(("mode", "count"), [("new_once", 2), ("continue_once", 1)])
def test_a_mode_for_one_start_turns_itself_off(rig, mode, count):
    rig.command("set log_start " + mode)
    rig.command("save")
    rows = []
    for _ in range(3):
        rig.box.close()
        rows.append(len(logs.rows(logs.tree(rig.card))))
        rig.power_on()
        rig.command("set min_sats 3")
        rig.run(6)
    assert rows[0] < rows[1] == rows[2]
    assert len(list(rig.card.rglob("*.csv"))) == count
    assert "log_start = off" in (rig.flash / "gpsbox.ini").read_text()
    assert "min_sats" not in (rig.flash / "gpsbox.ini").read_text()


def test_gpsbabel_and_gpxpy_read_the_files_of_a_box_that_was_killed(tmp_path):
    script = f"""
from host_tests.track.scripts.bench import Bench
bench = Bench({str(tmp_path)!r})
bench.logger.mark = b'a, "b"'
bench.run(9, lambda: bench.backlog.saved > 30 and not bench.logger.writer.working)
bench.run(1)
print(bench.backlog.saved, flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=needs.ROOT, **pipes) as box:
        saved = int(box.stdout.readline())
        box.kill()
    csv, gpx = sorted(tmp_path.rglob("*.*"))
    ours = gpxpy.parse(gpx.read_text()).tracks[0].segments[0].points
    assert len(ours) == saved > 30
    for kind, path in (("unicsv", csv), ("gpx", gpx)):
        command = [
            needs.program("gpsbabel", "gpsbabel"),
            "-t",
            "-i",
            kind,
            "-f",
            path,
            "-o",
            "gpx",
            "-F",
            "-",
        ]
        theirs = gpxpy.parse(subprocess.check_output(command, text=True)).tracks[0].segments[0].points
        assert [(p.time, p.latitude, p.longitude) for p in theirs] == [
            (p.time, p.latitude, p.longitude) for p in ours
        ]
        assert theirs[0].name == 'a, "b"'
