"""NMEA 0183: bytes in, fixes and satellites out. Nothing is allocated after construction."""

from gpsbox.nmea.decoder import Decoder
from gpsbox.nmea.fix import Fix

__all__ = ("Decoder", "Fix")
