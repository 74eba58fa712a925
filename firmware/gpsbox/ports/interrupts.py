"""Edges stamped by pin handlers: hard ones on a Pico, soft ones on an ESP32."""

import time
from array import array

import machine

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.edgering import EdgeRing
from gpsbox.ports.inputs import inputs

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.settings import Settings

_HARD_DELAY_NS = const(11000)  # on the emulated Pico
_USUAL_US = const(500)  # how long other interrupts can hold a handler up
_STALL_US = const(15000)  # a longer turn may have been a flash write, which holds up hard handlers too
_LONGEST_US = const(60000000)


class Interrupts(EdgeRing):
    def __init__(self, settings: "Settings", kind: str) -> None:
        super().__init__(kind)
        self._hard = kind == "hard"
        self.delay_ns = _HARD_DELAY_NS if self._hard else 0
        self._looked = time.ticks_us()
        self._inputs: list[tuple[int, Any, bool]] = inputs(settings)
        self._attach(0, self._on_pulse)

    def _attach(self, wanted: int, handler: "Any") -> None:
        for channel, pin, rising in self._inputs:
            if channel == wanted:
                trigger = pin.IRQ_RISING if rising else pin.IRQ_FALLING
                if self._hard:
                    pin.irq(handler, trigger, hard=True)
                else:
                    pin.irq(handler, trigger)

    def _on_pulse(self, pin: object) -> None:
        self.put(0, time.ticks_us(), 0)

    def _on_event(self, pin: object) -> None:
        # Handlers could run at the last look, so the edge came after that.
        us = time.ticks_us()
        since = min(ticks.diff(us, self._looked) & ticks.MASK, _LONGEST_US)
        self.put(1, us, since)

    def take(self, now_us: int) -> int:
        self._looked = now_us
        entry = self.pop()
        if entry < 0:
            return -1
        self.ns = 0
        since = entry >> 1
        self.late_us = _USUAL_US + (0 if self._hard and since < _STALL_US else since)
        return entry & 1

    def listen(self, events: bool) -> None:
        super().listen(events)
        self._attach(1, self._on_event if events else None)

    def replace(self, ring: "array[int]") -> None:
        state = machine.disable_irq()
        super().replace(ring)
        machine.enable_irq(state)

    def close(self) -> None:
        self._attach(0, None)
        self._attach(1, None)
