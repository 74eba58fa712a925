"""One epoch's result. Values are scaled integers, and None where the receiver gave none."""

from gpsbox.compat import const, words

# A value's slot is the same in a sentence's record, the open epoch and a fix.
# fmt: off
SLOTS = {
    "dimensions": 0, "pdop_e2": 1, "hdop_e2": 2, "vdop_e2": 3, "time_ms": 4, "sats": 5,
    "lat_e7": 6, "lon_e7": 7, "speed_mm_s": 8, "course_e2": 10, "alt_mm": 11, "geoid_mm": 12, "day": 13,
    "lat_error_mm": 14, "lon_error_mm": 15, "alt_error_mm": 16, "merit_mm": 17,
}
# fmt: on
_PDOP = const(1)
_VDOP = const(3)
LAT = const(6)
LON = const(7)
_KNOTS = const(8)
_KMH = const(9)
_COURSE = const(10)
_MERIT = const(17)
_ANTENNA = const(18)
_SLOT_COUNT = const(19)

# By letter, the one that matters most first.
_SOURCE_LETTERS = const(b"SMERFDPA")
_SOURCES = const(("simulated", "manual", "estimated", "rtk", "float", "dgps", "pps", "gnss"))
_ANTENNA_LETTERS = const(b"YNSP")
_ANTENNA_STATES = const(("connected", "open", "shorted", "off"))


def _name(letter_set: int, letters: bytes, names: "tuple[str, ...]") -> "str | None":
    for at in range(len(letters)):
        if letter_set >> (letters[at] & 31) & 1:
            return names[at]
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
    source: "str | None"  # how the position was found
    antenna: "str | None"

    def __init__(self) -> None:
        self.valid = False  # a measured position that the receiver stands by
        self.slots = words(_SLOT_COUNT)
        self.known = 0  # a bit for each slot filled
        self.flags = 0  # the set of the epoch's status and mode letters: bit 1 for A, and so on
        self.stamp_us = self.slack_us = 0

    def __getattr__(self, name: str) -> "int | str | None":
        """The values, in their units. Properties would take more RAM, and slow every assignment."""
        if name not in SLOTS:
            return self._describe(name)
        slot = SLOTS[name]
        if not self.known >> slot & 1:
            return (self.slots[_KMH] * 5 + 9) // 18 if slot == _KNOTS and self.known >> _KMH & 1 else None
        value = self.slots[slot]  # the scanner keeps decimals as thousandths
        if slot == _KNOTS:
            return value // 900 * 463 + (value % 900 * 463 + 450) // 900  # 1852/3600, within a small int
        if slot == _COURSE:
            return (value + 5) // 10 % 36000
        if slot == _MERIT and value < 0:  # -1 until the iTrax has one
            return None
        return (value + 5) // 10 if _PDOP <= slot <= _VDOP else value

    def _describe(self, name: str) -> "str | None":
        if name == "source":
            return _name(self.flags, _SOURCE_LETTERS, _SOURCES) if self.known >> LAT & 1 else None
        if name != "antenna":
            raise AttributeError(name)
        if not self.known >> _ANTENNA & 1:
            return None
        return _name(self.slots[_ANTENNA], _ANTENNA_LETTERS, _ANTENNA_STATES)
