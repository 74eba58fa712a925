"""The NMEA feed: the receiver's good sentences, corrected, to several TCP clients."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope, WaitForRoom
from gpsbox.network.listener import Listener

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.network.connection import Connection
    from gpsbox.network.nmea_clients import Client, Sender
    from gpsbox.ports.interface import Link

_MOST_CLIENTS = const(3)  # a Pico has five connections in all
_UNACKNOWLEDGED = const(1600)  # two segments, which a client acknowledges at once
_WAIT_FOR_ROOM_MS = const(10000)  # in which most jobs end


class Server:
    def __init__(self, box: "Box", link: "Link") -> None:
        self.listener = Listener(link, box.settings.nmea_port or 0, True)
        self.clients: list[Client] = []
        self.sent = self.lost = 0  # sentences, counted for each client
        self.refused = 0  # clients
        self._box = box
        self._sender: Sender | None = None
        self._scope = Scope(lasting=True)
        self._wait = WaitForRoom(_WAIT_FOR_ROOM_MS)

    def on_line(self, line: bytearray, count: int) -> None:
        if self._sender:
            self._sender.on_line(line, count)

    def poll(self, now_ms: int) -> bool:
        if self._sender:
            self._sender.poll(now_ms)
        is_open = self.listener.poll(now_ms)
        if is_open and self.listener.has_waiting():
            self._take_client(now_ms)
        if self._sender and not (is_open and self.clients):
            self._drop_all()
        return bool(self.clients)

    def close(self) -> None:
        self._drop_all()
        self.listener.close()

    def _take_client(self, now_ms: int) -> None:
        if not (self._sender or self._wait.is_over(now_ms)):
            return
        connection = self.listener.accept(_UNACKNOWLEDGED)
        if connection and not (len(self.clients) < _MOST_CLIENTS and self._admit(connection, now_ms)):
            self.refused = ticks.add(self.refused, 1)
            connection.close()

    def _admit(self, connection: "Connection", now_ms: int) -> bool:
        try:
            if not self._sender:
                with self._scope:
                    from gpsbox.network.nmea_clients import Sender
                self._sender = Sender(self, self._box)
            self._sender.admit(connection, now_ms)
        except (MemoryError, ImportError):  # with no RAM at all, even the file is not found
            if not self._sender:
                self._scope.end()
            return False
        return True

    def _drop_all(self) -> None:
        while self.clients:
            self.clients.pop().connection.close()
        self._sender = None
        self._scope.end()
