"""A TCP or UDP port that is open for as long as the link is up."""

import select

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none
    from typing import Any

    from gpsbox.network.connection import Connection
    from gpsbox.ports.interface import Link

_RETRY_MS = const(5000)
_BACKLOG = const(4)


class Watcher:
    """Asking a socket first spares the exception, and so the RAM, of an empty read."""

    def __init__(self, sock: "socket.socket") -> None:
        poller = select.poll()
        poller.register(sock, select.POLLIN)
        self._poll = poller.ipoll if hasattr(poller, "ipoll") else poller.poll  # ipoll makes no list

    def has_news(self) -> bool:
        """Whether something has come, or the socket has failed."""
        for _ in self._poll(0):
            return True
        return False


class Listener:
    def __init__(self, link: "Link", port: int, stream: bool) -> None:
        self.link = link
        self.port = port
        self.problem: str | None = None  # with the socket
        self.socket: socket.socket | None = None
        self._stream = stream
        self._failed_ms = -1
        if stream:
            from gpsbox.network.connection import accept  # now, so that it belongs to the service's scope

            self._accept = accept

    def poll(self, now_ms: int) -> bool:
        """Return whether the port was open already, and still is."""
        if not self.link.address:
            self.close()
        elif self.socket:
            return True
        elif self._failed_ms < 0 or not 0 <= ticks.diff(now_ms, self._failed_ms) < _RETRY_MS:
            self._open(now_ms)
        return False

    def has_waiting(self) -> bool:
        """Whether a packet or a client waits."""
        return bool(self.socket) and self._watcher.has_news()

    def accept(self, send_bytes: int) -> "Connection | None":
        """The next client, if there is one. On a Pico, it may leave `send_bytes` unacknowledged."""
        return self._accept(self.socket, send_bytes) if self.socket and self.has_waiting() else None

    def receive(self, count: int) -> "tuple[bytes, object] | None":
        """The first bytes of the packet that waits, and its sender."""
        try:
            return self.socket.recvfrom(count) if self.socket else None
        except OSError:
            return None  # Windows reports here that an earlier packet was refused

    def send(self, packet: bytearray, client: "Any") -> bool:
        """Return whether it was taken. One client's bad address must not close the port on the rest."""
        try:
            if self.socket:
                self.socket.sendto(packet, client)
        except OSError:
            return False
        return bool(self.socket)

    def close(self) -> None:
        if self.socket:
            self.socket.close()
            self.socket = None

    def _open(self, now_ms: int) -> None:
        import socket  # only now: a board without a network has no such module

        try:
            self.socket = socket.socket(
                socket.AF_INET, socket.SOCK_STREAM if self._stream else socket.SOCK_DGRAM
            )
            self.socket.setblocking(False)
            if self._stream:  # or the connections of a moment ago would keep the port
                self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self.socket.bind(self.link.socket_address(self.port))
            if self._stream:
                self.socket.listen(_BACKLOG)
            self._watcher = Watcher(self.socket)
            self.problem = None
        except OSError as error:
            self.problem = "port %d cannot be opened: %s" % (self.port, error)
            self._failed_ms = now_ms
            self.close()
