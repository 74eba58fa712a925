"""MicroPython offers an ESP32 nothing better than soft pin handlers."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.ports.interrupts import Interrupts

if TYPE_CHECKING:
    from gpsbox.settings import Settings


def create(port: object, settings: "Settings") -> Interrupts:
    return Interrupts(settings, "soft")
