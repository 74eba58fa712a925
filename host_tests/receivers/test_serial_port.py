"""`gpsbox run --port`, in real time, with a simulated receiver behind a real pseudo-terminal."""

import json
import os
import select
import subprocess
import sys
import termios
import time
import tty

from gpsbox_tools.sim import make_receiver
from host_tests.rig import START

BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
SPEEDS = {getattr(termios, f"B{baud}"): baud for baud in BAUDS if hasattr(termios, f"B{baud}")}


def run(receiver, card, *commands):
    """The receiver sees the speed that the box has set on the terminal, so a wrong one gives garbage."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    options = ["--port", os.ttyname(theirs), "--card", str(card), *(f"-c{line} --json" for line in commands)]
    box = subprocess.Popen(
        [sys.executable, "-m", "gpsbox_tools", "run", *options],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        start = time.monotonic_ns()
        while box.poll() is None:
            assert receiver.now < 90e9
            readable = select.select([ours], [], [], 0.005)[0]
            baud = SPEEDS.get(termios.tcgetattr(theirs)[5], 14400)
            receiver.advance(time.monotonic_ns() - start)
            if readable:
                receiver.write(os.read(ours, 1024), baud)
            os.write(ours, receiver.read(baud))
    finally:
        box.kill()
        output = box.communicate()[0]
        os.close(ours)
        os.close(theirs)
    return box.returncode, [json.loads(line) for line in output.splitlines() if line.startswith("{")]


def test_an_itrax_is_found_and_driven(tmp_path):
    receiver = make_receiver("itrax", START)
    code, reports = run(receiver, tmp_path, "rx info", "rx baud 19200", "rx do PULSELEN 600")
    assert code == 0
    assert (reports[0]["dialect"], reports[0]["baud"], reports[2]["length"]) == ("itrax", 4800, 600)
    assert (receiver.baud, receiver.settings["PULSELEN"]) == (19200, (600,))


def test_a_refusal_fails_the_run(tmp_path):
    code, reports = run(make_receiver("mtk", START), tmp_path, "rx send PMTK999")
    assert (code, reports) == (1, [{"error": "refused: it does not support the command"}])
