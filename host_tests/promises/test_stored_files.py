"""Files that the first release wrote, from the simulator. Never make them anew: add new ones.

Its track is in `host_tests/track/format_1`.
"""

import json
import shutil
from pathlib import Path

from gpsbox_tools.cli import main
from gpsbox_tools.convert.point import Notes, Options
from gpsbox_tools.convert.source import open_source
from gpsbox_tools.report import draw
from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig

RELEASE_1 = Path(__file__).parent / "release_1"
TWO_INPUTS = Path(__file__).parent / "two_inputs"  # version 2 of the event log and the trace


def with_sample(folder, place, name):
    (folder / place).mkdir()
    return Path(shutil.copy(RELEASE_1 / name, folder / place))


def test_gpsbox_ini_is_read_whole_and_survives_a_save(tmp_path):
    path = with_sample(tmp_path, "flash", "gpsbox.ini")
    rig = Rig(tmp_path, "mtk")
    rig.run(20)
    assert rig.report("status")["ok"]
    assert (rig.report("rx rate")["interval_ms"], rig.rx.baud) == (500, 38400)
    assert rig.report("rx sentences")["sentences"] == ["GGA", "GSV:5", "RMC"]
    assert rig.report("log info")["path"].endswith("_commute.csv")
    shown = {key: rig.report("get " + key)["value"] for key in ("wifi_name", "min_distance", "not_before")}
    assert shown == {"wifi_name": "Café #1", "min_distance": "12.5", "not_before": "2026-01-02"}
    rig.command("set min_sats 4")
    rig.command("save")
    assert path.read_bytes() == (RELEASE_1 / "gpsbox.ini").read_bytes() + b"min_sats = 4\r\n"


def test_receiver_json_spares_the_search_and_keeps_its_entries(tmp_path):
    path = with_sample(tmp_path, "flash", "receiver.json")
    released = json.loads(path.read_text())
    rig = Rig(tmp_path, make_receiver("nemerix", START, baud=57600, antenna=False))
    assert rig.run_until(lambda: rig.box.receiver.dialect == "nemerix") < 1
    rig.run_until(lambda: rig.box.receiver.ready)
    rig.box.close()
    kept = json.loads(path.read_text())
    for name in ("baud", "dialect", "lat_e7", "lon_e7", "alt_m", "day"):
        assert kept[name] == released[name]


def test_orbits_txt_loads_whole(tmp_path):
    count = len(with_sample(tmp_path, "card", "orbits.txt").read_text().splitlines())
    rig = Rig(tmp_path, make_receiver("nemerix", START, baud=57600, antenna=False))
    rig.run_until(lambda: rig.box.receiver.ready)
    assert rig.report("rx orbits load") == {"result": "done", "messages": count, "confirmed": count}


def test_the_trace_replays_to_the_times_in_the_event_log(capsys):
    assert main(["timing", str(RELEASE_1 / "timing.trace")]) == 0
    replayed = [row.split(",") for row in capsys.readouterr().out.splitlines()]
    logged = [row.split(",") for row in (RELEASE_1 / "events.csv").read_text().splitlines()]
    assert [row[2] for row in replayed] == ["state", "unsynchronised", *["locked"] * 4]
    assert [row[0][:26] for row in replayed] == [row[0][:26] for row in logged]


def test_both_forms_of_the_event_log_are_drawn(tmp_path):
    for name, events in (("events.csv", "4 events"), ("events.txt", "3 events")):
        picture = tmp_path / f"{name}.svg"
        assert main(["report", str(RELEASE_1 / name), "-o", str(picture)]) == 0
        assert events in picture.read_text()


def test_the_trace_of_two_inputs_replays_to_its_event_log(capsys):
    assert main(["timing", str(TWO_INPUTS / "timing.trace")]) == 0
    replayed = [row.split(",") for row in capsys.readouterr().out.splitlines()]
    logged = [row.split(",") for row in (TWO_INPUTS / "events.csv").read_text().splitlines()]
    assert [row[3] for row in replayed] == ["channel", *"ABABAB"]
    assert [(row[0], row[2], row[-1]) for row in replayed] == [(row[0], row[2], row[-1]) for row in logged]


def test_the_files_of_two_inputs_are_drawn():
    pairs = "3 pairs, A to B 250.0"
    for name, fact in (("events.csv", pairs), ("events.txt", pairs), ("timing.trace", "+12.50 ppm")):
        with open_source(str(TWO_INPUTS / name)) as source:
            assert fact in draw(source, Options(), Notes("report")).summary
