"""The files that a box with a second input writes, and their replay."""

import pytest

from gpsbox_tools.cli import main
from host_tests.timing.scenario import text_ns
from host_tests.timing.test_box import START_NS, event_rows, locked_rig, the_file


def play(rig, *edges):
    """Each edge is microseconds from a moment soon, and a channel. Returns their UTC."""
    soon = rig.world.true_ns + 100_000_123
    for us, channel in edges:
        rig.world.add_event(soon + 1000 * us, channel)
    rig.run(2)
    return [START_NS + soon + 1000 * us for us, _ in edges]


def test_a_trace_replays_to_the_event_log(tmp_path, capsys):
    rig = locked_rig(tmp_path, pin_event2=6, events="on", trace="on")
    truth = play(rig, *[(50_000 * n, 1 + (n % 3 == 0)) for n in range(30)])
    rig.command("trace off")
    rows = event_rows(rig)
    assert "".join(row["channel"] for row in rows) == "BAA" * 10
    assert [text_ns(row["utc"]) for row in rows] == pytest.approx(truth, abs=10, rel=0)
    assert main(["timing", str(the_file(rig, "traces"))]) == 0
    columns = ["utc", "bound_us", "state", "channel"]
    replayed = [line.split(",") for line in capsys.readouterr().out.splitlines()]
    assert replayed == [columns, *([row[name] for name in columns] for row in rows)]


def test_without_the_second_pin_the_files_are_version_1(tmp_path):
    rig = locked_rig(tmp_path, events="on", trace="on")
    play(rig, (0, 1), (10, 2))
    rig.command("trace off")
    assert [list(row) for row in event_rows(rig)] == [["utc", "bound_us", "state", "lost"]]
    trace = the_file(rig, "traces").read_text()
    assert trace.startswith("# gpsbox trace 1 ") and "event2" not in trace


def test_each_input_has_its_own_dead_time(tmp_path):
    rig = locked_rig(tmp_path, pin_event2=6, events="on", event_dead_time=2.5)
    play(rig, (0, 1), (1000, 2), (2000, 1), (3000, 1), (3100, 2), (4000, 2))
    assert rig.report("status")["events"]["bounces"] == 2
    assert "".join(row["channel"] for row in event_rows(rig)) == "ABAB"


def test_the_timelab_form_names_the_channel(tmp_path):
    rig = locked_rig(tmp_path, pin_event2=6, events="on", event_format="timelab")
    play(rig, (0, 2), (10, 1))
    rig.command("events off")
    assert the_file(rig, "events").read_text().split()[1::2] == ["chB", "chA"]
