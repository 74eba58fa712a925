"""The whole box on a stock image in the emulator."""

import json
import os
from datetime import datetime
from itertools import pairwise

import pytest

from gpsbox_tools.sim import Route, make_receiver
from host_tests.box.command_costs import WRITES_FLASH, bytes_lost, running
from host_tests.box.pico_box import measure, track_rows
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.rig import START

pytestmark = pytest.mark.pico

BUSY = {"baud": 115200, "rate_hz": 10, "constellations": 4}
PROMPT = "gpsbox> "


def ask(pico, line):
    pico.type(line + "\r")
    return pico.run_until(PROMPT, 30).splitlines()[1:-1]


def status(pico):
    return json.loads(ask(pico, "status --json")[0])


def test_fixes_and_pulses_at_longitude_170_with_nothing_allocated(tmp_path):
    use = measure(tmp_path, make_receiver("mtk", START, Route.drive(-45.5, 170)))
    assert (use.allocated, use.bytes_lost, use.fixes_lost, use.pulses_lost, use.clock) == (
        0,
        0,
        0,
        0,
        "locked",
    )
    assert use.fixes_sent >= 20


def test_nothing_is_lost_from_a_full_line_to_a_slow_card(tmp_path):
    use = measure(tmp_path, make_receiver("generic", START, **BUSY), "baud = 115200", 0.25, seconds=10)
    assert (use.allocated, use.bytes_lost, use.fixes_lost, use.pulses_lost) == (0, 0, 0, 0)
    assert use.fixes_sent >= 100


def test_no_command_loses_a_byte_of_a_full_line(tmp_path):
    """Unless it writes the board's flash."""
    with running(tmp_path, make_receiver("generic", START, **BUSY), "baud = 115200") as pico:
        lost = bytes_lost(pico)
    assert {line: count for line, count in lost.items() if count and line != WRITES_FLASH} == {}


def test_the_shell_works_on_a_pico_w(tmp_path, stock_image):
    no_radio = "pin_led = none"  # the LED is the radio's, which is not emulated
    with running(tmp_path, make_receiver("mtk", START), no_radio, image=stock_image("UF2_W")) as pico:
        for line in ("status", "sky", "time", "log list", "rx info", "get", "set min_sats 3", "save", "help"):
            assert not [text for text in ask(pico, line) if text.startswith("error")], line
        assert status(pico)["box"]["board"] == "pico_w"
        assert ask(pico, "status")[0] == "All is well."
        assert ask(pico, "journal") == ["Nothing has gone wrong."]
    assert not pico.resets


def test_a_host_that_stops_reading_holds_nothing_up(tmp_path):
    with running(tmp_path, make_receiver("mtk", START), "uart_buffer = 512") as pico:
        ask(pico, "get")
        before = status(pico)
        pico.set_host("stalled")
        pico.type("get\r")
        pico.run(12)
        pico.set_host("reading")
        assert "watchdog = on" in pico.run_until(PROMPT)
        after = status(pico)
    assert after["receiver"]["dropped"] == before["receiver"]["dropped"]
    assert after["log"]["points"] >= before["log"]["points"] + 10
    assert not pico.resets


@pytest.mark.parametrize(("command", "ending"), [("nmea on", "nmea off\r"), ("watch", "q")])
def test_the_box_logs_and_stays_locked_while_its_host_sleeps(tmp_path, command, ending):
    with running(tmp_path, make_receiver("mtk", START)) as pico:
        pico.run(10)
        before = status(pico)
        pico.type(command + "\r")
        pico.run(3)
        pico.set_host("suspended")
        pico.run(60)
        logged = track_rows(tmp_path / "card.img")
        pico.set_host("reading")
        pico.run(1)
        pico.type(ending)
        pico.run(1)
        pico.type("status --json\r")
        pico.run_until("status --json\r\n")
        after = json.loads(pico.run_until("\r\n"))
    times = [datetime.strptime(row["utc_time"], "%H:%M:%S.%f") for row in logged]
    assert {(later - earlier).total_seconds() for earlier, later in pairwise(times)} == {1}
    assert len(times) >= before["log"]["points"] + 60
    assert (before["time"]["state"], after["time"]["state"]) == ("locked", "locked")
    assert after["receiver"]["dropped"] == before["receiver"]["dropped"]
    assert (after["ok"], pico.resets) == (True, 0)


