"""What the desktop box is wired to: a simulated receiver, in real or virtual time."""

import time
from bisect import insort

from gpsbox_tools.sim import Device

PPS, EVENT, EVENT2 = 0, 1, 2
Step = tuple[int, bytes, list[tuple[int, int]]]


class SimulatedWorld:
    """In real time the box's oscillator is the computer's clock. In virtual time it is fast by `ppm`."""

    def __init__(self, device: Device, real_time: bool = False, ppm: float = 0, origin_ns: int = 0) -> None:
        self.device = device
        self.real_time = real_time
        self.true_ns = 0
        self.baud = device.baud
        self._ppb = 0 if real_time else round(ppm * 1000)
        self._origin_ns = origin_ns  # the oscillator's reading at the device's time 0
        self._events: list[tuple[int, int]] = []

    def oscillator_ns(self, true_ns: int) -> int:
        return self._origin_ns + true_ns + true_ns * self._ppb // 1_000_000_000

    @property
    def ahead_ns(self) -> int:
        """What the oscillator has gained on true time."""
        return self.oscillator_ns(self.true_ns) - self._origin_ns - self.true_ns

    def add_event(self, true_ns: int, channel: int = EVENT) -> None:
        """An edge on the event pin, or with channel 2 on the second."""
        insort(self._events, (true_ns, channel))

    def step(self, ms: int) -> Step:
        if self.real_time:
            time.sleep(ms / 1000)
            self.true_ns = max(self.true_ns, time.time_ns() - self._origin_ns)
        else:
            self.true_ns += ms * 1_000_000
        self.device.advance(self.true_ns)
        edges = self._take_edges()
        return self.oscillator_ns(self.true_ns), self.device.read(self.baud), edges

    def _take_edges(self) -> list[tuple[int, int]]:
        edges = [(PPS, self.oscillator_ns(ns)) for ns in self.device.pulses()]
        while self._events and self._events[0][0] <= self.true_ns:
            true_ns, channel = self._events.pop(0)
            edges.append((channel, self.oscillator_ns(true_ns)))
        return edges

    def send(self, data: bytes) -> None:
        self.device.write(bytes(data), self.baud)

    def set_baud(self, baud: int) -> None:
        self.baud = baud

    def set_pin(self, key: str, level: int) -> None:
        if hasattr(self.device, "set_pin"):
            self.device.set_pin(key.removeprefix("pin_"), level)
