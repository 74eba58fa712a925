"""The whole box on MicroPython's unix port, with stand-ins for an ESP32's own modules."""

import json
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.boards.test_pins import ESP32S, board
from host_tests.interpreters import micropython
from host_tests.needs import ROOT, program
from host_tests.rig import START

SCRIPT = Path(__file__).parent / "scripts/boot_esp32.py"
CARD_IN = (0, "card", "in")
WIFI = "ntp = on\nwifi_name = home\nwifi_password = secret\n"
END = [(40, "type", "status --json\r"), (42, "type", "\x03")]


def timeline(receiver, seconds):
    """(microsecond, text) for the receiver's output, with no text for a pulse."""
    for ms in range(0, seconds * 1000, 5):
        receiver.advance(ms * 1_000_000)
        yield from ((ns // 1000, "") for ns in receiver.pulses())
        if data := receiver.read(receiver.baud):
            yield ms * 1000, data.decode()


def boot(folder, name, steps, ini="", reset_cause=1, card_ini="", card_habits=None, old_idf=True):
    receiver, pins = make_receiver("generic", START), board(name).PINS
    plan = {
        "description": f"A module with {name.upper()}",
        "chip": {rule: sorted(numbers) for rule, numbers in ESP32S[name].items()},
        "rx": int(pins["pin_rx"]),
        "pps": int(pins["pin_pps"]),
        "cs": int(pins["pin_cs"]),
        "card_habits": card_habits or {},
        "old_idf": old_idf,
        "baud": receiver.baud,
        "timeline": sorted(timeline(receiver, steps[-1][0] + 1)),
        "steps": steps,
        "reset_cause": reset_cause,
    }
    (folder / "plan.json").write_text(json.dumps(plan))
    (folder / "flash").mkdir()
    (folder / "flash/gpsbox.ini").write_text(ini)
    subprocess.check_output([program("mkfs.vfat", "dosfstools"), "-C", folder / "card.img", "2048"])
    if card_ini:
        (folder / "gpsbox.ini").write_text(card_ini)
        subprocess.check_output(
            [program("mcopy", "mtools"), "-i", folder / "card.img", folder / "gpsbox.ini", "::"]
        )
    *printed, last = micropython(SCRIPT, folder, ROOT, heap="16M").splitlines()
    assert "gpsbox has stopped" in "".join(printed)
    result = json.loads(last)
    result["status"] = json.loads(
        next(line for line in result["screen"].splitlines() if '"uptime_s"' in line)
    )
    assert result["status"]["box"]["crashes"] == {}
    assert result["idf_printed"] == []
    return result


def stalls_ms(result, after_s=0):
    """The turns that took any time, but for the start."""
    return [ms for began_ms, ms in result["turns"] if began_ms > after_s * 1000]


def assert_every_fix_is_logged(folder):
    seconds = [int(row.split(",")[1][6:8]) for row in rows(folder)]
    assert sorted(seconds) == list(range(min(seconds), max(seconds) + 1))
    assert len(seconds) > 30


def unwell(result):
    return [entry for name, entry in result["status"].items() if name != "ok" and not entry["ok"]]


def rows(folder):
    mcopy = program("mcopy", "mtools")
    subprocess.check_output([mcopy, "-s", "-i", folder / "card.img", "::logs", folder])
    return [row for path in (folder / "logs").rglob("*.csv") for row in path.read_text().splitlines()[1:]]


@pytest.mark.parametrize("name", ESP32S)
def test_the_box_locks_logs_and_serves_time(tmp_path, name):
    ini = WIFI + "events = on\n"
    result = boot(tmp_path, name, [CARD_IN, (30, "type", "help\rget\r"), *END], ini)
    assert unwell(result) == []
    assert result["status"]["box"]["board"] == name
    assert result["status"]["box"]["micropython"] == [1, 26, 0]
    assert "locked" in json.dumps(result["status"])
    assert result["used"] == sorted(int(pin) for key, pin in board(name).PINS.items() if "pin_" in key)
    assert result["bound"] == ["0.0.0.0", 123]
    assert result["rtc"][:3] == [2026, 12, 21]
    assert len(rows(tmp_path)) > 30
    assert stalls_ms(result) == []  # no write has waited for the console
    assert result["watchdog_ms"] > 0  # it was started, and has let an hour at the REPL pass


@pytest.mark.parametrize("old_idf", [True, False])
def test_a_card_that_comes_late_and_goes_for_a_while_gets_every_fix(tmp_path, old_idf):
    steps = [(8, "card", "in"), (15, "card", "out"), (22, "card", "in"), *END]
    result = boot(tmp_path, "esp32c3", steps, old_idf=old_idf)
    assert (unwell(result), result["idf_has_card"]) == ([], True)
    assert_every_fix_is_logged(tmp_path)


@pytest.mark.parametrize("ini", ["", "pin_miso = 35\n"], ids=["pulled up", "a pin without a pull-up"])
def test_an_empty_slot_holds_nothing_up(tmp_path, ini):
    result = boot(tmp_path, "esp32", END, ini)
    assert result["status"]["card"]["summary"] == "no card"
    assert "locked" in json.dumps(result["status"])
    assert max(stalls_ms(result)) < 2


def test_looks_at_an_empty_slot_thin_out_but_a_card_is_still_found_soon(tmp_path):
    steps = [(80, "card", "in"), (84, "type", "status --json\r"), (86, "type", "\x03")]
    result = boot(tmp_path, "esp32", steps)
    pauses_s = [round((later - earlier) / 1024) for earlier, later in pairwise(result["looks_ms"])]
    assert (pauses_s[10:20], pauses_s[-3:]) == ([1] * 10, [3] * 3)
    assert result["status"]["card"]["ok"]


def test_a_card_that_refuses_crcs_gets_every_fix(tmp_path):
    result = boot(tmp_path, "esp32", [CARD_IN, *END], card_habits={"refuses": [59]})
    assert (unwell(result), result["idf_has_card"]) == ([], False)
    assert_every_fix_is_logged(tmp_path)


def test_a_card_that_does_not_start_is_given_its_reason(tmp_path):
    card = boot(tmp_path, "esp32", [CARD_IN, *END], card_habits={"echo": 0xAA})["status"]["card"]
    assert (card["ok"], card["problem"]) == (False, "unusable")
    assert card["summary"] == "cannot start: the card does not take 3.3 V"


def test_a_card_that_is_slow_to_fail_is_tried_ever_more_seldom(tmp_path):
    steps = [CARD_IN, (100, "type", "status --json\r"), (104, "type", "\x03")]
    result = boot(tmp_path, "esp32", steps, card_habits={"start_ms": 10**9})
    assert result["status"]["card"]["summary"] == "cannot start: the card timed out"
    looks_s = [ms // 1000 for ms in result["looks_ms"]]
    assert 29 <= looks_s[-1] - looks_s[-3] <= 33  # each look sets the bus up twice


def test_an_ejected_card_holds_nothing_up_and_an_old_idf_takes_it_back(tmp_path):
    steps = [CARD_IN, (10, "type", "log eject\r"), (30, "type", "log start\r"), *END]
    result = boot(tmp_path, "esp32", steps)
    assert (unwell(result), result["idf_has_card"]) == ([], True)
    assert [ms for ms in result["looks_ms"] if 13000 < ms < 30000] == []


def test_the_radio_starts_first_when_the_card_asks_for_it(tmp_path):
    result = boot(tmp_path, "esp32", [CARD_IN, *END], card_ini=WIFI)
    assert (unwell(result), result["bound"]) == ([], ["0.0.0.0", 123])


def test_the_radio_stays_off_unless_it_is_asked_for(tmp_path):
    result = boot(tmp_path, "esp32", [CARD_IN, *END], WIFI, card_ini="ntp = off\n")
    assert result["held_at_radio_start"] is None


@pytest.mark.parametrize(
    "steps",
    [
        [(5, "network", "down"), (10, "network", "up")],
        [(5, "type", "set ntp off\r"), (10, "type", "set ntp on\r")],
        [(5, "type", "set wifi_name other\r"), (10, "type", "set wifi_name home\r")],
    ],
    ids=["lost", "off and on", "renamed"],
)
def test_the_radio_keeps_its_memory_to_join_again(tmp_path, steps):
    assert boot(tmp_path, "esp32", [CARD_IN, *steps, *END], WIFI)["status"]["ntp"]["ok"]


def test_an_access_point_starts_beside_the_clock(tmp_path):
    ini = "ntp = on\nwifi_mode = access_point\nwifi_password = sesame-42\n"
    status = boot(tmp_path, "esp32", [CARD_IN, *END], ini)["status"]
    assert (status["network"]["ok"], status["ntp"]["ok"]) == (True, True)


def test_a_radio_that_is_asked_for_too_late_asks_for_a_restart(tmp_path):
    steps = [CARD_IN, (5, "type", "set ntp on\r"), *END]
    ntp = boot(tmp_path, "esp32", steps, WIFI + "ntp = off\n")["status"]["ntp"]
    assert not ntp["ok"]
    assert "save the settings and restart" in json.dumps(ntp)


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
