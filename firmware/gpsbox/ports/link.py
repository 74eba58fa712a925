"""What Wi-Fi and Ethernet share: a look at the interface once a second, its name and its address."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import PacketStamps
    from gpsbox.settings import Settings

_LOOK_MS = const(1000)
_NEVER = const(-1)
_ANY = "0.0.0.0"


class BoardLink:
    def __init__(self, settings: "Settings") -> None:
        self.address: str | None = None
        self.problem: str | None = "joining the network"
        self.settings = settings
        self._looked = _NEVER

    def socket_address(self, port: int) -> "tuple[str, int]":
        return _ANY, port

    def poll(self, now_ms: int) -> None:
        if self._looked == _NEVER or ticks.diff(now_ms, self._looked) >= _LOOK_MS:
            self._looked = now_ms
            self.look()

    def look(self) -> None:
        """Bring `address` and `problem` up to date."""

    def close(self) -> None:
        """The last service has been switched off."""

    def start_radio(self) -> object:
        """Only an ESP32 has to start early."""

    def rejoin(self) -> None:
        """Only Wi-Fi has a network to choose."""

    def packet_stamps(self) -> "PacketStamps | None":
        """Only a W5500 has pins to watch."""

    def set_hostname(self) -> None:
        """Before the interface starts: DHCP and mDNS read it then."""
        import network  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

        network.hostname(self.settings.hostname)

    def set_address(self, interface: "Any") -> None:
        """After the interface has started. Without a fixed address, it goes on with DHCP."""
        settings = self.settings
        if settings.ip_address:
            gateway = settings.ip_gateway[0] if settings.ip_gateway else _ANY
            interface.ifconfig(settings.ip_address + (gateway, gateway))


def without_package(settings: "Settings") -> BoardLink:
    """A link that never comes up, for an install from source that lacks Ethernet's code."""
    link = BoardLink(settings)
    link.problem = "its package is missing: mpremote mip install ./network.json + reset"
    return link
