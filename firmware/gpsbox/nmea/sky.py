"""Keeps the latest GSV and GSA sentences as numbers. survey.py makes a sky of them, when one is asked for."""

from array import array

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr16, ptr32

if TYPE_CHECKING:
    from gpsbox.nmea.survey import Satellite

# A ring starts with an entry's size, where the next goes, and its own length. An entry is the talker, the
# epoch's serial number, and the record's slots from the system or signal id on.
_GSV_SIZE = const(22)
_GSA_SIZE = const(27)
_GSVS = const(32)
_GSAS = const(7)
_HEAD = const(3)
_FIRST_SLOT = const(4)
_SENDER = const(31)


def _ring(entries: int, size: int) -> "array[int]":
    ring = array("h", bytearray(2 * (_HEAD + entries * size)))
    ring[0], ring[1], ring[2] = size, _HEAD, len(ring)
    return ring


@micropython.viper
def keep(ring: ptr16, record: ptr32, known: int, serial: int) -> int:
    """Values are kept plus 100, so that 0 is unknown and a satellite may be below the horizon."""
    at = ring[1]
    end = at + ring[0]
    ring[1] = end if end - ring[2] else _HEAD
    ring[at] = record[_SENDER] >> 16
    ring[at + 1] = serial
    at += 2
    slot = _FIRST_SLOT
    while end - at:
        ring[at] = record[slot] + 100 if known >> slot & 1 else 0
        at += 1
        slot += 1
    return 0


class Sky:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.in_view = _ring(_GSVS, _GSV_SIZE)
        self.used = _ring(_GSAS, _GSA_SIZE)

    def satellites(self) -> "list[Satellite]":
        """A new list of (system, number, elevation, azimuth, SNR, used), by system and number."""
        return self.survey()[0]

    def survey(self) -> "tuple[list[Satellite], int]":
        from gpsbox.nmea.survey import survey

        return survey(self)

    def __len__(self) -> int:
        return len(self.satellites())
