"""The iTrax's parameters: what each takes, and its factory value."""

from typing import Any, NamedTuple

from ..arguments import FLAG, Kind, among, integer, number, text

Values = dict[str, tuple[Any, ...]]

MASK_BITS = {
    "GSV": 0x0001,
    "GSA": 0x0002,
    "ZDA": 0x0004,
    "PPS": 0x0010,
    "FOM": 0x0020,
    "GLL": 0x1000,
    "GGA": 0x2000,
    "VTG": 0x4000,
    "RMC": 0x8000,
}
WGS84 = -1
PPS_OFF, PPS_SURVEY, PPS_STATIC, PPS_ROVING = range(4)
SPEED = among({1200, 2400, 4800, 9600, 19200, 57600, 115200})
WORD = integer(0, 65535)
DOUBLE = number(0, 1e9)


class Setting(NamedTuple):
    kinds: tuple[Kind, ...]
    default: tuple[Any, ...]


CONF = {
    1: (FLAG, 1),
    3: (FLAG, 1),
    4: (FLAG, 1),
    10: (FLAG, 1),
    17: (FLAG, 0),
    19: (FLAG, 1),
    45: (WORD, 12),
    47: (FLAG, 0),
    48: (WORD, 7000),
    50: (DOUBLE, 5.0),
    51: (DOUBLE, 0.4),
    52: (DOUBLE, 0.12),
    53: (DOUBLE, 0.0001),
    54: (DOUBLE, 0.5),
    55: (DOUBLE, 3.0),
    59: (DOUBLE, 1.0),
    70: (DOUBLE, 50.0),
    71: (DOUBLE, 22.0),
    80: (WORD, 0),
    81: (WORD, 22),
}

# Lost at a reset, unless STORE has saved them.
PARAMETERS = {
    "NMEA": Setting((text("[0-9A-F]{1,4}"), SPEED), ("A003", 4800)),
    "AUTOSTART": Setting((FLAG,), (1,)),
    "DATUM": Setting((among({*range(WGS84, 219), 300}),), (WGS84,)),
    "FIXRATE": Setting((number(0.1, 86400),), (1.0,)),
    "SYNCMODE": Setting((FLAG,), (1,)),
    "PPSMODE": Setting((integer(PPS_OFF, PPS_ROVING),), (PPS_OFF,)),
    "SURVEYLEN": Setting((integer(0, 1998780),), (28800,)),
    "CABLEDEL": Setting((integer(-(2**31), 2**31 - 1),), (0,)),
    "PULSEPOL": Setting((FLAG,), (1,)),
    "PULSELEN": Setting((integer(10, 900),), (800,)),
    "ALTAID": Setting((integer(0, 2), number(-1000, 18288)), (0, 0)),
    "SETLIMIT": Setting((number(0, 18288), number(0, 514), number(0, 50)), (18288, 514, 50)),
    **{f"CONF,{key}": Setting((kind,), (default,)) for key, (kind, default) in CONF.items()},
}

# Written to flash as soon as they are set.
LOG_SETTINGS = {
    "LOGMODE": Setting((integer(0, 4),), (0,)),
    "LOGNAME": Setting((text(".{1,32}"),), ("Log",)),
    "LOGSETTING": Setting((integer(1, 6), WORD, WORD, WORD, WORD), (2, 5, 15, 0, 0)),
}


def defaults(table: dict[str, Setting]) -> Values:
    return {name: setting.default for name, setting in table.items()}
