"""Shares the web server out among its clients, so that none holds up the box or the others."""

import sys

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope
from gpsbox.network import web_replies
from gpsbox.network.web import BUSY, SEND_BYTES
from gpsbox.network.web_request import Refusal, Request, check_host, check_password

if TYPE_CHECKING:
    from gpsbox.network.connection import Connection
    from gpsbox.network.web import Server
    from gpsbox.network.web_replies import Reply

MOST_CLIENTS = 2 if sys.platform in ("rp2", "esp32") else 8  # downloads may take all but one
_QUEUE_MS = const(2000)  # that a new client may wait for a place
_READ_BYTES = const(512)  # in a turn

# A client's stages.
_ASKING = const(0)
_QUEUED = const(1)  # for its report: only one runs at a time
_REPORT = const(2)
_DOWNLOAD = const(3)
_REFUSED = const(4)
_CLOSED = const(5)

# By stage, the ms for which a client may keep the server waiting: at most, and if another needs its place.
# One that is queued or closed keeps nobody waiting, so its count stays at 0.
_LONGEST_IDLE_MS = (5000, 5000, 5000, 30000, 1000, 1000)
_FAIR_IDLE_MS = (250, 250, 1000, 1000, 100, 100)
_MOVING_MS = const(250)  # a download that has moved within this time gets quick turns


class Clients:
    def __init__(self, server: "Server", now_ms: int) -> None:
        self.server = server
        self.connected: list[Client] = []  # the oldest first
        self._last_turn = now_ms
        self._full_ms = 0  # for which a new client has found no place

    def poll(self, now_ms: int) -> None:
        elapsed_ms = ticks.diff(now_ms, self._last_turn) if self.connected else 0
        self._last_turn = now_ms
        for client in self.connected:
            client.poll(elapsed_ms)
        self._start_next_report()
        self._forget_closed()
        if self.server.listener.has_waiting():
            self._admit(elapsed_ms)
        else:
            self._full_ms = 0

    def has_room_for_download(self) -> bool:
        downloads = [client for client in self.connected if client.stage == _DOWNLOAD]
        return len(downloads) < MOST_CLIENTS - 1 or _drop_idlest(downloads)

    def turn_away(self) -> None:
        for client in self.connected:
            client.turn_away()

    def close(self) -> None:
        for client in self.connected:
            client.close()

    def _admit(self, elapsed_ms: int) -> None:
        if len(self.connected) < MOST_CLIENTS or _drop_idlest(self.connected):
            self._forget_closed()
            self._full_ms = 0
            connection = self.server.listener.accept(SEND_BYTES)
            try:
                if connection:
                    self.connected.append(Client(self, connection))
            except MemoryError:
                if connection:
                    connection.close()
        else:
            self._full_ms += elapsed_ms
            if self._full_ms >= _QUEUE_MS:
                self.server.refuse_next()

    def _start_next_report(self) -> None:
        queued = self._first(_QUEUED)
        running = self._first(_REPORT)
        if queued and (not running or _drop_idlest([running])):
            queued.stage = _REPORT

    def _first(self, stage: int) -> "Client | None":
        for client in self.connected:
            if client.stage == stage:
                return client
        return None

    def _forget_closed(self) -> None:
        while client := self._first(_CLOSED):
            self.connected.remove(client)


def _drop_idlest(clients: "list[Client]") -> bool:
    """Return whether one had been idle for longer than is fair."""
    idlest = max(clients, key=Client.overdue_ms)
    if idlest.overdue_ms() < 0:
        return False
    idlest.drop()
    return True


