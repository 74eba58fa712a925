"""What each sentence holds. To add a sentence, or a form of one, add a line to the table."""

from array import array

from gpsbox.nmea import epoch as e
from gpsbox.nmea import reader as r
from gpsbox.nmea.fields import letters


def _sentences() -> "tuple[tuple[str, int, str], ...]":
    """A character per field, and those after | may be left out. The first layout that fits is used."""
    return (
        # $GPGSV,3,1,09,04,05,120,41,05,36,247,47 is read by the sky view
        ("GSV", e.GSV, ""),
        # $GPGSA,A,3,05,07,18,,,,,,,,,,2.2,1.3,1.7,1
        ("GSA", e.GSA, "?3*|PHV_"),
        # $GPGGA,085733.34,6016.3100,N,02458.3769,E,1,08,1.0,29.7,M,18.6,M,,
        ("GGA", e.GGA, "tyxqnHam|gm#___"),
        # $GPRMC,085733.348,A,6016.3100,N,02458.3769,E,0.50,333.87,170102,,,A,V
        ("RMC", e.RMC, "tsyxkcd|#?f__"),
        # $GPVTG,333.87,T,,M,0.50,N,0.9,K,A
        ("VTG", e.VTG, "cT#mkN|hKf"),
        # $GPVTG,333.87,T,0.50,N,0.9,K,Y from a Cirocomm, with its antenna's state
        ("VTG", e.VTG, "cTkNhK|A"),
        # $GPVTG,054.7,034.4,005.5,010.2 from before NMEA 2.3
        ("VTG", e.VTG, "c#kh"),
        # $GPGLL,6016.3100,N,02458.3769,E,085733.34,A,A
        ("GLL", e.GLL, "yx|tsf"),
        # $GPZDA,061724.46,17,04,2003,00,00
        ("ZDA", e.ZDA, "tD|##"),
        # $GPZDA,085732.80,17012002,00,00 from an iTrax
        ("ZDA", e.ZDA, "tY|##"),
        # $GNGNS,120213.000,5957.0062,N,01100.6429,E,NDD,11,1.3,168.9,39.5,,,V
        ("GNS", e.GNS, "tyxFnHa|g#___"),
        # $GPGST,131519.00,11,,,,0.70,0.49,1.1
        ("GST", e.GST, "t####ij|l"),
        # $PFST,FOM,3
        ("FOM", e.FOM, "o"),
    )


def _fields() -> "dict[str, tuple[int, int, int]]":
    """How to read each field: (rule, slot, the largest whole part or the letters allowed)."""
    modes = letters("ADEFMNPRSV")
    return {
        "t": (r.CLOCK, e.TIME, 235960),
        "d": (r.SHORT_DATE, e.DAY, 311299),
        "D": (r.SPLIT_DATE, e.DAY, 31),
        "Y": (r.LONG_DATE, e.DAY, 31129999),
        "y": (r.LATITUDE, e.LAT, 9000),
        "x": (r.LONGITUDE, e.LON, 18000),
        "a": (r.SIGNED_MILLI, e.ALT, 999999),
        "g": (r.SIGNED_MILLI, e.GEOID, 9999),
        "k": (r.KNOTS, e.SPEED, 99999),
        "h": (r.KILOMETRES_AN_HOUR, e.SPEED, 199999),
        "c": (r.BEARING, e.COURSE, 360),
        "n": (r.COUNT, e.SATS, 255),
        "3": (r.COUNT, e.DIMENSIONS, 3),
        "P": (r.CENTI, e.PDOP, 999999),
        "H": (r.CENTI, e.HDOP, 999999),
        "V": (r.CENTI, e.VDOP, 999999),
        "i": (r.ERROR, e.LAT_ERROR, 999999999),
        "j": (r.ERROR, e.LON_ERROR, 999999999),
        "l": (r.ERROR, e.ALT_ERROR, 999999999),
        "o": (r.ERROR, e.MERIT, 999999999),
        "q": (r.QUALITY, e.FLAGS, 9),
        "s": (r.FLAG, e.FLAGS, letters("AV")),
        "f": (r.FLAG, e.FLAGS, modes),
        "F": (r.FLAG_PER_SYSTEM, e.FLAGS, modes),
        "A": (r.LETTER, e.ANTENNA, letters("YNSP")),
        "m": (r.LETTER, e.UNUSED, letters("M")),
        "T": (r.LETTER, e.UNUSED, letters("T")),
        "N": (r.LETTER, e.UNUSED, letters("N")),
        "K": (r.LETTER, e.UNUSED, letters("K")),
        "?": (r.LETTER, e.UNUSED, 0x7FFFFFE),
        "#": (r.ANY_NUMBER, e.UNUSED, 999999999),
        "*": (r.SATELLITES, e.LISTED, 999),
        "_": (r.SKIP, e.UNUSED, 0),
    }


def compile_layouts() -> "array[int]":
    """The table as the reader walks it.

    Per layout: the name, its kind, where its optional rules start, and where the next layout does;
    then two words per field: rule + 256 * slot, and the limit. A name of 0 ends the table.
    """
    fields = _fields()
    table = array("i")
    for name, kind, layout in _sentences():
        rules = layout.replace("|", "")
        first = len(table) + 4
        code = ord(name[0]) << 16 | ord(name[1]) << 8 | ord(name[2])
        table.extend(array("i", (code, kind, first + 2 * len(layout.split("|")[0]), first + 2 * len(rules))))
        for char in rules:
            rule, slot, limit = fields[char]
            table.extend(array("i", (rule | slot << 8, limit)))
    table.append(0)
    return table
