"""Pulses from a state machine that counts in step with the capture's, and is fed by DMA.

Each pulse is two words: the counter's value at its start, and its length. The machine waits for exactly that
value, so one that has already passed must never be queued. capture_programs.py has the program.
"""

import time

import machine
import uctypes

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr32, words
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.rp2.capture import Counters

# State machine 3 of PIO0.
_TX_FIFO = 0x5020001C
_TX_REQUEST = const(3)
_PINCTRL_SET = 0x50202124
_PINCTRL_CLEAR = 0x50203124
_ONE_SET_PIN = const(1 << 26)

_NS_PER_COUNT_AT_1_MHZ = const(2000)
_FRACTION_BITS = const(16)
_LAG = const(4)  # counts: an input is stamped 3 late, and the pin changes 1 after the match
_WIDTH_OVERHEAD = const(3)  # counts that a pulse lasts beyond its loop's
_NOTICE_US = const(2000)  # for writing a whole queue
_LONGEST_WIDTH_MS = const(5100)


@micropython.viper
def _move_to_front(memory: ptr32, start: int, end: int) -> int:
    at = 0
    while start + at < end:
        memory[at] = memory[start + at]
        at += 1
    return at


@micropython.viper
def _write_run(memory: ptr32, at: int, end: int, first: int, fraction: int, step: int, part: int, width: int):  # type: ignore[no-untyped-def]
    """`fraction` belongs to `first`, and `part` to `step`. The counter goes down."""
    while at < end:
        memory[at] = 0 - first
        memory[at + 1] = width
        fraction += part
        first += step + (fraction >> _FRACTION_BITS)
        fraction &= (1 << _FRACTION_BITS) - 1
        at += 2


class PioOutput:
    def __init__(self, counters: "Counters") -> None:
        self.is_muted = True
        self._counters = counters
        self._memory = self._next_memory = words(0)
        self._end = 0  # of the words in it that the DMA has been given
        with Scope():
            from rp2 import DMA  # type: ignore[import-not-found, unused-ignore]

        self._dma: Any = DMA()
        self._aim_dma()

    def _aim_dma(self) -> None:
        ctrl = self._dma.pack_ctrl(inc_write=False, treq_sel=_TX_REQUEST, chain_to=self._dma.channel)
        self._dma.config(read=uctypes.addressof(self._memory), write=_TX_FIFO, count=0, ctrl=ctrl)

    def make_room(self, count: int) -> None:
        """The DMA may still be reading the old memory, so the next `queue` makes the change."""
        if 2 * count > len(self._next_memory):
            self._next_memory = words(2 * count)

    def queue(self, us: int, ns: int, step_ps: int, count: int, width_ns: int) -> bool:
        counters = self._counters
        since_start_us = counters.base_s * 1000000 + ticks.diff(us, counters.base_us)
        start = (
            self._counts(since_start_us * 1000 + ns) - (_LAG << _FRACTION_BITS) + (1 << _FRACTION_BITS - 1)
        )
        first, fraction = divmod(start, 1 << _FRACTION_BITS)
        step, part = divmod(self._counts(step_ps if count > 1 else 0) // 1000, 1 << _FRACTION_BITS)
        width = (self._counts(width_ns) + (1 << _FRACTION_BITS - 1) >> _FRACTION_BITS) - _WIDTH_OVERHEAD
        # The FIFO holds four pulses, and nothing from here on allocates or is interrupted.
        state = machine.disable_irq()
        left = self._pause()
        fits = ticks.diff(us, time.ticks_us()) >= _NOTICE_US and left + 2 * count <= len(self._memory)
        self._end = left + 2 * count if fits else left
        _write_run(self._memory, left, self._end, first, fraction, step, part, width)
        self._resume()
        machine.enable_irq(state)
        return fits

    def mute(self, muted: bool) -> None:
        """Only a pulse's leading edge is made by `set`, so one that has begun still ends in its own time."""
        machine.mem32[_PINCTRL_CLEAR if muted else _PINCTRL_SET] = _ONE_SET_PIN
        self.is_muted = muted

    def close(self) -> None:
        self.mute(True)
        pin, began = self._counters.pulse_pin, time.ticks_ms()
        while pin and pin.value() != self._counters.pulse_rest:
            if ticks.diff(time.ticks_ms(), began) > _LONGEST_WIDTH_MS:
                break  # something else holds the pin
            time.sleep_ms(1)
        self._dma.active(0)
        self._dma.close()

    def _counts(self, ns: int) -> int:
        """With a fraction."""
        return (ns * self._counters.mhz << _FRACTION_BITS) // _NS_PER_COUNT_AT_1_MHZ

    def _pause(self) -> int:
        """Stop the DMA, and return how many words it has left. They are now the memory's first."""
        self._dma.active(0)
        start = self._dma.read - uctypes.addressof(self._memory) >> 2
        left: int = _move_to_front(self._memory, start, self._end)
        if not left:
            self._memory = self._next_memory
        return left

    def _resume(self) -> None:
        self._dma.read = uctypes.addressof(self._memory)
        if self._end:
            self._dma.count = self._end
            self._dma.active(1)
