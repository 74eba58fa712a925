"""A simulated receiver wired to the Pico, and kept one slice ahead of it."""

from collections.abc import Callable
from typing import Protocol

from .uart import Uart

_RATES = (300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115200, 230400, 460800, 921600)
_BAUD_TOLERANCE = 0.02


class Receiver(Protocol):
    baud: int

    def advance(self, t_ns: int) -> None: ...
    def read(self, host_baud: int) -> bytes: ...
    def write(self, data: bytes, host_baud: int) -> None: ...
    def pulses(self) -> list[int]: ...
    def next_activity(self) -> int: ...


class Attachment:
    """Bytes and pulses reach the Pico at their true instants. The Pico's bytes reach the receiver at the
    end of the slice, so an answer, or a knob that the test turns, takes effect up to one slice late.

    pulses  when each PPS edge reached the Pico, in the Pico's time
    """

    def __init__(self, receiver: Receiver, uart: Uart, pulse: Callable[[int], None], ppm: float) -> None:
        self.pulses: list[int] = []
        self._receiver = receiver
        self._uart = uart
        self._pulse = pulse
        self._gain = ppm * 1e-6
        uart.on_sent = lambda _, byte, baud: receiver.write(bytes([byte]), self._nominal(baud))

    def look_ahead(self, now_ns: int, until_ns: int) -> None:
        """Hands the Pico all that the receiver does up to `until_ns`. What lies before `now_ns` is lost."""
        receiver = self._receiver
        end = until_ns - round(until_ns * self._gain / (1 + self._gain))
        data, times = bytearray(), list[int]()
        moment = -1
        while moment < end:
            moment = min(receiver.next_activity(), end)
            receiver.advance(moment)
            arrived = receiver.read(self._nominal(self._uart.baud))
            if (at_ns := self._pico_time(moment)) >= now_ns:
                data += arrived
                times += [at_ns] * len(arrived)
        if data:
            self._uart.deliver(bytes(data), times)
        for at_ns in map(self._pico_time, receiver.pulses()):
            if at_ns >= now_ns:
                self.pulses.append(at_ns)
                self._pulse(at_ns)

    def _pico_time(self, true_ns: int) -> int:
        return true_ns + round(true_ns * self._gain)

    def _nominal(self, baud: float) -> int:
        """The rate that the firmware asked for: the divisors only come close to it."""
        near = (rate for rate in (self._receiver.baud, *_RATES) if abs(baud / rate - 1) < _BAUD_TOLERANCE)
        return next(near, round(baud) or self._receiver.baud)
