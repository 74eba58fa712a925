"""The receiver, read as plain NMEA at the configured baud rate."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.feed import Feed
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card


class Receiver:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
        card: "Card",
        utc: "Callable[[], tuple[int, int] | None]",
    ) -> None:
        self.ready = True
        self.datum: str | None = None  # None is WGS84
