"""The NMEA feed: the receiver's good sentences, corrected, to several TCP clients."""

from gpsbox import ticks
from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.correction import Corrector
from gpsbox.loader import ROOMY
from gpsbox.network.listener import Listener

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.network.connection import Connection
    from gpsbox.ports.interface import Link

MOST_CLIENTS = const(3)  # a Pico has five connections in all
_UNACKNOWLEDGED = const(1600)  # two segments, which a client acknowledges at once
_BATCH = const(400)  # bytes; more than the longest sentence
_BACKLOG = 2400 if ROOMY else 800  # bytes that may wait for each client
_STALLED_MS = const(30000)
_READ_PER_TURN = const(256)


class _Client:
    def __init__(self, connection: "Connection") -> None:
        self.connection = connection
        self.backlog = b""  # it ends with a whole sentence
        self.moved_ms = 0  # when it last took something, or had nothing to take


class Server:
    def __init__(self, box: "Box", link: "Link") -> None:
        self.listener = Listener(link, box.settings.nmea_port or 0, True)
        self.clients: list[_Client] = []
        self.sent = self.lost = 0  # sentences, counted for each client
        self.refused = 0  # clients
        self._corrector = Corrector(box.settings, box.decoder)
        self._batch = bytearray(_BATCH)  # this turn's sentences, so that they share a packet
        self._bytes = self._sentences = 0
        self._now_ms = 0

    def on_line(self, line: bytearray, count: int) -> None:
        if self.clients:
            length = self._corrector.correct(line, count)
            if self._bytes + length > _BATCH:
                self._serve_all()
            self._bytes = copy(self._batch, self._bytes, self._corrector.line, 0, length)
            self._sentences += 1

    def poll(self, now_ms: int) -> bool:
        self._now_ms = now_ms
        if self.clients:
            self._serve_all()
        if not self.listener.poll(now_ms):
            self._drop_all()
        elif connection := self.listener.accept(_UNACKNOWLEDGED):
            self._admit(connection)
        return bool(self.clients)

    def close(self) -> None:
        self._drop_all()
        self.listener.close()

    def _admit(self, connection: "Connection") -> None:
        if len(self.clients) < MOST_CLIENTS:
            self.clients.append(_Client(connection))
            self.clients[-1].moved_ms = self._now_ms
        else:
            self.refused = ticks.add(self.refused, 1)
            connection.close()

    def _drop_all(self) -> None:
        while self.clients:
            self.clients.pop().connection.close()

    def _serve_all(self) -> None:
        at = len(self.clients)
        while at:
            at -= 1
            if not self._serve(self.clients[at]):
                self.clients.pop(at).connection.close()
        self._bytes = self._sentences = 0

    def _serve(self, client: _Client) -> bool:
        """Return whether it is still there."""
        try:
            client.connection.read(_READ_PER_TURN)  # gpsd's probes must not reach the receiver, nor pile up
            if self._bytes:
                self._queue(client)
            taken = client.connection.send(client.backlog) if client.backlog else -1
            if taken > 0:
                client.backlog = client.backlog[taken:]
            if taken:
                client.moved_ms = self._now_ms
        except (OSError, MemoryError):
            return False
        return ticks.diff(self._now_ms, client.moved_ms) < _STALLED_MS

    def _queue(self, client: _Client) -> None:
        try:
            if len(client.backlog) + self._bytes <= _BACKLOG:
                client.backlog += memoryview(self._batch)[: self._bytes]
                self.sent = ticks.add(self.sent, self._sentences)
                return
        except MemoryError:
            pass  # they are lost like any others
        self.lost = ticks.add(self.lost, self._sentences)