class Client:
    """One connection, for one request."""

    def __init__(self, clients: Clients, connection: "Connection") -> None:
        self.stage = _ASKING
        self.request = Request()
        self._clients = clients
        self._server = clients.server
        self._connection = connection
        self._reply: Reply | None = None
        self._output: bytes | memoryview = b""  # what the connection has had no room for
        self._has_sent = False
        self._idle_ms = 0  # in all at this stage; but a download starts afresh whenever it moves

    def overdue_ms(self) -> int:
        return self._idle_ms - _FAIR_IDLE_MS[self.stage]

    def poll(self, elapsed_ms: int) -> None:
        try:
            if self._reply and not self._output and self.stage != _QUEUED:
                self._output = next(self._reply) or b""
            if self._output:
                self._send(elapsed_ms)
            elif self.stage in (_ASKING, _REFUSED):
                self._read(elapsed_ms)
        except StopIteration:
            self._server.served += 1
            self.close()
        except Exception as error:
            self._fail(error)
        if self._idle_ms >= _LONGEST_IDLE_MS[self.stage]:
            self.drop()

    def drop(self) -> None:
        """Browsers open spare connections, so one that has asked for nothing is not counted."""
        if self.request.method and self.stage not in (_REFUSED, _CLOSED):
            self._server.dropped += 1
        self.close()

    def turn_away(self) -> None:
        """For lack of RAM. It is told so, unless its reply has begun."""
        if self.stage != _CLOSED:
            self._fail(MemoryError())
            if self._output:
                self._send(0)

    def close(self) -> None:
        if self.stage != _CLOSED:
            self._end_reply(_CLOSED)
            self._connection.close()

    def _read(self, elapsed_ms: int) -> None:
        """A refused client is read to its end: closing with bytes unread would wipe out the refusal."""
        self._idle_ms += elapsed_ms
        try:
            data = self._connection.read(_READ_BYTES)
        except OSError:
            data = b""
        if data == b"":
            self.drop()
        elif data and self.stage == _ASKING:
            self.request.feed(data)
            if self.request.complete:
                self._route()

    def _route(self) -> None:
        box, request = self._server.box, self.request
        check_host(request, box.settings.hostname)
        if request.path != b"/metrics":
            check_password(request, box.settings.web_password)
        if route := web_replies.find_route(request.path):
            self._start(_QUEUED, web_replies.report(box, request, *route))
        elif not request.path.startswith(web_replies.FILES):
            raise Refusal(b"404 Not Found", b"There is no such page.")
        elif self._clients.has_room_for_download():
            with self._server.scope:  # not a job's: other jobs would wait for the download's end
                from gpsbox.network.web_download import download
            self._start(_DOWNLOAD, download(box, request, request.path[len(web_replies.FILES) :]))
        else:
            raise Refusal(b"503 Service Unavailable", b"Wait for the other download to end.")

    def _send(self, elapsed_ms: int) -> None:
        try:
            count = self._connection.send(self._output)
        except OSError:
            self.drop()
            return
        self._has_sent = self._has_sent or count > 0
        self._output = memoryview(self._output)[count:] if count < len(self._output) else b""
        if count and self.stage == _DOWNLOAD:
            self._idle_ms = 0
        elif self._output:
            self._idle_ms += elapsed_ms
        if self.stage == _DOWNLOAD and self._idle_ms < _MOVING_MS:
            self._server.box.hurried = True
        if self.stage == _REFUSED and self.request.complete and not self._output:
            self.close()

    def _fail(self, error: Exception) -> None:
        """Refuse the request. If it is too late for that, the client sees a reply that ends too soon."""
        if self._has_sent:
            self.drop()
        else:
            self._end_reply(_REFUSED)
            self._server.refused += 1
            self._output = BUSY
        if isinstance(error, (MemoryError, ImportError)):
            return
        try:
            self._output = web_replies.refusal(self.request, *self._explain(error))
        except (MemoryError, ImportError):
            pass

    def _explain(self, error: Exception) -> "tuple[bytes, ...]":
        if isinstance(error, Refusal):
            return error.args
        if isinstance(error, OSError):
            return b"503 Service Unavailable", b"The card could not be read; see the status."
        with Scope():
            from gpsbox.faults import describe

            self._server.fault = describe(error)
        return b"500 Internal Server Error", b"That crashed; see the status."

    def _start(self, stage: int, reply: "Reply | None") -> None:
        self.stage, self._reply, self._idle_ms = stage, reply, 0

    def _end_reply(self, stage: int) -> None:
        reply, self._output = self._reply, b""
        self._start(stage, None)
        if reply:
            reply.close()
