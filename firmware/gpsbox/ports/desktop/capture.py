"""The world's edges, which are as exact as a PIO's."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.ports.edgering import EdgeRing

if TYPE_CHECKING:
    from gpsbox.ports.desktop import Port
    from gpsbox.settings import Settings


class Capture(EdgeRing):
    def __init__(self, port: "Port", settings: "Settings") -> None:
        super().__init__("pio")
        self._port = port
        self._wired = (settings.pin_pps is not None, settings.pin_event is not None)
        port.on_edge = self._on_edge

    def _on_edge(self, channel: int, us: int, ns: int) -> None:
        if self._wired[channel]:
            self.put(channel, us, ns)

    def take(self, now_us: int) -> int:
        entry = self.pop()
        if entry < 0:
            return -1
        self.ns = entry >> 1
        return entry & 1

    def close(self) -> None:
        self._port.on_edge = None


create = Capture
