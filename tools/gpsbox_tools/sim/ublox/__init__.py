"""u-blox receivers from the 6 to the M10: binary UBX beside NMEA."""

from .commands import Ublox

__all__ = ["Ublox", "Ublox6", "Ublox10"]


class Ublox6(Ublox):
    _generation = 6


class Ublox10(Ublox):
    _generation = 10
