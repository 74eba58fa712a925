"""The pin handlers, against a stand-in for `machine`. The ESP32 has no emulator."""

import sys
import time
from collections import defaultdict
from types import SimpleNamespace

import pytest

from gpsbox.ports.edges import Interrupts, timing_inputs

SETTINGS = SimpleNamespace(
    pin_pps=2, pin_event=3, pps_edge="rising", event_edge="falling", pin_event2=4, event2_edge="rising"
)


@pytest.fixture
def board(monkeypatch):
    board = SimpleNamespace(us=2**30 - 5000, handlers=defaultdict(tuple))

    class Pin:
        IN, PULL_UP, PULL_DOWN, IRQ_RISING, IRQ_FALLING = "in", "up", "down", "rising", "falling"

        def __init__(self, number, mode, pull):
            self.number = number

        def irq(self, handler, trigger):  # an ESP32's refuses `hard`
            board.handlers[self.number] = handler and (handler, trigger)

    machine = SimpleNamespace(Pin=Pin, disable_irq=int, enable_irq=int)
    monkeypatch.setitem(sys.modules, "machine", machine)
    monkeypatch.setattr(time, "ticks_us", lambda: board.us % 2**30, raising=False)
    board.capture = Interrupts(timing_inputs(SETTINGS), "soft")
    return board


def fire(board, pin, after_us):
    board.us += after_us
    board.handlers[pin][0](None)


def test_an_event_may_be_as_late_as_the_last_look_is_old(board):
    capture = board.capture
    fire(board, 2, 100)
    capture.listen(True)
    assert (board.handlers[2][1], board.handlers[3][1]) == ("rising", "falling")
    fire(board, 3, 8000)
    assert (capture.take(time.ticks_us()), capture.us) == (0, 2**30 - 4900)
    assert (capture.take(time.ticks_us()), capture.us, capture.late_us) == (1, 3100, 8600)
    fire(board, 3, 250_000)
    assert (capture.take(time.ticks_us()), capture.late_us) == (1, 250_500)
    fire(board, 4, 100)
    assert (capture.take(time.ticks_us()), capture.late_us) == (2, 600)
    assert capture.take(time.ticks_us()) == -1


def test_a_full_ring_is_counted(board):
    board.capture.listen(True)
    for _ in range(600):
        fire(board, 3, 10)
    assert sum(board.capture.take(0) == 1 for _ in range(600)) + board.capture.lost == 600
    assert board.capture.lost == 89


def test_closing_frees_the_pins(board):
    board.capture.listen(True)
    board.capture.close()
    assert board.handlers == {2: None, 3: None, 4: None}
