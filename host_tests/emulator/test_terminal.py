import json
import subprocess
import sys
import time

import pytest
import serial

pytestmark = pytest.mark.pico


def mpremote(port, *arguments):
    command = [sys.executable, "-m", "mpremote", "connect", port, *arguments]
    return subprocess.check_output(command, text=True, timeout=60)


def test_mpremote_copies_installs_and_resets(pico, tmp_path):
    data = bytes(range(256)) * 20
    (tmp_path / "data").write_bytes(data)
    (tmp_path / "answer.py").write_text("value = 42\n")
    (tmp_path / "package.json").write_text(json.dumps({"urls": [["answer.py", "answer.py"]], "version": "1"}))
    port = pico.serve_pty()
    mpremote(port, "cp", tmp_path / "data", ":", "+", "mip", "install", tmp_path / "package.json")
    mpremote(port, "reset")
    pico.run(1)
    assert pico.resets == 1
    assert mpremote(port, "exec", "import answer; print(answer.value)").strip() == "42"
    assert pico.files()["data"] == data


def test_a_client_keeps_its_port_through_a_reset_and_time_does_not_race(pico):
    began, began_ns = time.monotonic_ns(), pico.now_ns
    with serial.Serial(pico.serve_pty(), timeout=30) as port:
        port.write(b"time.sleep(1); machine.reset()\r")
        assert b"MicroPython" in port.read_until(b"information.\r\n>>> ")
        port.write(b"6 * 7\r")
        assert b"42" in port.read_until(b">>> ")
    pico.stop_pty()
    assert pico.resets == 1
    assert pico.now_ns - began_ns <= time.monotonic_ns() - began + 10_000_000
