"""When each NTP packet crossed the wire of a W5500, by two PIO counters that watch the chip's pins.

INTn falls when a frame has come, and stays low until MicroPython's driver has read all that wait. The driver
selects the chip a known number of times to read a frame or to send one. So the selects tell whether each fall
stands for just one frame, and one of them is the command that sends.

What runs for each packet is machine code: it is faster, and takes no frames from the heap.
"""

import time

import machine
from machine import Pin

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython
from gpsbox.loader import Scope
from gpsbox.ports.rp2.capture import Counters

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.network.listener import Listener
    from gpsbox.network.ntp import Answers
    from gpsbox.ports.interface import Request
    from gpsbox.ports.rp2.capture import Ring

_INTN_PIN = const(21)
_SELECT_PIN = const(17)
_INTN_MACHINE = const(4)  # the first two of PIO1
_SELECT_MACHINE = const(5)
_RING = const(64)  # edges

# The driver's selects. If a later one counts differently, the stamps become bounds.
_FRAME_SELECTS = const(24)  # to read a frame
_INTERRUPT_SELECTS = const(28)  # the same, and to clear the interrupt
_TIMER_SELECTS = const(4)  # to find that there is none
_SEND_SELECTS = const(20)  # to send a frame, at least; of these,
_DATA_SELECT = const(13)  # this one writes the frame, counting from 0,
_COMMAND_SELECT = const(16)  # and this one sends it
_ARP_WRITE_US = const(55)  # at the bus's 12 MHz, writing an ARP request takes 39 us, and an answer 71

_PACKET = const(48)
_QUEUE = const(4)  # packets that a socket holds; any more are dropped
_LOOKS_PER_TURN = const(8)
_STAMP_US = const(10)  # the chip's own delays, and the tie between the counters and ticks_us
_UNREAD_US = const(100000)  # a frame that comes as INTn is cleared waits for the driver's 64 ms timer
_ARP_WAIT_US = const(250000)  # allowed for a client to say where it is
_FIRST_LEAD_US = const(380)  # as on the emulator
_LEAD_SENDS = const(4)  # over which the lead is averaged
_SAME_US = const(2)  # a time that was told this nearly right need not be written again
_LONGEST_WAIT_US = const(8000000)  # the counters go half round in little more
_SECOND_US = const(1000000)


