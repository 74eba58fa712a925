"""`gpsbox doctor` and a running box."""

import csv
import re
import shutil
from datetime import datetime
from itertools import pairwise

import pytest

from gpsbox.shell import status
from gpsbox_tools.doctor import running
from gpsbox_tools.sim import Device, make_receiver
from host_tests.doctor.visit import Visit
from host_tests.remote.conftest import ServedBox
from host_tests.rig import START, Rig
from host_tests.status.talker import Talker, gga, rmc, spoilt

PINS = {"pin_tx": 0, "pin_rx": 1, "pin_sck": 18}
IN_ORDER = ["board", "MicroPython", "install", "bytes", "answers", "fix", "pulse", "card", "log", "heap"]


class NothingWired(Device):
    def write(self, data, host_baud):
        pass


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(running, "_ASK_AGAIN_S", 0.05)


def make_rig(folder, device="mtk", **settings):
    return Rig(folder, device, PINS | settings)


def visit(rig, after_s=12, on_output=bytes):
    rig.run(after_s)
    box, served = rig.box, ServedBox(rig)
    served.on_output = on_output
    try:
        found = Visit(served.path)
    finally:
        served.close()
    assert b"\x03" not in served.heard
    assert rig.box is box
    return found


def changing(monkeypatch, **values):
    """For what only a board's `status` can hold."""
    entry = status._box
    monkeypatch.setattr(status, "_box", lambda box: entry(box) | values)


@pytest.mark.parametrize("family", ["mtk", "ublox", "casic", "airoha", "itrax", "nemerix"])
def test_all_is_well_and_nothing_is_changed_or_lost(tmp_path, family):
    rig = make_rig(tmp_path, family)
    rig.run(20)
    files = {path: path.read_bytes() for path in rig.flash.iterdir()}
    receiver = rig.rx.flash_writes, rig.rx.resets, rig.rx.baud
    found = visit(rig, 0)
    assert list(found.verdicts)[: len(IN_ORDER)] == IN_ORDER
    assert found.failed == []
    assert {found.verdicts[check] for check in ("install", "bytes", "answers", "fix", "card", "log")} == {
        "ok"
    }
    assert found.said["answers"].startswith(f"{family}, ")
    assert {path: path.read_bytes() for path in rig.flash.iterdir()} == files
    assert (rig.rx.flash_writes, rig.rx.resets, rig.rx.baud, rig.box.settings.unsaved) == (*receiver, [])
    rig.run(5)
    (log,) = rig.card.rglob("*.csv")
    rows = csv.DictReader(log.read_text().splitlines())
    times = [datetime.fromisoformat(f"{row['utc_date']}T{row['utc_time']}Z") for row in rows]
    assert {round((later - earlier).total_seconds()) for earlier, later in pairwise(times)} == {1}
    assert (times[-1] - START).total_seconds() > rig.seconds - 5


def test_a_box_that_has_just_started_is_waited_for(tmp_path):
    found = visit(make_rig(tmp_path), 0)
    assert (found.failed, found.verdicts["pulse"]) == ([], "ok")
    assert re.match(r"the clock is locked; pulses: \d+ used.*crystal \+12\.\d ppm", found.said["pulse"])


def test_nothing_wired(tmp_path):
    rig = make_rig(tmp_path, NothingWired(9600, 0))
    shutil.rmtree(rig.card)
    found = visit(rig)
    assert found.failed == ["bytes", "card"]
    assert "its TX goes to GPIO 1" in found.said["bytes"]
    assert [found.verdicts[check] for check in ("answers", "fix", "pulse")] == ["-"] * 3
    assert found.text.endswith("first failure: bytes.\n")


@pytest.mark.parametrize("setting", ["auto", "mtk", "nmea"])
def test_a_receiver_that_does_not_hear_the_box(tmp_path, setting):
    receiver = make_receiver("mtk", START)
    receiver.write = lambda data, baud: None
    found = visit(make_rig(tmp_path, receiver, receiver=setting), 30)
    assert (found.verdicts["bytes"], found.verdicts["fix"]) == ("ok", "ok")
    if setting == "nmea":
        assert found.failed == []
    else:
        assert found.failed[0] == "answers"
        assert "its RX goes to GPIO 0" in found.said["answers"]


def test_a_line_that_damages_sentences_fails_before_all_else(tmp_path):
    found = visit(make_rig(tmp_path, Talker(lambda second: [rmc(second), spoilt(gga(second))])))
    assert found.failed[0] == "bytes"
    assert "damaged" in found.said["bytes"]


