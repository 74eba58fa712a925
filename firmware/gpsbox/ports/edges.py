"""Edges stamped by pin handlers, hard ones on a Pico and soft ones on an ESP32, and the ring they wait in."""

import time

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.loader import ROOMY

if TYPE_CHECKING:
    from array import array
    from typing import Callable

    from machine import Pin

    from gpsbox.settings import Settings

_PPS = const(0)  # the channels
_EVENT = const(1)
_EVENT2 = const(2)
_NO_EDGE = const(-1)

_FEW = const(16)  # 16 s of pulses; a ring's size is a power of two
_MANY = 512 if ROOMY else 128  # 0.5 s of events at 1000 a second, or 0.13 s

_HARD_DELAY_NS = const(11000)  # on the emulated Pico
_USUAL_US = const(500)  # how long other interrupts can hold a handler up
_STALL_US = const(15000)  # a longer turn may have been a flash write, which holds up hard handlers too
_LONGEST_US = const(60000000)


class EdgeRing:
    """A handler moves `_head`, and the clock moves `_tail`."""

    delay_ns = 0
    problem: "str | None" = None

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.lost = self.us = self.ns = self.late_us = self.detail = 0
        self.listening = False
        self._ring = words(2 * _FEW)  # for each edge: its ticks, then a detail and the channel
        self._head = self._tail = 0

    def put(self, channel: int, us: int, detail: int) -> None:
        """Allocates nothing, so a hard handler may call it."""
        if channel != _PPS and not self.listening:
            return
        ring = self._ring
        head = self._head
        following = (head + 2) & (len(ring) - 1)
        if following == self._tail:
            self.lost = (self.lost + 1) & ticks.MASK
        else:
            ring[head] = us
            ring[head + 1] = detail << 2 | channel
            self._head = following

    def pop(self) -> int:
        """Take the oldest edge: set `us` and `detail`, and return its channel; or -1."""
        ring = self._ring
        tail = self._tail
        if tail == self._head:
            return _NO_EDGE
        self.us = ring[tail]
        self.detail = ring[tail + 1] >> 2
        channel = ring[tail + 1] & 3
        self._tail = (tail + 2) & (len(ring) - 1)
        return channel

    def listen(self, events: bool) -> None:
        if events and len(self._ring) < 2 * _MANY:
            self.replace(words(2 * _MANY))
        self.listening = events

    def replace(self, ring: "array[int]") -> None:
        old = self._ring
        self._ring = ring
        tail = self._tail
        head = self._head
        self._tail = 0
        self._head = (head - tail) & (len(old) - 1)
        for at in range(self._head):
            ring[at] = old[(tail + at) & (len(old) - 1)]


class Interrupts(EdgeRing):
    def __init__(self, inputs: "list[tuple[int, Pin, bool]]", kind: str) -> None:
        super().__init__(kind)
        self._hard = kind == "hard"
        self.delay_ns = _HARD_DELAY_NS if self._hard else 0
        self._looked = time.ticks_us()
        self._inputs = inputs
        self._attach(_PPS, self._on_pulse)

    def _attach(self, wanted: int, handler: "Callable[[Pin], None] | None") -> None:
        for channel, pin, rising in self._inputs:
            if channel == wanted:
                trigger = pin.IRQ_RISING if rising else pin.IRQ_FALLING
                if self._hard:
                    pin.irq(handler, trigger, hard=True)
                else:
                    pin.irq(handler, trigger)

    def _on_pulse(self, pin: object) -> None:
        self.put(_PPS, time.ticks_us(), 0)

    def _on_event(self, pin: object) -> None:
        self._put_event(_EVENT, time.ticks_us())

    def _on_event2(self, pin: object) -> None:
        self._put_event(_EVENT2, time.ticks_us())

    def _put_event(self, channel: int, us: int) -> None:
        """Handlers could run at the last look, so the edge came after that."""
        self.put(channel, us, min(ticks.diff(us, self._looked) & ticks.MASK, _LONGEST_US))

    def take(self, now_us: int) -> int:
        self._looked = now_us
        channel = self.pop()
        if channel != _NO_EDGE:
            since = self.detail
            self.ns = 0
            self.late_us = _USUAL_US + (0 if self._hard and since < _STALL_US else since)
        return channel

    def listen(self, events: bool) -> None:
        super().listen(events)
        self._attach(_EVENT, self._on_event if events else None)
        self._attach(_EVENT2, self._on_event2 if events else None)

    def replace(self, ring: "array[int]") -> None:
        import machine  # not at the top, because the desktop uses the ring

        state = machine.disable_irq()
        super().replace(ring)
        machine.enable_irq(state)

    def close(self) -> None:
        for channel in (_PPS, _EVENT, _EVENT2):
            self._attach(channel, None)


def timing_inputs(settings: "Settings") -> "list[tuple[int, Pin, bool]]":
    """(channel, pin, whether its edge rises) for each that is wired. A loose one rests before its edge."""
    from machine import Pin  # not at the top, because the desktop uses the ring

    inputs = []
    wiring = (
        (settings.pin_pps, settings.pps_edge),
        (settings.pin_event, settings.event_edge),
        (settings.pin_event2, settings.event2_edge),
    )
    for channel, (number, edge) in enumerate(wiring):
        if number is not None:
            rising = edge == "rising"
            inputs.append((channel, Pin(number, Pin.IN, Pin.PULL_DOWN if rising else Pin.PULL_UP), rising))
    return inputs
