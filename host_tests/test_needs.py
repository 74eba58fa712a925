"""What the suite does without the reference data."""

import os
import subprocess
import sys

import pytest

from host_tests import needs


def test_the_skips_are_summed_up_in_one_line(tmp_path):
    environment = os.environ | {"GPSBOX_SHARED": str(tmp_path), "CI": ""}
    files = ["host_tests/sim/test_mtk.py", "host_tests/nmea/test_sentences.py"]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", "manual", *files]
    done = subprocess.run(command, cwd=needs.ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    (line,) = [line for line in done.stdout.splitlines() if "../shared" in line]
    assert line.startswith("Skipped ") and " tests (nmea, sim): needs " in line


def test_in_ci_they_fail(tmp_path, monkeypatch):
    monkeypatch.setenv("GPSBOX_SHARED", str(tmp_path))
    monkeypatch.setenv("CI", "true")
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as outcome:
        needs.shared()
    assert outcome.type is pytest.fail.Exception
