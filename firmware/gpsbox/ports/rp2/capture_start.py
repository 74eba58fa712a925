"""Starts the counters together. Only in RAM for that moment."""

import time

import machine
import rp2

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.inputs import inputs
from gpsbox.ports.rp2 import capture_programs

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.rp2.capture import Counters
    from gpsbox.settings import Settings

_PIO0_CTRL_SET = 0x50202000  # Wi-Fi takes a state machine in another block
_CLEAR_X = const(0xE020)  # set(x, 0)


def start(counters: "Counters", settings: "Settings", ring: "Any") -> None:
    if machine.freq() % 1000000:
        raise ValueError("the processor's clock is not a whole number of MHz")
    counters.mhz = machine.freq() // 1000000
    machines: list[Any] = []
    enable = 0
    for channel, pin, rising in inputs(settings):
        program = capture_programs.rising if rising else capture_programs.falling
        counter: Any = rp2.StateMachine(channel, program, jmp_pin=pin)
        counters.machines.append((counter, program))
        counter.exec(_CLEAR_X)
        machines.append((channel, counter))
        enable |= 1 << channel
    state = machine.disable_irq()
    before = time.ticks_us()
    machine.mem32[_PIO0_CTRL_SET] = enable
    after = time.ticks_us()
    machine.enable_irq(state)
    counters.base_us = ticks.add(before, ticks.diff(after, before) // 2)
    for channel, counter in machines:
        if counter.rx_fifo():
            counter.get()  # the start is no edge
        counters.rings.append(ring(channel))
