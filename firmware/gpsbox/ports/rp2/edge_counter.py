"""Counts the edges on the event pin, however fast they come.

The DMA that carries their stamps counts its transfers anyway. That count and the newest stamp say how many
edges have come, and exactly when the last one did.
"""

import machine

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr32, words

if TYPE_CHECKING:
    from gpsbox.ports.rp2.capture import Counters

_EVENT = const(1)
_PIO0_FDEBUG = 0x50200008
_DROPPED = const(1 << _EVENT)  # a stamp found the FIFO full
_TRANSFER_COUNT = const(2)  # among a DMA channel's registers
_MISCOUNTED = const(-1)


@micropython.viper
def _read_newest(dma: ptr32, memory: ptr32, first: int, size: int, origin: int, out: ptr32):  # type: ignore[no-untyped-def]
    """At 10 MHz a small ring goes round in 1.6 us, so this tries until no interrupt has come between."""
    while True:
        count = dma[_TRANSFER_COUNT]
        stamp = memory[first + ((origin - count - 1) & (size - 1))]
        if count - dma[_TRANSFER_COUNT] < size - 1:
            break
    out[0] = count
    out[1] = stamp


class DmaCounter:
    def __init__(self, counters: "Counters") -> None:
        self.us = self.ns = 0
        self._counters = counters
        self._newest = words(2)
        self._starts = -1
        self.count()

    def count(self) -> int:
        counters, ring = self._counters, self._counters.rings[_EVENT]
        if not ring:
            return 0
        before = self._newest[0]
        _read_newest(
            ring.dma.registers, ring.memory, ring.first, ring.size, ring.left + ring.tail, self._newest
        )
        if ring.starts != self._starts or machine.mem8[_PIO0_FDEBUG] & _DROPPED:
            machine.mem32[_PIO0_FDEBUG] = _DROPPED
            self._starts = ring.starts
            return _MISCOUNTED
        counters.convert(ticks.diff(counters.base, self._newest[1]))
        self.us, self.ns = counters.us, counters.ns
        return before - self._newest[0]
