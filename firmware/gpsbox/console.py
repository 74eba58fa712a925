"""Console output through a fixed ring, so that a host that has stopped reading never holds up the box."""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8

if TYPE_CHECKING:
    from gpsbox.ports.interface import Port

_SIZE = const(1024)  # a power of two


@micropython.viper
def _copy(ring: ptr8, at: int, data: ptr8, count: int) -> int:
    for index in range(count):
        ring[(at + index) & (_SIZE - 1)] = data[index]
    return 0


class Console:
    def __init__(self, port: "Port") -> None:
        self.quiet = False  # a stream has the console to itself: the shell gets no keys and shows no prompt
        self.dropped = 0  # writes for which there was no room
        self.waiting = 0  # bytes not yet sent
        self._port = port
        self._ring = bytearray(_SIZE)
        self._start = 0

    def room(self) -> int:
        return _SIZE - self.waiting

    def key(self) -> int:
        """The next key for the shell, or -1."""
        return -1 if self.quiet else self._port.read_console()

    def write(self, data: "bytes | bytearray", count: int) -> bool:
        """Queue the first `count` bytes, all or none. Lines end in CR LF."""
        if count > _SIZE - self.waiting or count > len(data):
            self.dropped += 1
            return False
        _copy(self._ring, self._start + self.waiting, data, count)  # type: ignore[arg-type]
        self.waiting += count
        return True

    def send(self) -> bool:
        """Pass on what the host will take now. Return whether it took any."""
        count = self._port.write_console(self._ring, self._start, min(self.waiting, _SIZE - self._start))
        self._start = (self._start + count) & (_SIZE - 1)
        self.waiting -= count
        return count > 0
