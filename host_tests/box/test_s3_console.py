"""An ESP32-S3's own USB port, modelled on MicroPython's source, under a host that sleeps."""

import json
from pathlib import Path

import pytest

from host_tests.interpreters import micropython

SCRIPT = Path(__file__).parent / "scripts/s3_console.py"
BYTES_PER_S = 1800  # a little less than the script offers


def write_under(*plan):
    """Each step is (second, the host's state). The last one ends the run."""
    steps = [(round(second * 1e6), state) for second, state in plan]
    result = json.loads(micropython(SCRIPT, json.dumps(steps)))
    return result["text"], result["waits"]


@pytest.mark.parametrize("asleep_s", [0.01, 2.048, 60])
def test_a_sleeping_host_costs_no_wait_and_no_text(asleep_s):
    text, waits = write_under(
        (0, "reading"), (1, "suspended"), (1 + asleep_s, "reading"), (2 + asleep_s, "reading")
    )
    assert waits == 0
    assert len(text) > 2 * BYTES_PER_S
    assert ("0123456789" * len(text)).startswith(text)


@pytest.mark.parametrize("stalled_s", [0.1, 0.14, 0.15, 0.3, 1])
def test_a_host_that_stops_reading_and_then_sleeps_costs_one_wait_at_most(stalled_s):
    _, waits = write_under((0, "reading"), (1, "stalled"), (1 + stalled_s, "suspended"), (130, "suspended"))
    assert waits <= 1


def test_the_uart_console_works_with_nothing_on_the_usb_port():
    text, waits = write_under((0, "absent"), (1, "absent"))
    assert len(text) > BYTES_PER_S
    assert waits == 0
