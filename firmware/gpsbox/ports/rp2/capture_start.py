"""Starts the counters and their rings. Only in RAM for that moment."""

import time

import machine
import micropython
import uctypes

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.loader import ROOMY
from gpsbox.ports.rp2.capture import Counters, Ring

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from rp2 import StateMachine  # type: ignore[import-not-found, unused-ignore]

    from gpsbox.ports.interface import Capture
    from gpsbox.settings import Settings

_PPS = const(0)  # a channel, which is also the number of its state machine
_OUTPUT = const(3)  # the state machine that gives pulses
_TRANSFERS = const(0x0FFFFFFF)  # the most that an RP2350's DMA can count
_HZ_PER_MHZ = const(1000000)
_FEW = const(16)  # edges in a ring, a power of two: 16 s of pulses
_MANY = 512 if ROOMY else 128  # 0.5 s of events at 1000 a second, or 0.13 s
_CLEAR_X = const(0xE020)  # set(x, 0)

# Wi-Fi takes its state machine in another block.
_PIO0_CTRL_SET = 0x50202000
_PIO0_RXF0 = 0x50200020
_PIO0_RX0_REQUEST = const(4)
_PER_BLOCK = const(4)  # state machines
_BLOCK_STEP = const(0x100000)  # from one block's registers to the next's,
_REQUEST_STEP = const(8)  # and from its DMA requests


def start(counters: Counters, settings: "Settings") -> "Capture":
    """Return the counters, running; or pin handlers, if the settings ask for those or the counters fail."""
    from gpsbox.ports.edges import Interrupts, timing_inputs  # an instance keeps it in RAM

    problem = None
    if settings.capture != "hard":
        try:
            others = [] if settings.pin_out is None else [_load_output(counters, settings)]
            start_counters(counters, list(timing_inputs(settings)), _FEW, others)
            return counters
        except (OSError, ValueError) as error:
            counters.close()
            problem = "interrupts stand in for the PIO counters: %r" % error
    interrupts = Interrupts(timing_inputs(settings), "hard")
    interrupts.problem = problem
    return interrupts


def start_counters(
    counters: Counters, inputs: "list[tuple[int, machine.Pin, bool]]", edges: int, others: "list[int]"
) -> None:
    """An input is a state machine's number, its pin, and whether the edge rises. All are in one block.

    The `others` are loaded already, and start in step with them.
    """
    import rp2  # its assembler is Python, and large

    from gpsbox.ports.rp2 import capture_programs

    # DMA outlives Python and a soft reset, so Ctrl-C must wait for the box's loop, which stops it.
    micropython.kbd_intr(-1)
    if machine.freq() % _HZ_PER_MHZ:
        raise ValueError("the processor's clock is not a whole number of MHz")
    counters.mhz = machine.freq() // _HZ_PER_MHZ
    loaded = {}
    for channel, pin, rising in inputs:
        program = capture_programs.rising if rising else capture_programs.falling
        loaded[channel] = _load(counters, channel, program, jmp_pin=pin)
    counters.base_us = _start_together(list(loaded) + others)
    for channel, _, _ in inputs:
        if loaded[channel].rx_fifo():
            loaded[channel].get()  # the start is no edge
        ring = Ring()
        ring.dma = rp2.DMA()
        ring.memory = words(2 * edges)
        counters.rings[channel % _PER_BLOCK] = ring
        open_ring(ring, channel, False)


def _load_output(counters: Counters, settings: "Settings") -> int:
    """It can only get in step with the others at their start, so it counts from then on, pulses or not."""
    from gpsbox.ports.rp2.capture_programs import pulses

    counters.pulse_rest = int(settings.pulse_polarity == "falling")
    counters.pulse_pin = pin = machine.Pin(settings.pin_out)
    _load(counters, _OUTPUT, pulses(counters.pulse_rest), set_base=pin, sideset_base=pin)
    return _OUTPUT


def _load(counters: Counters, number: int, program: "Any", **pins: "Any") -> "StateMachine":
    import rp2

    counters.pio = rp2.PIO(number // _PER_BLOCK)
    counter = rp2.StateMachine(number, program, **pins)
    counters.machines.append(counter)
    if program not in counters.programs:
        counters.programs.append(program)
    counter.exec(_CLEAR_X)
    return counter


def _start_together(channels: "list[int]") -> int:
    """Start the state machines in the same cycle. Return the ticks_us of that moment."""
    mask = sum(1 << channel % _PER_BLOCK for channel in channels)
    address = _PIO0_CTRL_SET + max(channels + [0]) // _PER_BLOCK * _BLOCK_STEP
    state = machine.disable_irq()
    before = time.ticks_us()
    machine.mem32[address] = mask
    after = time.ticks_us()
    machine.enable_irq(state)
    return ticks.add(before, ticks.diff(after, before) // 2)


def _large_memory() -> "array[int]":
    """A small board's heap may have no piece left for the whole size."""
    for edges in (_MANY, _MANY // 2):
        try:
            return words(2 * edges)
        except MemoryError:
            pass
    return words(2 * _MANY // 4)


def open_ring(ring: Ring, channel: int, events: bool) -> None:
    """DMA wraps at a multiple of the ring's size, so the memory is twice that. A large one is kept."""
    memory = _large_memory() if events and len(ring.memory) == 2 * _FEW else ring.memory
    size = len(memory) // 2
    address = uctypes.addressof(memory)
    block, place = divmod(channel, _PER_BLOCK)
    dma = ring.dma
    ctrl = dma.pack_ctrl(
        inc_read=False,
        ring_size=len(bin(4 * size)) - len("0b1"),  # in bytes, as a power of two
        ring_sel=True,
        treq_sel=_PIO0_RX0_REQUEST + block * _REQUEST_STEP + place,
        chain_to=dma.channel,  # which means none; on a Pico 2, 1.25's default is another channel
    )
    dma.active(0)
    ring.starts += 1
    ring.memory = memory
    ring.size = size
    ring.first = (-address & (4 * ring.size - 1)) >> 2
    ring.tail = 0
    ring.left = _TRANSFERS
    ring.wanted = events or channel == _PPS
    start = address + 4 * ring.first
    fifo = _PIO0_RXF0 + block * _BLOCK_STEP + 4 * place
    dma.config(read=fifo, write=start, count=_TRANSFERS, ctrl=ctrl, trigger=True)


def renew(ring: Ring) -> None:
    """Give the DMA a full count again. Meanwhile, stamps wait in the PIO's FIFO."""
    dma = ring.dma
    dma.active(0)
    ring.starts += 1
    written = (dma.write - uctypes.addressof(ring.memory) >> 2) - ring.first
    ring.left = _TRANSFERS + ((written - ring.tail) & (ring.size - 1))
    dma.count = _TRANSFERS
    dma.active(1)