def test_parts_that_are_off_are_no_failure(tmp_path):
    rig = make_rig(tmp_path, logger="off", timing="off")
    shutil.rmtree(rig.card)
    found = visit(rig)
    assert (found.failed, {found.verdicts[check] for check in ("pulse", "card", "log")}) == ([], {"-"})


def test_no_fix(tmp_path):
    found = visit(make_rig(tmp_path, make_receiver("mtk", START, antenna=False)))
    assert (found.failed, found.verdicts["pulse"]) == (["fix"], "-")
    assert "open sky" in found.said["fix"]


@pytest.mark.parametrize(
    ("settings", "verdict", "words"),
    [
        ({}, "note", "PPS to GPIO 2"),
        ({"events": "on"}, "FAIL", "PPS to GPIO 2"),
        ({"pin_pps": "none"}, "-", "pin_pps is none"),
    ],
)
def test_no_pulse_fails_only_if_something_needs_it(tmp_path, settings, verdict, words):
    receiver = make_receiver("mtk", START)
    receiver._pulse = lambda: None
    found = visit(make_rig(tmp_path, receiver, **settings))
    assert found.verdicts["pulse"] == verdict
    assert words in found.said["pulse"]


def test_a_pulse_that_has_stopped(tmp_path):
    rig = make_rig(tmp_path)
    rig.run(15)
    rig.rx._pulse = lambda: None
    found = visit(rig)
    assert found.failed == ["pulse"]
    assert "holdover" in found.said["pulse"]


@pytest.mark.parametrize(
    ("error", "words"), [(OSError(19), "CLK goes to GPIO 18"), (ValueError("exfat"), "exFAT")]
)
def test_a_card_that_cannot_be_used(tmp_path, monkeypatch, error, words):
    def mount(self):
        raise error

    monkeypatch.setattr("gpsbox.ports.desktop.Folder.mount", mount)
    found = visit(make_rig(tmp_path))
    assert found.failed == ["card"]
    assert words in found.said["card"]
    assert "FAT32" in found.said["card"]


def test_a_sleeping_receiver_is_not_woken(tmp_path):
    rig = make_rig(tmp_path, "ublox")
    rig.run(12)
    assert "error" not in rig.report("rx sleep 3000 --confirm")
    rig.rx.commands.clear()
    assert visit(rig, 3).verdicts["answers"] == "-"
    assert rig.rx.commands == []


@pytest.mark.parametrize(
    ("values", "check", "verdict"),
    [
        ({"micropython": [1, 24, 1]}, "MicroPython", "FAIL"),
        ({"free_heap_bytes": 5000}, "heap", "FAIL"),
        ({"version": "0.9.0"}, "install", "note"),
        ({"crashes": {"logger": 2}}, "install", "FAIL"),
    ],
)
def test_what_the_box_tells_of_itself_is_judged(tmp_path, monkeypatch, values, check, verdict):
    changing(monkeypatch, **values)
    assert visit(make_rig(tmp_path)).verdicts[check] == verdict


def test_a_box_that_cannot_give_its_status(tmp_path, monkeypatch):
    def no_ram(box):
        raise MemoryError

    monkeypatch.setattr("gpsbox.shell.status._box", no_ram)
    assert visit(make_rig(tmp_path), 1).failed == ["shell"]


def test_a_box_that_restarts_meanwhile(tmp_path):
    def restarting(output):
        return b"\r\ngpsbox 1.0.0. Try status\r\n" if b"uptime_s" in output else bytes(output)

    assert "restarted" in visit(make_rig(tmp_path), 1, restarting).said["board"]


def test_nothing_private_is_printed(tmp_path):
    texts = ("wifi_name", "wifi_password", "web_password", "hostname", "log_name", "min_sats", "rx_datum")
    settings = {key: "secret" + key.replace("_", "") for key in texts}
    settings |= {"secretkey": "1", "rx_position": "12.3456, 65.4321, 789", "rx_send": "PMTK999,secret"}
    rig = make_rig(tmp_path, **settings)
    rig.run(20)
    rig.command("mark secretplace")
    rig.box.journal.note("logger crashed: ValueError: secret at 12.3456 (gpx.py, line 7, in add)")
    rig.box.journal.note("secret did not close")
    known = rig.command("status --json")
    assert all(word in known for word in ("secretlogname", "secretminsats", "secret did", str(tmp_path)))

    found = visit(rig, 2)
    assert "rx setup, settings" in found.said["other parts"]
    assert "logger crashed: ValueError (gpx.py, line 7, in add)" in found.said["journal"]
    assert "secret" not in found.text
    assert str(tmp_path) not in found.text
    assert not re.search(r"\d\.\d{3}|\d{7}", found.text)  # a position, in degrees or scaled
