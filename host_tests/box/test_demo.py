"""`gpsbox demo`, as a user runs it."""

import csv
import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gpsbox_tools.timing.trace import read_trace
from host_tests.timing.scenario import text_ns

GPSBOX = [sys.executable, "-m", "gpsbox_tools"]


def demo(*args, **env):
    return subprocess.run(
        [*GPSBOX, "demo", *map(str, args)],
        env=os.environ | env,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=100,
    )


def track(output):
    with Path(re.search(r"The track is in (.*)", output)[1].strip()).open() as file:
        return list(csv.DictReader(file))


def test_with_no_terminal_it_shows_the_box_on_micropython_and_ends(tmp_path):
    done = demo("--card", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "running on MicroPython 1." in done.stdout
    assert "in view" in done.stdout
    assert "locked" in done.stdout
    assert len(track(done.stdout)) >= 3


def test_it_has_a_crystal_and_two_signals_to_measure(tmp_path):
    (tmp_path / "gpsbox.ini").write_text("events = on\ntrace = on\n")
    done = demo("--card", tmp_path, "--receiver", "generic", "-c", "events watch 120", "-c", "time --json")
    clock = json.loads(done.stdout.splitlines()[-1])
    assert clock["crystal_ppm"] == pytest.approx(18, abs=0.2)
    (log,), (trace,) = tmp_path.glob("events/*/*"), tmp_path.glob("traces/*/*")
    rows = [row for row in csv.DictReader(log.read_text().splitlines()) if row["state"] == "locked"]
    a, b = ([text_ns(row["utc"]) for row in rows if row["channel"] == channel] for channel in "AB")
    assert a[-1] - a[-6] == pytest.approx(1e9 - 3000, abs=200)
    assert b[-2] - max(ns for ns in a if ns < b[-2]) == pytest.approx(250_000, abs=600)
    assert 0 < time.time_ns() - a[-1] < 30e9
    assert sum(kind == "event2" for _, kind, _ in read_trace(trace)[2]) >= 60


def test_without_micropython_it_says_so_and_replays_a_capture(shared, tmp_path):
    done = demo("--card", tmp_path, "--capture", shared / "captures/com-1289.nmea", MICROPYTHON="none")
    assert "running on CPython" in done.stdout
    with (shared / "captures/com-1289.expected.csv").open() as file:
        expected = [(row["utc_date"], row["utc_time"]) for row in csv.DictReader(file)]
    assert [(row["utc_date"], row["utc_time"]) for row in track(done.stdout)] == expected


@pytest.mark.parametrize(
    ("receiver", "dialect"), [("itrax", "itrax"), ("nemerix", "nemerix"), ("generic", "nmea")]
)
def test_commands_run_once_the_receiver_is_known(tmp_path, receiver, dialect):
    done = demo("--card", tmp_path, "--receiver", receiver, "-c", "status --json")
    assert done.returncode == 0
    assert json.loads(done.stdout)["receiver"]["dialect"] == dialect


def test_a_failed_command_fails_the_run_and_the_rest_still_run(tmp_path):
    done = demo("--card", tmp_path, "-c", "stauts", *["-c", "get watchdog"] * 20)
    assert done.returncode == 1
    assert "did you mean status" in done.stdout
    assert "watchdog = on" in done.stdout


@pytest.mark.parametrize("args", [["--capture", "nowhere"], ["--seconds", "nan"], ["--card", __file__]])
def test_bad_arguments_get_a_message(args):
    done = demo(*args)
    assert done.returncode
    assert "gpsbox demo: " in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("ending", ["Ctrl-C", "exit"])
def test_on_a_terminal_it_takes_keys_and_closes_the_track_at_the_end(tmp_path, ending):
    master, terminal = pty.openpty()
    command = [*GPSBOX, "demo", "--card", tmp_path, "--seconds", "90"]
    process = subprocess.Popen(command, stdin=terminal, stdout=terminal, start_new_session=True)
    screen = b""

    def await_text(text, keys=b""):
        nonlocal screen
        deadline = time.monotonic() + 60
        while text not in screen:
            assert time.monotonic() < deadline, screen
            if select.select([master], [], [], 0.5)[0]:
                screen += os.read(master, 4096)
            else:
                os.write(master, keys)

    try:
        await_text(b"gpsbox> ")
        await_text(b"All is well", keys=b"stat\t\r")
        if ending == "exit":
            os.write(master, b"exit\r")
        else:
            os.killpg(process.pid, signal.SIGINT)
        await_text(b".csv")
        assert process.wait(30) == 0
    finally:
        process.kill()
        os.close(master)
        os.close(terminal)
    assert track(screen.decode())
