"""The whole box on MicroPython's unix port, with stand-ins for an ESP32's own modules."""

import json
import subprocess
from pathlib import Path

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.boards.test_pins import ESP32S, board
from host_tests.interpreters import micropython
from host_tests.needs import ROOT, program
from host_tests.rig import START

SCRIPT = Path(__file__).parent / "scripts/boot_esp32.py"
CARD_IN = (0, "card", "in")
END = [(40, "type", "status --json\r"), (42, "type", "\x03")]


def timeline(receiver, seconds):
    """(microsecond, text) for the receiver's output, with no text for a pulse."""
    for ms in range(0, seconds * 1000, 5):
        receiver.advance(ms * 1_000_000)
        yield from ((ns // 1000, "") for ns in receiver.pulses())
        if data := receiver.read(receiver.baud):
            yield ms * 1000, data.decode()


def boot(folder, name, steps, ini="", reset_cause=1):
    receiver, pins = make_receiver("generic", START), board(name).PINS
    plan = {
        "description": f"A module with {name.upper()}",
        "chip": {rule: sorted(numbers) for rule, numbers in ESP32S[name].items()},
        "rx": int(pins["pin_rx"]),
        "pps": int(pins["pin_pps"]),
        "baud": receiver.baud,
        "timeline": sorted(timeline(receiver, steps[-1][0] + 1)),
        "steps": steps,
        "reset_cause": reset_cause,
    }
    (folder / "plan.json").write_text(json.dumps(plan))
    (folder / "flash").mkdir()
    (folder / "flash/gpsbox.ini").write_text(ini)
    subprocess.check_output([program("mkfs.vfat", "dosfstools"), "-C", folder / "card.img", "2048"])
    *printed, last = micropython(SCRIPT, folder, ROOT, heap="16M").splitlines()
    assert "gpsbox has stopped" in "".join(printed)
    result = json.loads(last)
    result["status"] = json.loads(
        next(line for line in result["screen"].splitlines() if '"uptime_s"' in line)
    )
    assert result["status"]["box"]["crashes"] == {}
    return result


def unwell(result):
    return [entry for name, entry in result["status"].items() if name != "ok" and not entry["ok"]]


def rows(folder):
    mcopy = program("mcopy", "mtools")
    subprocess.check_output([mcopy, "-s", "-i", folder / "card.img", "::logs", folder])
    return [row for path in (folder / "logs").rglob("*.csv") for row in path.read_text().splitlines()[1:]]


@pytest.mark.parametrize("name", ESP32S)
def test_the_box_locks_logs_and_serves_time(tmp_path, name):
    ini = "ntp = on\nwifi_name = home\nwifi_password = secret\nevents = on\n"
    result = boot(tmp_path, name, [CARD_IN, (30, "type", "help\rget\r"), *END], ini)
    assert unwell(result) == []
    assert result["status"]["box"]["board"] == name
    assert "locked" in json.dumps(result["status"])
    assert result["used"] == sorted(int(pin) for key, pin in board(name).PINS.items() if "pin_" in key)
    assert result["bound"] == ["0.0.0.0", 123]
    assert result["rtc"][:3] == [2026, 12, 21]
    assert len(rows(tmp_path)) > 30
    assert result["longest_turn_ms"] == 0  # no write has waited for the console
    assert result["watchdog_ms"] > 0  # it was started, and has let an hour at the REPL pass


def test_a_card_that_comes_late_and_goes_for_a_while_gets_every_fix(tmp_path):
    steps = [(8, "card", "in"), (15, "card", "out"), (22, "card", "in"), *END]
    assert unwell(boot(tmp_path, "esp32c3", steps)) == []
    seconds = [int(row.split(",")[1][6:8]) for row in rows(tmp_path)]
    assert sorted(seconds) == list(range(min(seconds), max(seconds) + 1))
    assert len(seconds) > 30


def test_a_usb_host_that_stops_reading_costs_one_wait(tmp_path):
    steps = [
        CARD_IN,
        (9, "type", "watch\r"),
        (10, "host", "stalls"),
        (35, "host", "reads"),
        (35, "type", "x"),
    ]
    result = boot(tmp_path, "esp32s3", [*steps, *END])
    assert result["stalls"] == 1
    assert unwell(result) == []


def test_wrong_pins_are_explained_and_never_touched(tmp_path):
    wrong = "uart = 0\npin_cs = 6\npin_pps = 24\npin_led = 35\n"
    (settings,) = unwell(boot(tmp_path, "esp32", [CARD_IN, *END], wrong))
    assert [problem.split(":")[0] for problem in settings["problems"]] == wrong.splitlines()


def test_a_restart_by_the_watchdog_is_told(tmp_path):
    result = boot(tmp_path, "esp32", [CARD_IN, *END], reset_cause=3)
    assert "the watchdog restarted the box" in result["status"]["box"]["advice"]
