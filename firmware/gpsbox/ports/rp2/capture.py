"""Edges stamped by PIO counters and carried into rings by DMA, whatever the processor is doing.

capture_start.py sets all of it up.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from machine import Pin
    from rp2 import PIO, StateMachine  # type: ignore[import-not-found, unused-ignore]

_PPS = const(0)  # the channels
_EVENT = const(1)
_EVENT2 = const(2)
_NO_EDGE = const(-1)

_RENEW_AT = const(0x07FFFFFF)  # half of the transfers that a DMA channel is given
_MASK = const(0x3FFFFFFF)  # of a stamp
_NEVER = const(0x3FFFFFFF)  # in counts: later than any edge
_US_PER_S = const(1000000)
_OLDEST_BASE_US = const(1500000)
_CYCLES_PER_COUNT = const(2)


class Ring:
    """One channel's stamps. DMA writes them, and counts down as it does."""

    dma: "Any"  # an rp2.DMA, whose published stubs lack its registers
    memory: "array[int]"
    first: int  # the ring's place in it
    size: int
    tail: int
    left: int  # what the DMA's count was when it wrote at the tail
    wanted: bool
    starts = 0  # of the DMA; edges may be missed at each

    def skip(self, count: int) -> None:
        self.tail = (self.tail + count) & (self.size - 1)
        self.left -= count
        if self.left < _RENEW_AT:
            with Scope():
                from gpsbox.ports.rp2.capture_start import renew

                renew(self)


class Counters:
    """The counters and ticks_us come from one crystal, so a count is an exact time after `base_us`."""

    kind = "pio"
    delay_ns = late_us = 0  # both pins have the same delay, so it cancels
    problem: "str | None" = None
    pio: "PIO"
    pulse_pin: "Pin | None" = None  # if a state machine is ready to give pulses on it
    pulse_rest = 0  # its level between them

    def __init__(self) -> None:
        self.lost = self.us = self.ns = self.mhz = self.base_us = 0
        self.base_s = 0  # from the counters' start to `base_us`
        self.machines: list[StateMachine] = []
        self.programs: list[object] = []
        self.rings: list[Ring | None] = [None, None, None]  # by channel
        self.base = 0  # the counters' value at `base_us`, which is before every edge that is waiting

    def take(self, now_us: int) -> int:
        counts = self._peek(self.rings[_PPS], now_us)
        event = self._peek(self.rings[_EVENT], now_us)
        channel = _PPS
        if event < counts:
            channel = _EVENT
            counts = event
        event = self._peek(self.rings[_EVENT2], now_us)
        if event < counts:
            channel = _EVENT2
            counts = event
        ring = self.rings[channel]
        if ring and counts != _NEVER:
            self.convert(counts)
        # One that has come since `now_us` waits: an earlier one may have reached a ring after the look at it.
        if ring and counts != _NEVER and ticks.diff(now_us, self.us) >= 0:
            ring.skip(1)
            now_us = self.us
        else:
            channel = _NO_EDGE
        while ticks.diff(now_us, self.base_us) > _OLDEST_BASE_US:
            self.base_us = ticks.add(self.base_us, _US_PER_S)
            self.base_s += 1
            self.base = (self.base - _US_PER_S // _CYCLES_PER_COUNT * self.mhz) & _MASK
        return channel

    def _peek(self, ring: "Ring | None", now_us: int) -> int:
        """The counts from the base to the ring's oldest edge."""
        if ring and ring.left != ring.dma.count:
            stamp = ring.memory[ring.first + ring.tail]
            waiting = ring.left - ring.dma.count  # after the stamp, which may be overwritten at any moment
            gone_round = ticks.diff(now_us, self.base_us) // _CYCLES_PER_COUNT >= _MASK // self.mhz
            if ring.wanted and waiting < ring.size and not gone_round:
                return (self.base - stamp) & _MASK
            ring.skip(waiting)
            if ring.wanted:
                self.lost = ticks.add(self.lost, waiting)
        return _NEVER

    def convert(self, counts: int) -> None:
        ns = counts % self.mhz * (1000 * _CYCLES_PER_COUNT) // self.mhz
        self.us = ticks.add(self.base_us, counts // self.mhz * _CYCLES_PER_COUNT + ns // 1000)
        self.ns = ns % 1000

    def listen(self, events: bool) -> None:
        for channel in (_EVENT, _EVENT2):
            ring = self.rings[channel]
            if ring and ring.wanted != events:
                with Scope():
                    from gpsbox.ports.rp2.capture_start import open_ring

                    open_ring(ring, channel, events)

    def close(self) -> None:
        """This loads nothing, because the DMA has to stop even when RAM has run out."""
        for ring in self.rings:
            if ring:
                ring.dma.active(0)  # 1.25's close leaves it busy, and SPI, its next user, would hang
                ring.dma.close()
        self.rings = [None, None, None]
        while self.machines:
            self.machines.pop().active(0)
        while self.programs:
            self.pio.remove_program(self.programs.pop())
