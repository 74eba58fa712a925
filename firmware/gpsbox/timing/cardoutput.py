"""An output that writes lines to the card, and holds edges back rather than lose them to a slow one."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.appendlog import AppendLog
from gpsbox.timing.output import Output

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_CAPACITY = const(8192)  # 0.9 s of events at 200 a second
_LEAST_CAPACITY = const(2048)  # for a heap that is in pieces
_ROOM = const(512)


class CardOutput(Output):
    takes_events = True

    def __init__(self, timing: "Timing", folder: str, suffix: str, header: bytes) -> None:
        try:
            self.log = AppendLog(timing.card, folder, suffix, header, _CAPACITY)
        except MemoryError:
            self.log = AppendLog(timing.card, folder, suffix, header, _LEAST_CAPACITY)
        self.lines = 0
        self._full = len(self.log.buffer) - _ROOM
        self._timing = timing

    def write(self, buf: bytearray, count: int) -> bool:
        written = self.log.write(buf, count)
        self.lines = (self.lines + written) & 0x3FFFFFFF
        if self.log.held > self._full:
            self._hold_back()
        return written

    def poll(self, now_ms: int) -> None:
        # Each sync costs several of the card's slow writes, so the edges that are waiting go into this one.
        if self._timing.caught_up or self.log.held > self._full:
            self.log.poll(now_ms)
        if self.log.held > self._full:
            self._hold_back()

    def _hold_back(self) -> None:
        card = self._timing.card
        if card.root and not card.full:  # or no room would come, and the pulses wait with the events
            self._timing.blocked = True

    def close(self) -> None:
        self.log.close()
