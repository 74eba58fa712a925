import os
from pathlib import Path

import pytest

from host_tests.emulator import Pico

SCRIPTS = Path(__file__).parent / "scripts"


@pytest.fixture
def pico():
    """A Pico at its prompt, with `machine` and `time` imported and the scripts in its flash."""
    with Pico(os.environ["UF2"], {path.name: path.read_bytes() for path in SCRIPTS.glob("*.py")}) as pico:
        pico.exec("import machine, time")
        yield pico
