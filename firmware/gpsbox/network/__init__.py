"""The network part: keeps the link up, and gives a turn to each service that is switched on."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Protocol

    from gpsbox.box import Box
    from gpsbox.network import nmea, ntp, web

    class Service(Protocol):
        def poll(self, now_ms: int) -> bool:
            """Return whether the box should keep its turns short."""

        def close(self) -> None:
            """It is being switched off."""


class Network:
    def __init__(self, box: "Box") -> None:
        self.box = box
        self.link = box.port.network(box.settings)
        # switches.py starts and stops the services. Each is None while it is off.
        self.ntp: ntp.Server | None = None
        self.web: web.Server | None = None
        self.feed: nmea.Server | None = None
        self.lacks_package = False  # an install from source has no network.json, and a service needs it
        self.active: list[Service] = []
        self.scopes: dict[str, Scope] = {}  # that hold their code

    def on_setting(self, key: "str | None") -> bool:
        with Scope():
            from gpsbox.network.switches import apply

            return apply(self, key)

    def poll(self, now_ms: int) -> bool:
        self.link.poll(now_ms)
        busy = False
        for service in self.active:
            if service.poll(now_ms):
                busy = True
        return busy

    def close(self) -> None:
        while self.active:
            self.active.pop().close()
        self.link.close()
        for scope in self.scopes.values():
            scope.end()
