"""`gpsbox doctor` and the emulated Pico."""

import os
import re

import pytest

from host_tests.doctor.visit import Visit
from host_tests.emulator import Pico
from host_tests.install.test_pico import wire_up
from host_tests.interpreters import pico_files

pytestmark = pytest.mark.pico


def test_a_box_that_runs_and_then_one_that_was_stopped(tmp_path):
    with Pico(os.environ["UF2"], pico_files()) as pico:
        wire_up(pico, tmp_path)
        pico.run(20)
        port = pico.serve_pty()
        found = Visit(port)
        assert set(found.verdicts.values()) == {"ok"}, found.text
        assert re.fullmatch(r"1\.\d+\.\d+, on pico", found.said["MicroPython"])
        assert 30 < int(re.search(r"\d+", found.said["heap"])[0]) < 246

        pico.type("\x03")
        pico.run_until(">>> ")
        files = pico.files()
        found = Visit(port)
        assert found.verdicts == {"board": "ok", "MicroPython": "ok", "install": "FAIL"}, found.text
        assert "has stopped" in found.said["install"]
        assert (pico.files(), pico.resets) == (files, 0)
