"""Console output through a fixed ring, so that a host that has stopped reading never holds up the box."""

from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import ROOMY

if TYPE_CHECKING:
    from gpsbox.ports.interface import Port

_SIZE = 1024 if ROOMY else 512  # a power of two
_LF = const(10)


class Console:
    def __init__(self, port: "Port") -> None:
        self.quiet = False  # a stream has the console to itself: the shell gets no keys and shows no prompt
        self.mid_line = False  # the shell has written part of a line, and nothing may land inside that
        self.waiting = 0  # bytes not yet sent
        self._port = port
        self._ring = bytearray(_SIZE)
        self._start = 0

    def key(self) -> int:
        """The next key for the shell, or -1."""
        return -1 if self.quiet else self._port.read_console()

    def write(self, data: "bytes | bytearray | memoryview", count: int) -> bool:
        """Queue the first `count` bytes, all or none. Lines end in CR LF."""
        if self.mid_line or count > _SIZE - self.waiting or count > len(data):
            return False
        end = (self._start + self.waiting) & (_SIZE - 1)
        before_wrap = min(count, _SIZE - end)
        copy(self._ring, end, data, 0, before_wrap)
        copy(self._ring, 0, data, before_wrap, count)
        self.waiting += count
        return True

    def write_part(self, data: "bytes | memoryview") -> "bytes | memoryview":
        """Queue what there is room for, and return the rest. `write` refuses until the line is whole."""
        count = min(len(data), _SIZE - self.waiting)
        if count:
            self.mid_line = False
            self.write(data, count)
            self.mid_line = data[count - 1] != _LF
        return data[count:]

    def send(self) -> bool:
        """Pass on what the host will take now. Return whether it took any."""
        count = self._port.write_console(self._ring, self._start, min(self.waiting, _SIZE - self._start))
        self._start = (self._start + count) & (_SIZE - 1)
        self.waiting -= count
        return count > 0
