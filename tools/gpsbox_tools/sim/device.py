"""What a receiver and a replayed capture share: a time line and a serial line."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from itertools import count

from .wire import SECOND, Wire

Action = Callable[[], None]


class Device:
    """Times are true nanoseconds since time 0. Nothing here reads a clock."""

    def __init__(self, baud: int, seed: int = 0) -> None:
        if baud <= 0:
            raise ValueError(f"the baud rate must be above 0, not {baud}")
        self.baud = baud
        self.now = 0
        self.silent = False  # the transmit wire is cut; everything else goes on
        self.noise = 0.0  # the share of bytes that get a bit flipped
        self._wire = Wire(seed)
        self._agenda: list[tuple[int, int, Action]] = []
        self._order = count()
        self._pulses: list[int] = []

    def advance(self, t_ns: int) -> None:
        """Run up to `t_ns`. An earlier time than `now` does nothing."""
        agenda = self._agenda
        while agenda and agenda[0][0] <= t_ns:
            self.now, _, action = heappop(agenda)
            action()
        if t_ns > self.now:
            self.now = t_ns

    def read(self, host_baud: int) -> bytes:
        """The bytes whose stop bit has passed, as a UART at `host_baud` hears them."""
        data = self._wire.read(self.now, host_baud)
        return b"" if self.silent else data

    def write(self, data: bytes, host_baud: int) -> None:
        """Bytes from the host. A device that takes no commands ignores them."""

    def pulses(self) -> list[int]:
        """The times of the PPS leading edges since the last call."""
        pulses, self._pulses = self._pulses, []
        return pulses

    def next_activity(self) -> int:
        """A time after `now`, before which no byte ends and no pulse comes unless the host acts."""
        due = max(self._agenda[0][0], self.now + 1) if self._agenda else self.now + SECOND
        return min(due, self._wire.next_byte(self.now) or due)

    def idle_at(self) -> int:
        """When the bytes queued so far will have been sent: a coarser step than `next_activity`."""
        return max(self.now, self._wire.idle_at)

    def _at(self, t_ns: int, action: Action) -> None:
        heappush(self._agenda, (max(t_ns, self.now), next(self._order), action))

    def _cancel(self, action: Action) -> None:
        self._agenda[:] = [entry for entry in self._agenda if entry[2] != action]
        heapify(self._agenda)

    def _transmit(self, data: bytes) -> None:
        if data and not self.silent:
            self._wire.send(self.now, data, self.baud, self.noise)
