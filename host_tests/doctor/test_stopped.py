"""`gpsbox doctor` where no box answers."""

import os
import select
import threading
from contextlib import contextmanager
from unittest.mock import Mock

import pytest

from gpsbox_tools import doctor
from gpsbox_tools.doctor import stopped
from gpsbox_tools.doctor.finding import Finding, Verdict
from gpsbox_tools.flash.payload import MAIN
from gpsbox_tools.remote import ports
from host_tests.doctor.visit import Visit
from host_tests.install.stand_in import PICO, StandIn

AT_THE_PROMPT = b"\r\nSyntaxError: invalid syntax\r\n>>> "
PACKAGE = {"/lib/gpsbox/__init__.py": b"VERSION = '1.0.0'"}


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(doctor, "_PATIENCE_S", 0.4)
    monkeypatch.setattr(stopped, "_PROMPT_S", 0.2)


@contextmanager
def port_that(answers):
    """It answers each key of `answers` with its value, and must never be sent Ctrl-C or Ctrl-D."""
    master, slave = os.openpty()
    heard, closing = bytearray(), threading.Event()

    def serve():
        while not closing.is_set():
            if select.select([master], [], [], 0.02)[0]:
                keys = os.read(master, 4096)
                heard.extend(keys)
                os.write(master, b"".join(answer for key, answer in answers.items() if key in keys))

    thread = threading.Thread(target=serve)
    thread.start()
    with open(master), open(slave):
        try:
            yield os.ttyname(slave)
        finally:
            closing.set()
            thread.join()
    assert not set(heard) & {3, 4}


def visit_prompt(monkeypatch, files=None, answers=None, **implementation):
    with StandIn(implementation=PICO | implementation) as board:
        board.put(files or {})
        board.run("facts = 'mine'")
        before = board.files()
        board.enter_raw_repl, board.exit_raw_repl = Mock(), Mock()
        monkeypatch.setattr(stopped, "SerialTransport", lambda device: board)
        with port_that(answers or {b"\r": AT_THE_PROMPT}) as port:
            found = Visit(port)
        assert (board.files(), board.eval("facts")) == (before, "mine")
    return found


def test_no_board(monkeypatch, tmp_path):
    monkeypatch.setattr(ports, "comports", list)
    monkeypatch.setattr(ports, "_is_a_pico_in_bootsel", lambda: False)
    assert "cable that carries data" in Visit().said["board"]
    monkeypatch.setattr(ports, "_is_a_pico_in_bootsel", lambda: True)
    assert "is in BOOTSEL mode" in Visit().said["board"]


def test_a_busy_port():
    with port_that({}) as port, ports.open_port(port):
        found = Visit(port)
    assert found.verdicts == {"board": "FAIL"}
    assert "in use" in found.said["board"]


@pytest.mark.parametrize("kind", ["missing", "file", "link"])
def test_a_path_in_the_users_home_is_not_printed(tmp_path, kind):
    path = tmp_path / "anna's pico"
    with port_that({}) as port:
        if kind == "file":
            path.touch()
        elif kind == "link":
            path.symlink_to(port)
        found = Visit(path)
    assert "DEVICE" in found.said["board"]
    assert "anna" not in found.text
    assert tmp_path.name not in "".join(found.text.split())


@pytest.mark.parametrize(
    ("answer", "check", "words"),
    [
        (b"", "MicroPython", "neither gpsbox nor"),
        (b"\xff another program's secret\r\n", "MicroPython", "another program runs"),
        (b"\r\n$GPGLL,4916.45,N,12311.12,W,225444,A*31\r\n", "MicroPython", "may be a GPS receiver"),
        (
            b"gpsbox crashed: KeyError: secret (ini.py, line 7, in read). It restarts in 10 s; Ctrl-C\r\n",
            "install",
            "crashed: KeyError (ini.py, line 7, in read)",
        ),
    ],
)
def test_something_else_is_on_the_port(answer, check, words):
    with port_that({b"\r": answer}) as port:
        found = Visit(port)
    assert found.verdicts == {"board": "ok", check: "FAIL"}
    assert words in found.said[check]
    assert "secret" not in found.text and "4916" not in found.text


@pytest.mark.parametrize(
    ("implementation", "words"),
    [
        ({"version": [1, 19, 1]}, "1.19.1 is too old"),
        ({"name": "circuitpython", "version": [9, 2, 0]}, "runs circuitpython"),
        ({"_machine": "A module with ESP32S2"}, "not on: A module with ESP32S2"),
    ],
)
def test_the_wrong_python(monkeypatch, implementation, words):
    found = visit_prompt(monkeypatch, **implementation)
    assert found.failed == ["MicroPython"]
    assert words in found.said["MicroPython"]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"/main.py": b"print('mine')"}, "is not installed"),
        (PACKAGE, "no main.py starts it"),
        ({"/lib/gpsbox/__init__.py": b"raise ImportError('secret')"}, "does not load (ImportError) >"),
        (PACKAGE | {"/main.py": MAIN}, "has stopped"),
    ],
)
def test_an_install_that_does_not_run(monkeypatch, files, words):
    found = visit_prompt(monkeypatch, files)
    assert found.verdicts == {"board": "ok", "MicroPython": "ok", "install": "FAIL"}
    assert words in found.said["install"]


def test_a_stopped_boxs_journal_is_read_even_at_the_raw_repl(monkeypatch):
    journal = b"at a restart: the box crashed: OSError: secret (rp2.py, line 3, in uart)\n"
    journal += b"0 s after a start: the watchdog restarted the box\n"
    found = visit_prompt(monkeypatch, PACKAGE | {"/journal.txt": journal}, {b"\x02": b"\r\n>>> "})
    assert "the box crashed: OSError (rp2.py, line 3, in uart) the watchdog" in found.said["journal"]


def test_a_receivers_text_cannot_steer_the_terminal():
    assert str(Finding(Verdict.OK, "answers", "v1\x1b[2J")).endswith("v1?[2J")
