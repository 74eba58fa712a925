"""Edges stamped by PIO counters and carried into rings by DMA, whatever the processor is doing."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load, unload

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from gpsbox.settings import Settings

TRANSFERS = const(0x0FFFFFFF)  # the most that an RP2350's DMA can count
_MASK = const(0x3FFFFFFF)  # of a stamp
_NONE = const(0x3FFFFFFF)


def _start(function: str, *args: object) -> "Any":
    try:
        return getattr(load("gpsbox.ports.rp2.capture_start"), function)(*args)
    finally:
        unload("gpsbox.ports.rp2.capture_start")


class Ring:
    memory: "array[int]"
    first: int  # the ring's place in it
    size: int
    tail: int
    left: int  # what the DMA's count was when it wrote at the tail
    wanted: bool

    def __init__(self, dma: "Any") -> None:
        self.dma = dma

    def skip(self, count: int) -> None:
        self.tail = (self.tail + count) & (self.size - 1)
        self.left -= count
        if self.left < TRANSFERS // 2:
            _start("renew", self)


class Counters:
    """The counters and ticks_us come from one crystal, so a count is an exact time after `base_us`."""

    kind = "pio"
    delay_ns = late_us = 0  # both pins have the same delay, so it cancels
    problem = None

    def __init__(self) -> None:
        self.lost = self.us = self.ns = self.mhz = self.base_us = 0
        self.machines: list[tuple[Any, Any]] = []
        self.pio: Any = None
        self.rings: list[Any] = [None, None]
        self._base = 0  # the counters' value at `base_us`, which is before every edge that is waiting

    def take(self, now_us: int) -> int:
        counts = self._peek(self.rings[0], now_us)
        event = self._peek(self.rings[1], now_us)
        channel = 1 if event < counts else 0 if counts < _NONE else -1
        if channel >= 0:
            self.rings[channel].skip(1)
            self._convert(event if channel else counts)
            now_us = self.us
        while ticks.diff(now_us, self.base_us) > 1500000:
            self.base_us = ticks.add(self.base_us, 1000000)
            self._base = (self._base - 500000 * self.mhz) & _MASK
        return channel

    def _peek(self, ring: "Ring | None", now_us: int) -> int:
        """The counts from the base to the ring's oldest edge."""
        if ring and ring.left != ring.dma.count:
            stamp = ring.memory[ring.first + ring.tail]
            waiting = ring.left - ring.dma.count  # after the stamp, which may be overwritten at any moment
            gone_round = ticks.diff(now_us, self.base_us) >> 1 >= _MASK // self.mhz
            if ring.wanted and waiting < ring.size and not gone_round:
                return (self._base - stamp) & _MASK
            ring.skip(waiting)
            self.lost = ticks.add(self.lost, waiting * ring.wanted)
        return _NONE

    def _convert(self, counts: int) -> None:
        ns = counts % self.mhz * 2000 // self.mhz
        self.us = ticks.add(self.base_us, counts // self.mhz * 2 + ns // 1000)
        self.ns = ns % 1000

    def listen(self, events: bool) -> None:
        ring = self.rings[1]
        if ring and ring.wanted != events:
            _start("open_ring", ring, 1, events)

    def close(self) -> None:
        for ring in self.rings:
            if ring:
                ring.dma.active(0)  # 1.25's close leaves it busy, and SPI, its next user, would hang
                ring.dma.close()
        self.rings = [None, None]
        while self.machines:
            machine, program = self.machines.pop()
            machine.active(0)
            if not self.machines or self.machines[0][1] is not program:
                self.pio.remove_program(program)


def create(port: object, settings: "Settings") -> "Any":
    return _start("choose", settings)
