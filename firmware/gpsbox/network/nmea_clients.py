"""Passes the sentences on to the feed's clients. In RAM only while there are any."""

from gpsbox import ticks
from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.correction import Corrector
from gpsbox.loader import ROOMY

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.network.connection import Connection
    from gpsbox.network.nmea import Server

_BATCH = const(400)  # bytes; more than the longest sentence
_BACKLOG = 2400 if ROOMY else 800  # bytes that may wait for each client
_STALLED_MS = const(30000)
_READ_PER_TURN = const(256)


class Client:
    def __init__(self, connection: "Connection", now_ms: int) -> None:
        self.connection = connection
        self.backlog = b""  # it ends with a whole sentence
        self.moved_ms = now_ms  # when it last took something, or had nothing to take


class Sender:
    def __init__(self, server: "Server", box: "Box") -> None:
        self._server = server
        self._corrector = Corrector(box.settings, box.decoder)
        self._batch = bytearray(_BATCH)  # this turn's sentences, so that they share a packet
        self._bytes = self._sentences = self._now_ms = 0

    def admit(self, connection: "Connection", now_ms: int) -> None:
        self._now_ms = now_ms
        self._server.clients.append(Client(connection, now_ms))

    def on_line(self, line: bytearray, count: int) -> None:
        length = self._corrector.correct(line, count)
        if self._bytes + length > _BATCH:
            self._serve_all()
        self._bytes = copy(self._batch, self._bytes, self._corrector.line, 0, length)
        self._sentences += 1

    def poll(self, now_ms: int) -> None:
        self._now_ms = now_ms
        self._serve_all()

    def _serve_all(self) -> None:
        at = len(self._server.clients)
        while at:
            at -= 1
            if not self._serve(self._server.clients[at]):
                self._server.clients.pop(at).connection.close()
        self._bytes = self._sentences = 0

    def _serve(self, client: Client) -> bool:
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

    def _queue(self, client: Client) -> None:
        try:
            if len(client.backlog) + self._bytes <= _BACKLOG:
                client.backlog += memoryview(self._batch)[: self._bytes]
                self._server.sent = ticks.add(self._server.sent, self._sentences)
                return
        except MemoryError:
            pass  # they are lost like any others
        self._server.lost = ticks.add(self._server.lost, self._sentences)
