"""The card on an SPI slot of machine.SDCard, which is ESP-IDF's driver.

IDF takes up to 200 ms to find a slot empty, gives no reason for a failure, and fails some good cards. So it
is only given a card that has answered, and one that it fails goes to our own driver.
"""

import esp
import machine
from machine import Pin

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.ports.fatdisk import FatDisk

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings

_START = const(1)  # an ioctl
_HZ = const(10000000)  # half the default, for the sake of jumper wires


class Slot:
    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self._idf: Any = None  # it owns the pins until its `deinit`
        self._was_empty = False
        self._idf_failed = False  # with the card that is in

    def connect(self) -> "Any":
        from gpsbox.ports import cardslot

        slot, sck, mosi, miso, cs = cardslot.wiring(self._settings)
        try:
            # The reset also mends a card that still checks CRCs from its last use, which older IDFs fail.
            spi, select = self._take_pins(sck, mosi, miso, cs)
            try:
                cardslot.reset_card(spi, select, self._was_empty)
            except OSError:
                self._was_empty, self._idf_failed = True, False
                raise
            self._was_empty = False
            if not self._idf_failed and self._start_idf(slot, sck, mosi, miso, cs):
                return self._idf
        except ValueError:
            raise ValueError("miswired")
        self._idf_failed = True
        return load("gpsbox.ports.sdcard").SDCard(*self._take_pins(sck, mosi, miso, cs))

    def _take_pins(self, sck: int, mosi: int, miso: int, cs: int) -> "tuple[machine.SoftSPI, Pin]":
        if self._idf:
            self._idf.deinit()
            self._idf = None
        select = Pin(cs, Pin.OUT, value=1)
        # IDF sets no pull-up but leaves this one, and waits 40 ms before each command while MISO is low.
        return machine.SoftSPI(sck=Pin(sck), mosi=Pin(mosi), miso=Pin(miso, Pin.IN, Pin.PULL_UP)), select

    def _start_idf(self, slot: int, sck: int, mosi: int, miso: int, cs: int) -> bool:
        try:
            self._idf = machine.SDCard(slot=slot, sck=sck, mosi=mosi, miso=miso, cs=cs, freq=_HZ)
        except OSError:  # no memory for it outside the heap
            return False
        return not self._idf.ioctl(_START, 0)


def create(port: "Port", settings: "Settings") -> FatDisk:
    esp.osdebug(0, esp.LOG_NONE)  # IDF prints its errors into the console, even after osdebug(None)
    return FatDisk(Slot(settings).connect)
