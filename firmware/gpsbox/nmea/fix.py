"""One epoch's result. Values are scaled integers, and None where the receiver gave none."""

from gpsbox.compat import words
from gpsbox.nmea import epoch as e

# Mode letters, the one that matters most first.
_SOURCES = (
    ("S", "simulated"),
    ("M", "manual"),
    ("E", "estimated"),
    ("R", "rtk"),
    ("F", "float"),
    ("D", "dgps"),
    ("P", "pps"),
    ("A", "gnss"),
)
_ANTENNA_STATES = (("Y", "connected"), ("N", "not connected"), ("S", "shorted"), ("P", "off"))


def _value(slot: int) -> "int | None":
    def get(fix: "Fix") -> "int | None":
        slots = fix.slots
        return slots[slot] if slots[_KNOWN] >> slot & 1 else None

    return property(get)  # type: ignore[return-value]


def _name(letters: int, names: "tuple[tuple[str, str], ...]") -> "str | None":
    for letter, name in names:
        if letters >> (ord(letter) & 31) & 1:
            return name
    return None


_KNOWN = e.KNOWN


class Fix:
    day = _value(e.DAY)  # since 1970-01-01
    time_ms = _value(e.TIME)  # of the UTC day; past 86,400,000 in a leap second
    lat_e7 = _value(e.LAT)
    lon_e7 = _value(e.LON)  # beyond 107 degrees, reading this allocates on a board; `slots` does not
    alt_mm = _value(e.ALT)  # above mean sea level
    geoid_mm = _value(e.GEOID)
    speed_mm_s = _value(e.SPEED)
    course_e2 = _value(e.COURSE)
    sats = _value(e.SATS)
    dimensions = _value(e.DIMENSIONS)  # 2 or 3; 1 without a fix
    hdop_e2 = _value(e.HDOP)
    pdop_e2 = _value(e.PDOP)
    vdop_e2 = _value(e.VDOP)
    lat_error_mm = _value(e.LAT_ERROR)  # standard deviations, from GST
    lon_error_mm = _value(e.LON_ERROR)
    alt_error_mm = _value(e.ALT_ERROR)
    merit_mm = _value(e.MERIT)  # an iTrax's figure of merit

    def __init__(self) -> None:
        self.slots = words(e.FIX_SIZE)
        self.valid = False  # a measured position that the receiver stands by

    @property
    def source(self) -> "str | None":
        """How the position was found; None if there is no position."""
        return _name(self.slots[e.FLAGS], _SOURCES) if self.slots[_KNOWN] >> e.LAT & 1 else None

    @property
    def antenna(self) -> "str | None":
        return _name(self.slots[e.ANTENNA], _ANTENNA_STATES) if self.slots[_KNOWN] >> e.ANTENNA & 1 else None

    @property
    def stamp_us(self) -> int:
        return self.slots[e.STAMP]

    @property
    def slack_us(self) -> int:
        return self.slots[e.SLACK]


LAT = e.LAT
LON = e.LON
