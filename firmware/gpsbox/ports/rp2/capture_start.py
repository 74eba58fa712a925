"""Starts the counters and their rings. Only in RAM for that moment."""

import time

import machine
import micropython
import uctypes

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.ports.rp2.capture import TRANSFERS, Counters, Ring

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.settings import Settings

_FEW = const(4)  # a ring's size, as a power of two: 16 s of pulses
_MANY = const(9)  # 2.5 s of events at 200 a second
_CLEAR_X = const(0xE020)  # set(x, 0)

# Wi-Fi takes its state machine in another block.
_PIO0_CTRL_SET = 0x50202000
_PIO0_RXF0 = 0x50200020
_PIO0_RX0_REQUEST = const(4)


def choose(settings: "Settings") -> "Any":
    problem = None
    if settings.capture != "hard":
        counters = Counters()
        try:
            _start(counters, settings)
            return counters
        except (OSError, ValueError) as error:
            counters.close()
            problem = "interrupts stand in for the PIO counters: %r" % error
        finally:
            unload("gpsbox.ports.rp2.capture_programs")
            unload("gpsbox.ports.inputs")
            unload("rp2")  # its assembler is Python
    fallback = load("gpsbox.ports.interrupts").Interrupts(settings, "hard")
    fallback.problem = problem
    return fallback


def _start(counters: Counters, settings: "Settings") -> None:
    # DMA outlives Python and a soft reset, so Ctrl-C must wait for the box's loop, which stops it.
    micropython.kbd_intr(-1)
    rp2 = load("rp2")
    if machine.freq() % 1000000:
        raise ValueError("the processor's clock is not a whole number of MHz")
    counters.mhz = machine.freq() // 1000000
    counters.pio = rp2.PIO(0)
    programs = load("gpsbox.ports.rp2.capture_programs")
    started = []
    for channel, pin, rising in load("gpsbox.ports.inputs").inputs(settings):
        program = programs.rising if rising else programs.falling
        counter: Any = rp2.StateMachine(channel, program, jmp_pin=pin)
        counters.machines.append((counter, program))
        counter.exec(_CLEAR_X)
        started.append((channel, counter))
    together = sum(1 << channel for channel, _ in started)
    state = machine.disable_irq()
    before = time.ticks_us()
    machine.mem32[_PIO0_CTRL_SET] = together
    after = time.ticks_us()
    machine.enable_irq(state)
    counters.base_us = ticks.add(before, ticks.diff(after, before) // 2)
    for channel, counter in started:
        if counter.rx_fifo():
            counter.get()  # the start is no edge
        ring = counters.rings[channel] = Ring(rp2.DMA())
        open_ring(ring, channel, False)


def open_ring(ring: Ring, channel: int, large: bool) -> None:
    """DMA wraps at a multiple of the ring's size, so the memory is twice that."""
    bits = _MANY if large else _FEW
    memory = words(2 << bits)
    address = uctypes.addressof(memory)
    dma = ring.dma
    ctrl = dma.pack_ctrl(
        inc_read=False,
        ring_size=bits + 2,
        ring_sel=True,
        treq_sel=_PIO0_RX0_REQUEST + channel,
        chain_to=dma.channel,  # which means none; on a Pico 2, 1.25's default is another channel
    )
    dma.active(0)
    ring.memory = memory
    ring.size = 1 << bits
    ring.first = (-address & (4 * ring.size - 1)) >> 2
    ring.tail = 0
    ring.left = TRANSFERS
    ring.wanted = large or not channel
    start = address + 4 * ring.first
    dma.config(read=_PIO0_RXF0 + 4 * channel, write=start, count=TRANSFERS, ctrl=ctrl, trigger=True)


def renew(ring: Ring) -> None:
    """Give the DMA a full count again. Meanwhile, stamps wait in the PIO's FIFO."""
    dma = ring.dma
    dma.active(0)
    written = (dma.write - uctypes.addressof(ring.memory) >> 2) - ring.first
    ring.left = TRANSFERS + ((written - ring.tail) & (ring.size - 1))
    dma.count = TRANSFERS
    dma.active(1)
