"""On a computer, the box serves that computer alone."""

import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any


class Loopback:
    address = "127.0.0.1"
    problem = None

    def __init__(self, port: object, settings: object) -> None:
        """It needs neither."""

    def socket_address(self, port: int) -> "Any":
        return socket.getaddrinfo(self.address, port, socket.AF_INET, socket.SOCK_DGRAM)[0][-1]

    def poll(self, now_ms: int = 0) -> None:
        """It is always up."""

    close = poll


create = Loopback
