"""An output that writes lines to the card, and holds edges back rather than lose them to a slow one."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.appendlog import AppendLog
from gpsbox.timing.output import Output

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_CAPACITY = const(16384)  # 1.7 s of events at 200 a second
_ROOM = const(512)


class CardOutput(Output):
    takes_events = True

    def __init__(self, timing: "Timing", folder: str, suffix: str, header: bytes) -> None:
        self.log = AppendLog(timing.card, folder, suffix, header, _CAPACITY)
        self.lines = 0
        self._timing = timing

    def write(self, buf: bytearray, count: int) -> bool:
        log = self.log
        written = log.write(buf, count)
        self.lines = (self.lines + written) & 0x3FFFFFFF
        if written and log.held > _CAPACITY - _ROOM:
            self._timing.blocked = True
        return written

    def poll(self, now_ms: int) -> None:
        # Each sync costs several of the card's slow writes, so the edges that are waiting go into this one.
        if self._timing.caught_up or self.log.held > _CAPACITY - _ROOM:
            self.log.poll(now_ms)
        self._timing.blocked = False

    def close(self) -> None:
        self.log.close()
