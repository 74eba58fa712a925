"""A computer has no pin, so its pulses are only noted."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.ports.interface import Port

_KEPT = const(5000)


class RecordedOutput:
    def __init__(self, port: "Port") -> None:
        self.is_muted = False
        self._port = port
        self._queued: list[tuple[int, int, int]] = []
        self._given: list[tuple[int, int, int]] = []

    def take(self) -> "list[tuple[int, int, int]]":
        """The latest pulses since the last call: the ticks_us, the ns past those, and the width in ns."""
        self._play()
        given, self._given = self._given, []
        return given

    def make_room(self, count: int) -> None:
        """A list has it."""

    def queue(self, us: int, ns: int, step_ps: int, count: int, width_ns: int) -> bool:
        self._play()
        for index in range(count):
            later_ns = ns + index * step_ps // 1000
            self._queued.append((ticks.add(us, later_ns // 1000), later_ns % 1000, width_ns))
        return True

    def mute(self, muted: bool) -> None:
        self._play()
        self.is_muted = muted

    def close(self) -> None:
        self.mute(True)

    def _play(self) -> None:
        now = self._port.ticks_us()
        due = [pulse for pulse in self._queued if ticks.diff(now, pulse[0]) >= 0]
        del self._queued[: len(due)]
        if due and not self.is_muted:
            self._given = (self._given + due)[-_KEPT:]