@pytest.mark.parametrize("stalled_s", [0, 0.2], ids=["reading", "with its buffer full"])
def test_a_host_may_fall_asleep_at_any_moment_of_an_answer(stalled_s):
    """The program toggles a pin at each turn, and has text to send at all times."""
    program = """
import machine
from gpsbox.ports.rp2 import Port
port, turn, text, at = Port(), machine.Pin(22, machine.Pin.OUT), bytearray(b"0123456789" * 30), 0
while True:
    at = (at + port.write_console(text, at, 200)) % 10
    turn.toggle()
    port.sleep_ms(1)
"""
    with Pico(os.environ["UF2"], pico_files(script=program) | {"main.py": program}) as pico:
        pico.run_until("0123456789" * 60)
        start = len(pico.console)
        for moment in range(12):
            pico.run(0.03 + moment * 0.00137)
            if stalled_s:
                pico.set_host("stalled")
                pico.run(stalled_s)
            pico.set_host("suspended")
            pico.run(0.1)
            assert pico.now_ns - pico.changes[22][-1][0] < 5e6
            pico.set_host("reading")
        sent = pico.console[start:].decode()
    assert len(sent) > 1000
    assert sent in "0123456789" * len(sent)


@pytest.mark.parametrize("host", ["reading", "suspended"])
def test_a_box_that_crashes_restarts_whether_or_not_its_host_hears_of_it(host):
    program = """
import time, gpsbox.box
def crash(port):
    print("ready")
    time.sleep(1)
    print("x" * 250)  # nearly all that MicroPython holds for a host
    raise ValueError("a test")
gpsbox.box.Box = crash
gpsbox.box.main()
"""
    with Pico(os.environ["UF2"], pico_files(script=program) | {"main.py": program}) as pico:
        pico.run_until("ready")
        pico.set_host(host)
        pico.run(13)
    assert pico.resets == 1
    assert ("It restarts in 10 s; Ctrl-C gives the REPL.\n" in pico.output) == (host == "reading")


def test_ctrl_c_closes_the_log_and_stops_the_watchdog(tmp_path):
    receiver, sent = make_receiver("mtk", START), []
    receiver.on_epoch = sent.append
    with running(tmp_path, receiver) as pico:
        pico.run_to((pico.now_ns // 10**9 + 1) * 10**9 + 650_000_000)  # just before an epoch starts
        last = sent[-1].utc
        pico.type("\x03")
        pico.run_until(">>> ")
        pico.run(10)
        assert (pico.exec("print(6 * 7)").strip(), pico.resets) == ("42", 0)
    assert track_rows(tmp_path / "card.img")[-1]["utc_time"] == f"{last:%T}.000"


def test_the_watchdog_restarts_a_hung_box_and_status_says_so(tmp_path):
    hang = """
import machine, time
def hang(pin):
    while True:
        time.sleep(1)
machine.Pin(10, machine.Pin.IN, machine.Pin.PULL_DOWN).irq(hang, machine.Pin.IRQ_RISING)
"""
    with running(tmp_path, make_receiver("mtk", START), boot=hang) as pico:
        pico.type("restart\r")
        pico.run_until("help.\r\n" + PROMPT)
        assert (pico.resets, status(pico)["box"]["advice"]) == (1, None)
        pico.pulse(10)
        pico.run_until("help.\r\n" + PROMPT, 15)
        assert pico.resets == 2
        assert "the watchdog restarted the box" in status(pico)["box"]["advice"]
