"""One epoch's result. Values are scaled integers, and None where the receiver gave none."""

from gpsbox.compat import words
from gpsbox.nmea.epoch import ANTENNA, COURSE, FLAGS, KMH, KNOTS, LAT, LON, MERIT, TIME

__all__ = ("LAT", "LON", "Fix")

# The values by slot. A table takes far less RAM than a property each.
# fmt: off
_NAMES = (
    "dimensions", "pdop_e2", "hdop_e2", "vdop_e2", "time_ms", "sats", "lat_e7", "lon_e7", "speed_mm_s", "",
    "course_e2", "alt_mm", "geoid_mm", "day", "lat_error_mm", "lon_error_mm", "alt_error_mm", "merit_mm",
)
# fmt: on

# By letter, the one that matters most first.
_SOURCES = b"SMERFDPA", ("simulated", "manual", "estimated", "rtk", "float", "dgps", "pps", "gnss")
_ANTENNA_STATES = b"YNSP", ("connected", "open", "shorted", "off")


def _name(letters: int, table: "tuple[bytes, tuple[str, ...]]") -> "str | None":
    for at in range(len(table[0])):
        if letters >> (table[0][at] & 31) & 1:
            return table[1][at]
    return None


class Fix:
    day: "int | None"  # since 1970-01-01
    time_ms: "int | None"  # of the UTC day; past 86,400,000 in a leap second
    lat_e7: "int | None"
    lon_e7: "int | None"  # beyond 107 degrees, reading this allocates on a board; viper on `slots` does not
    alt_mm: "int | None"  # above mean sea level
    geoid_mm: "int | None"
    speed_mm_s: "int | None"
    course_e2: "int | None"
    sats: "int | None"
    dimensions: "int | None"  # 2 or 3; 1 without a fix
    hdop_e2: "int | None"
    pdop_e2: "int | None"
    vdop_e2: "int | None"
    lat_error_mm: "int | None"  # standard deviations, from GST
    lon_error_mm: "int | None"
    alt_error_mm: "int | None"
    merit_mm: "int | None"  # an iTrax's figure of merit

    def __init__(self) -> None:
        self.valid = False  # a measured position that the receiver stands by
        self.slots = words(FLAGS + 1)
        self.known = self.flags = self.stamp_us = self.slack_us = 0

    def __getattr__(self, name: str) -> "int | None":
        if name not in _NAMES:
            raise AttributeError(name)
        slot = _NAMES.index(name)
        if not self.known >> slot & 1:
            return (self.slots[KMH] * 5 + 9) // 18 if slot == KNOTS and self.known >> KMH & 1 else None
        value = self.slots[slot]  # the reader keeps decimals as thousandths
        if slot == KNOTS:
            return value // 900 * 463 + (value % 900 * 463 + 450) // 900  # 1852/3600, within a small int
        if slot == COURSE:
            return (value + 5) // 10 % 36000
        if slot == MERIT and value < 0:  # -1 until the iTrax has one
            return None
        return (value + 5) // 10 if 0 < slot < TIME else value

    @property
    def source(self) -> "str | None":
        """How the position was found; None if there is no position."""
        return _name(self.flags, _SOURCES) if self.known >> LAT & 1 else None

    @property
    def antenna(self) -> "str | None":
        return _name(self.slots[ANTENNA], _ANTENNA_STATES) if self.known >> ANTENNA & 1 else None
