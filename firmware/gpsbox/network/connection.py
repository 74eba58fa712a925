"""A TCP connection that never makes the box wait."""

import errno
import sys

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.network.listener import Watcher

if TYPE_CHECKING:
    import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

_ON_A_PICO = sys.platform in ("rp2",)
if _ON_A_PICO:
    from gpsbox.network import lwip

_SEGMENT = const(800)  # bytes; what `lwip.has_room` vouches for


class Connection:
    """`read` and `send` raise OSError once the other end has gone."""

    def __init__(self, sock: "socket.socket") -> None:
        sock.setblocking(False)
        self._socket = sock
        self._watcher = Watcher(sock)

    def read(self, count: int) -> "bytes | None":
        """None while nothing has come, and no bytes once the other end has finished."""
        return self._receive(count) if self._watcher.has_news() else None

    def send(self, data: "bytes | bytearray | memoryview") -> int:
        """Return how many of the bytes were taken."""
        view = memoryview(data)
        sent = 0
        try:
            while sent < len(view) and (not _ON_A_PICO or lwip.has_room()):
                taken = self._socket.send(view[sent : sent + _SEGMENT])
                sent += taken
                if taken < _SEGMENT:
                    break
        except OSError as error:
            if error.args[0] != errno.EAGAIN:
                raise
        return sent

    def close(self) -> None:
        self._socket.close()

    def _receive(self, count: int) -> "bytes | None":
        try:
            data: bytes = self._socket.recv(count)
            return data
        except OSError as error:
            if error.args[0] != errno.EAGAIN:
                raise
        return None


def accept(server: "socket.socket", send_bytes: int) -> "Connection | None":
    try:
        sock = server.accept()[0]
    except OSError:
        return None  # it has given up already
    try:
        if _ON_A_PICO:
            lwip.limit_sending(sock, send_bytes)
        return Connection(sock)
    except (OSError, MemoryError):
        sock.close()
        return None
