"""The web server while it has no client: a port, and counts. web_clients.py is loaded when one comes."""

import gc

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import ROOMY, Scope, WaitForRoom, is_crowded
from gpsbox.network.listener import Listener

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.network.web_clients import Clients
    from gpsbox.ports.interface import Link

SEND_BYTES = const(2400)  # that one client may leave unacknowledged
WAIT_FOR_ROOM_MS = const(3000)  # in which most other jobs end
BUSY = b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 2\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
_USUAL_REQUEST = const(1024)  # bytes
_FOR_OTHERS = const(30000)  # bytes that a command, or a job of the receiver's, may yet need
_FOR_THE_BOX = const(7000)  # that the logger, the clock and a key for the shell must always find
_FOR_A_REQUEST = const(15000)  # the least
_LINGER_MS = 10000 if ROOMY else 0  # an open page asks again within this time


class Server:
    def __init__(self, box: "Box", link: "Link") -> None:
        self.box = box
        self.listener = Listener(link, box.settings.web_port, True)
        self.served = self.refused = self.dropped = 0
        self.fault: str | None = None  # why a report last crashed
        self.scope = Scope(lasting=True)  # of the code that serves clients
        self._clients: Clients | None = None
        self._used = 0
        self._wait = WaitForRoom(WAIT_FOR_ROOM_MS)

    def poll(self, now_ms: int) -> bool:
        self.listener.poll(now_ms)
        if self.listener.has_waiting() or (self._clients and self._clients.connected):
            self._serve(now_ms)
            return True
        if self._clients and ticks.diff(now_ms, self._used) >= _LINGER_MS:
            self._unload()
        return False

    def refuse_next(self) -> None:
        """Turn away the client that has waited longest. This needs next to no RAM."""
        connection = None
        try:
            connection = self.listener.accept(SEND_BYTES)
            if connection:
                self.refused += 1
                connection.send(BUSY)
                connection.read(_USUAL_REQUEST)  # left unread, it would turn the close into a reset
        except (OSError, MemoryError):
            pass
        if connection:
            connection.close()

    def close(self) -> None:
        self._unload()
        self.listener.close()

    def _serve(self, now_ms: int) -> None:
        self._used = now_ms
        try:
            if self._clients:
                self._clients.poll(now_ms)
                if self._is_in_the_way(0):
                    self._clients.turn_away()
                    self._unload()
            elif not self._wait.is_over(now_ms):
                pass
            elif self._is_in_the_way(_FOR_A_REQUEST):
                self.refuse_next()
            else:
                if self.box.shell and not ROOMY:
                    self.box.shell.close_if_idle()
                with self.scope:
                    from gpsbox.network.web_clients import Clients
                self._clients = Clients(self, now_ms)
        except (MemoryError, ImportError):  # with no RAM at all, even the file is not found
            if not self._clients:
                self._unload()
            self.refuse_next()

    def _is_in_the_way(self, more_bytes: int) -> bool:
        """On a small heap, all else comes first. A client can ask again."""
        shell, receiver = self.box.shell, self.box.receiver
        others_are_busy = (shell and shell.is_busy()) or (receiver and receiver.is_busy())
        if ROOMY or not (others_are_busy or is_crowded()):
            return False
        needed = more_bytes + (_FOR_OTHERS if others_are_busy else _FOR_THE_BOX)
        if gc.mem_free() >= needed:
            return False
        gc.collect()
        return gc.mem_free() < needed

    def _unload(self) -> None:
        if self._clients:
            self._clients.close()
        self._clients = None
        self.scope.end()
