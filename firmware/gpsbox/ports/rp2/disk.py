"""The card on an SPI bus, through our own driver."""

from machine import SPI, Pin

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.ports.fatdisk import FatDisk

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings


def create(port: "Port", settings: "Settings") -> FatDisk:
    def connect() -> "Any":
        from gpsbox.ports import cardslot

        bus, sck, mosi, miso, cs = cardslot.wiring(settings)
        try:
            # The pull-up makes an empty slot read as no answer.
            spi = SPI(bus, sck=Pin(sck), mosi=Pin(mosi), miso=Pin(miso, Pin.IN, Pin.PULL_UP))
            select = Pin(cs, Pin.OUT, value=1)
        except ValueError:
            raise ValueError("miswired")
        cardslot.reset_card(spi, select)  # an empty slot is not worth loading the driver for
        return load("gpsbox.ports.sdcard").SDCard(spi, select)

    return FatDisk(connect)