class WireStamps:
    """A window is the time from one moment with nothing left to read to the next."""

    precision = -18  # 4 us
    kind = "pio"

    def __init__(self) -> None:
        self._counters = counters = Counters()
        self._intn = Pin(_INTN_PIN)
        inputs = [(_INTN_MACHINE, self._intn, False), (_SELECT_MACHINE, Pin(_SELECT_PIN), True)]
        try:
            with Scope():
                from gpsbox.ports.rp2.capture_start import start_counters

                start_counters(counters, inputs, _RING, [])
        except Exception:
            counters.close()
            raise
        self._falls, self._selects = [ring for ring in counters.rings if ring]
        self._mhz = counters.mhz
        self._base_us = counters.base_us
        self._base = 0  # the counters' value at that time
        self.send_doubt_us = self._lead_us = _FIRST_LEAD_US  # from reading the ticks to the frame's leaving
        self._timed = 0  # sends that the lead rests on
        self._packets: list[Any] = []
        self._falls_at_read = [0] * _LOOKS_PER_TURN  # the window's count, as each of them was read

        # The open window: how early its first frame can have come, the selects that sent answers,
        # and the packets already given out. Once it has closed: its falls and other selects.
        self._earliest_us = self._last_fall_us = counters.base_us
        self._own_selects = self._given = self._fall_count = self._select_count = 0

    @micropython.native
    def receive(self, listener: "Listener", requests: "list[Request]") -> None:
        looked_us = time.ticks_us()
        closed = self._drain(listener)
        self._now_us = time.ticks_us()
        self._follow_time()
        for place in range(len(self._packets)):
            self._locate(self._given + place, closed)
            requests.append((self._packets[place], self._came_us, self._doubt_us))
        self._given += len(self._packets)
        while self._packets:
            self._packets.pop()
        if closed:
            self._open_window(looked_us)

    @micropython.native
    def _drain(self, listener: "Listener") -> bool:
        """Return whether the window has closed, and so its counts are of the packets that have been read."""
        for _ in range(_LOOKS_PER_TURN):
            selects = self._selects.dma.count
            packet = listener.has_waiting() and listener.receive(_PACKET)
            if packet:
                self._falls_at_read[len(self._packets)] = self._falls.left - self._falls.dma.count
                self._packets.append(packet)
                continue
            self._fall_count = self._falls.left - self._falls.dma.count
            if self._intn.value() and selects == self._selects.dma.count:  # the driver has not run meanwhile
                self._select_count = self._selects.left - selects - self._own_selects
                return True
        return False

    @micropython.native
    def _locate(self, place: int, closed: bool) -> None:
        """Set when the window's packet at this place came, and how far out that may be."""
        self._came_us = self._now_us
        if closed and 0 < self._fall_count < _RING - _LOOKS_PER_TURN:  # else they may be overwritten
            self._match_falls(place, self._fall_count - self._given - len(self._packets))
        else:
            self._allow(self._earliest_us, self._now_us)

    @micropython.native
    def _match_falls(self, place: int, spare: int) -> None:
        """`spare` falls were for other frames, or dropped packets. It is negative after a burst."""
        first = last = self._edge_us(self._falls, min(place, self._fall_count - 1))
        if spare > 0:
            last = self._edge_us(self._falls, place + spare)
        self._came_us = last  # the other frame is most likely the client's ARP
        if spare > 0 and len(self._packets) >= _QUEUE:
            self._came_us = self._edge_us(self._falls, self._after_drops(place, spare))
        if spare >= 0 and 0 <= self._select_count - self._fall_count * _INTERRUPT_SELECTS < _FRAME_SELECTS:
            if self._may_have_waited():  # then it came as the interrupt before was cleared
                first = self._edge_us(self._falls, place - 1) if place else self._earliest_us
            self._allow(first, last)
        else:
            self._allow(self._earliest_us, self._now_us)

    def _may_have_waited(self) -> bool:
        """When the timer finds a frame that made no fall, INTn falls halfway through the reading of it."""
        others = self._select_count - self._fall_count * _INTERRUPT_SELECTS
        if others < _TIMER_SELECTS:
            return False
        if self._fall_count > 1 or self._own_selects or others >= 3 * _TIMER_SELECTS:
            return True
        return ticks.diff(self._edge_us(self._selects, others), self._edge_us(self._falls, 0)) < 0

    def _after_drops(self, place: int, spare: int) -> int:
        """A packet's likeliest fall, if the queue has been full: the first since a read made room for it."""
        fall = place
        for read in range(place - self._given - _QUEUE + 1):
            fall = max(fall, self._falls_at_read[read] + place - self._given - _QUEUE - read)
        return min(fall, place + spare)

    @micropython.native
    def _allow(self, first: int, last: int) -> None:
        self._doubt_us = max(ticks.diff(self._came_us, first), ticks.diff(last, self._came_us)) + _STAMP_US

    def _open_window(self, looked_us: int) -> None:
        if self._fall_count:
            self._last_fall_us = self._edge_us(self._falls, self._fall_count - 1)
            self._falls.skip(self._fall_count)
        if self._select_count or self._own_selects:
            self._selects.skip(self._select_count + self._own_selects)
        self._own_selects = self._given = 0
        self._earliest_us = self._last_fall_us
        if ticks.diff(self._now_us, self._last_fall_us) >= _UNREAD_US:
            self._last_fall_us = ticks.add(self._now_us, -_UNREAD_US)
            self._earliest_us = looked_us

    def _follow_time(self) -> None:
        """Keep all that counts from an earlier time short of a wrap."""
        while ticks.diff(self._now_us, self._base_us) > _SECOND_US:
            self._base_us = ticks.add(self._base_us, _SECOND_US)
            self._base = ticks.add(self._base, -_SECOND_US // 2 * self._mhz)
        if ticks.diff(self._now_us, self._earliest_us) > _LONGEST_WAIT_US:
            self._earliest_us = ticks.add(self._now_us, -_LONGEST_WAIT_US)

    @micropython.native
    def _edge_us(self, ring: "Ring", place: int) -> int:
        """The counters go down by one in two cycles, and wrap as ticks do."""
        counts = ticks.diff(self._base, ring.memory[ring.first + (ring.tail + place) % _RING])
        return ticks.add(self._base_us, counts // self._mhz * 2 + counts % self._mhz * 2 // self._mhz)

    @micropython.native
    def send(self, answers: "Answers", listener: "Listener", client: object, doubt_us: int) -> bool:
        if not self._send_alone(answers, listener.socket, client, doubt_us):
            answers.keep(-1)
            return False
        answers.keep(doubt_us + self._unsure_us)
        late_us = ticks.diff(self._left_us, self._told_us)
        if answers.interleaved or not -_SAME_US <= late_us <= _SAME_US:
            answers.put_time(self._left_us)
        if not answers.interleaved and not self._unsure_us:
            self._learn_lead(late_us)
        return True

    @micropython.native
    def _send_alone(self, answers: "Answers", udp: "Any", client: object, doubt_us: int) -> bool:
        """With interrupts off, a send always takes as long. Nothing here allocates, so nothing collects."""
        dma = self._selects.dma
        state = machine.disable_irq()
        before = dma.count
        try:
            self._told_us = ticks.add(time.ticks_us(), self._lead_us)
            if not answers.interleaved:
                answers.put_time(self._told_us)
            udp.sendto(answers.packet, client)
            self._time_send(self._selects.left - before, before - dma.count)
            if self._unsure_us == _ARP_WAIT_US:
                # lwIP holds one packet for the client meanwhile, so this one takes the place of the first.
                answers.claim(doubt_us + _ARP_WAIT_US)
                udp.sendto(answers.packet, client)
        except OSError:
            return False
        finally:
            self._own_selects += before - dma.count
            machine.enable_irq(state)
        return True

    @micropython.native
    def _time_send(self, first: int, count: int) -> None:
        """Judge by a send's selects when the answer left, and how far out that may be."""
        self._left_us = self._told_us
        if count and not _SEND_SELECTS <= count < 2 * _SEND_SELECTS:
            self._unsure_us = self._lead_us  # lwIP renewed its ARP entry first
        elif not count or self._select_us(first + _DATA_SELECT) < _ARP_WRITE_US:
            self._unsure_us = _ARP_WAIT_US
        else:
            self._unsure_us = 0
            self._left_us = self._edge_us(self._selects, first + _COMMAND_SELECT)

    @micropython.native
    def _select_us(self, place: int) -> int:
        """How long after the one before it a select ended."""
        ring = self._selects
        at = ring.tail + place
        counts = ticks.diff(ring.memory[ring.first + (at - 1) % _RING], ring.memory[ring.first + at % _RING])
        return counts * 2 // self._mhz

    def _learn_lead(self, late_us: int) -> None:
        """An answer allows for twice the lead, which covers an ARP request that goes out first."""
        if self._timed < _LEAD_SENDS:
            self._timed += 1
        self._lead_us += (late_us + self._timed // 2) // self._timed
        self.send_doubt_us = self._lead_us

    def close(self) -> None:
        self._counters.close()
