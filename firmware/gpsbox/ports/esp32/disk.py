"""The card on an SPI slot of machine.SDCard."""

import machine

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.ports.fatdisk import FatDisk

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings

_START = const(1)
_FORGET = const(2)
_NO_DEVICE = const(19)
_HZ = const(10000000)  # half the default, for the sake of jumper wires


def create(port: "Port", settings: "Settings") -> FatDisk:
    slots: list[Any] = []  # the one SDCard owns its bus, and serves every card that comes

    def connect() -> "Any":
        if not slots:
            slot, sck, mosi, miso, cs = load("gpsbox.ports.mounting").wiring(settings)
            try:
                slots.append(machine.SDCard(slot=slot, sck=sck, mosi=mosi, miso=miso, cs=cs, freq=_HZ))
            except ValueError:
                raise ValueError("miswired")
        slots[0].ioctl(_FORGET, 0)
        if slots[0].ioctl(_START, 0):
            raise OSError(_NO_DEVICE)
        return slots[0]

    return FatDisk(connect)
