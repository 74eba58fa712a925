"""Edges stamped by PIO counters and carried into rings by DMA, whatever the processor is doing."""

import rp2
import uctypes

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.settings import Settings

_MASK = const(0x3FFFFFFF)
_FEW = const(4)  # a ring's size, as a power of two: 16 s of pulses
_MANY = const(9)  # 2.5 s of events at 200 a second
_TRANSFERS = const(0x0FFFFFFF)  # the most that an RP2350's DMA can count
_PIO0_RXF0 = 0x50200020
_PIO0_RX0_REQUEST = const(4)


class Ring:
    def __init__(self, channel: int) -> None:
        self.channel = channel
        self.size = 0
        self.dma: Any = rp2.DMA()
        self.start(_FEW)

    def start(self, bits: int) -> None:
        """DMA wraps at a multiple of the ring's size, so the memory is twice that."""
        memory = words(2 << bits)
        address = uctypes.addressof(memory)
        self.dma.active(0)
        self.size = 1 << bits
        self.memory = memory
        self.first = (-address & (4 * self.size - 1)) >> 2
        self.tail = 0
        self.left = _TRANSFERS  # what the DMA's count was when it wrote at the tail
        request = _PIO0_RX0_REQUEST + self.channel
        ctrl = self.dma.pack_ctrl(inc_read=False, ring_size=bits + 2, ring_sel=True, treq_sel=request)
        source = _PIO0_RXF0 + 4 * self.channel
        self.dma.config(
            read=source, write=address + 4 * self.first, count=_TRANSFERS, ctrl=ctrl, trigger=True
        )

    def skip(self, count: int) -> None:
        self.tail = (self.tail + count) & (self.size - 1)
        self.left -= count

    def renew(self) -> None:
        """Give the DMA a full count again. Meanwhile, stamps wait in the PIO's FIFO."""
        dma = self.dma
        dma.active(0)
        written = (dma.write - uctypes.addressof(self.memory) >> 2) - self.first
        self.left = _TRANSFERS + ((written - self.tail) & (self.size - 1))
        dma.count = _TRANSFERS
        dma.active(1)


class Counters:
    """The counters and ticks_us come from one crystal, so a count is an exact time after `base_us`."""

    kind = "pio"
    delay_ns = late_us = 0  # both pins have the same delay, so it cancels
    problem = None

    def __init__(self) -> None:
        self.lost = self.us = self.ns = self.mhz = self.base_us = 0
        self.machines: list[tuple[Any, Any]] = []
        self.rings: list[Ring] = []
        self._base = 0  # the counters' value at `base_us`, which is before every edge that is waiting
        self._listening = False

    def take(self, now_us: int) -> int:
        oldest = None
        counts = _MASK
        for ring in self.rings:
            waiting = ring.left - ring.dma.count
            if not waiting:
                continue
            stamp = ring.memory[ring.first + ring.tail]
            waiting = ring.left - ring.dma.count  # again: the stamp may have been overwritten meanwhile
            if ring.channel and not self._listening:
                ring.skip(waiting)
            elif ticks.diff(now_us, self.base_us) >> 1 > _MASK // self.mhz:  # the counters have gone round
                self._lose(ring, waiting)
            elif waiting >= ring.size:
                self._lose(ring, waiting - ring.size // 2)
                return self.take(now_us)
            elif (self._base - stamp) & _MASK < counts:
                counts = (self._base - stamp) & _MASK
                oldest = ring
            if ring.left < _TRANSFERS // 2:
                ring.renew()
        if oldest:
            oldest.skip(1)
            ns = counts % self.mhz * 2000 // self.mhz
            self.us = now_us = ticks.add(self.base_us, counts // self.mhz * 2 + ns // 1000)
            self.ns = ns % 1000
        while ticks.diff(now_us, self.base_us) > 1500000:
            self.base_us = ticks.add(self.base_us, 1000000)
            self._base = (self._base - 500000 * self.mhz) & _MASK
        return oldest.channel if oldest else -1

    def _lose(self, ring: Ring, count: int) -> None:
        ring.skip(count)
        self.lost = ticks.add(self.lost, count)

    def listen(self, events: bool) -> None:
        for ring in self.rings:
            if ring.channel and events != self._listening:
                ring.start(_MANY if events else _FEW)
        self._listening = events

    def close(self) -> None:
        while self.rings:
            self.rings.pop().dma.close()
        programs = []
        while self.machines:
            machine, program = self.machines.pop()
            machine.active(0)
            if program not in programs:
                programs.append(program)
                rp2.PIO(0).remove_program(program)


def create(port: object, settings: "Settings") -> "Any":
    problem = None
    if settings["capture"] != "hard":
        counters = Counters()
        try:
            load("gpsbox.ports.rp2.capture_start").start(counters, settings, Ring)
            return counters
        except (OSError, ValueError) as error:
            counters.close()
            problem = "no PIO counter: %r" % error
        finally:
            for module in ("rp2.capture_start", "rp2.capture_programs", "inputs"):
                unload("gpsbox.ports." + module)
    fallback = load("gpsbox.ports.interrupts").Interrupts(settings, "hard")
    fallback.problem = problem
    return fallback
