"""What sets the generations apart, and their settings as delivered."""

from typing import NamedTuple

Settings = dict[str, int]  # by pyubx2's names for the keys, in every generation


class Model(NamedTuple):
    software: str
    hardware: str
    extensions: tuple[str, ...]
    baud: int
    shortest_ms: int  # between fixes
    systems: tuple[str, ...]  # that it can receive
    enabled: tuple[str, ...]  # as delivered
    most_major: int  # of MAJOR_SYSTEMS at once
    default_leap_s: int
    has_flash: bool


GNSS_IDS = {"GPS": 0, "SBAS": 1, "GAL": 2, "BDS": 3, "QZSS": 5, "GLO": 6}
MAJOR_SYSTEMS = {"GPS": "gps", "GLO": "glonass", "GAL": "galileo", "BDS": "beidou"}
ALL = tuple(GNSS_IDS)
GPS = ("GPS", "SBAS", "QZSS")

MODELS = {
    6: Model("7.03 (45969)", "00040007", (), 9600, 200, GPS[:2], GPS[:2], 1, 15, True),
    7: Model(
        "1.00 (59842)", "00070000", ("PROTVER 14.00", "GPS;SBAS;GLO;QZSS"),
        9600, 100, (*GPS, "GLO"), GPS, 1, 16, True,
    ),
    8: Model(
        "ROM CORE 3.01 (107888)", "00080000",
        ("FWVER=SPG 3.01", "PROTVER=18.00", "GPS;GLO;GAL;BDS", "SBAS;IMES;QZSS"),
        9600, 100, ALL, (*GPS, "GLO"), 3, 17, True,
    ),
    9: Model(
        "EXT CORE 4.04 (7f89f7)", "00190000",
        ("FWVER=SPG 4.04", "PROTVER=32.01", "MOD=NEO-M9N", "GPS;GLO;GAL;BDS", "SBAS;QZSS"),
        38400, 40, ALL, ALL, 4, 18, True,
    ),
    10: Model(
        "ROM SPG 5.10 (7b202e)", "000A0000",
        ("FWVER=SPG 5.10", "PROTVER=34.10", "GPS;GLO;GAL;BDS", "SBAS;QZSS"),
        38400, 40, ALL, (*GPS, "GAL", "BDS"), 3, 18, False,
    ),
}  # fmt: skip

HEIGHT_LIMITS_M = {0: 12_000, 2: 9000, 3: 9000, 4: 6000, 5: 500, 6: 50_000, 7: 50_000, 8: 50_000}  # by model
BAUDS = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)

# By their class and id, with the sentences in the order of sending.
SENTENCES = {
    b"\xf0\x04": "RMC",
    b"\xf0\x05": "VTG",
    b"\xf0\x00": "GGA",
    b"\xf0\x02": "GSA",
    b"\xf0\x03": "GSV",
    b"\xf0\x01": "GLL",
    b"\xf0\x06": "GRS",
    b"\xf0\x07": "GST",
    b"\xf0\x08": "ZDA",
}
REPORTS = {
    b"\x01\x02": "NAV-POSLLH",
    b"\x01\x20": "NAV-TIMEGPS",
    b"\x01\x21": "NAV-TIMEUTC",
    b"\x01\x26": "NAV-TIMELS",
    b"\x0a\x09": "MON-HW",
    b"\x0a\x38": "MON-RF",
}


def output_key(name: str) -> str:
    """The key that says how often a sentence or a report is sent."""
    return f"CFG_MSGOUT_{'UBX' if '-' in name else 'NMEA_ID'}_{name.replace('-', '_')}_UART1"


def system_key(name: str) -> str:
    return f"CFG_SIGNAL_{name}_ENA"


def defaults(model: Model) -> Settings:
    signals = ("GPS_L1CA", "SBAS_L1CA", "GAL_E1", "BDS_B1", "QZSS_L1CA", "GLO_L1")
    return {
        **{output_key(name): int(name not in ("GRS", "GST", "ZDA")) for name in SENTENCES.values()},
        **{output_key(name): 0 for name in REPORTS.values()},
        **{system_key(name): int(name in model.enabled) for name in model.systems},
        **{system_key(name): 1 for name in signals},
        "CFG_UART1_BAUDRATE": model.baud,
        "CFG_UART1INPROT_UBX": 1,
        "CFG_UART1INPROT_NMEA": 1,
        "CFG_UART1OUTPROT_UBX": 1,
        "CFG_UART1OUTPROT_NMEA": 1,
        "CFG_RATE_MEAS": 1000,
        "CFG_RATE_NAV": 1,
        "CFG_RATE_TIMEREF": 1,
        "CFG_NAVSPG_DYNMODEL": 0,
        "CFG_NAVSPG_FIXMODE": 3,
        "CFG_NAVSPG_INFIL_MINELEV": 5,
        "CFG_NAVSPG_OUTFIL_PDOP": 250,
        "CFG_NAVSPG_OUTFIL_PACC": 100,
        "CFG_MOT_GNSSSPEED_THRS": 0,
        "CFG_ITFM_ENABLE": 0,
        "CFG_SBAS_USE_TESTMODE": 0,
        "CFG_SBAS_USE_RANGING": 1,
        "CFG_SBAS_USE_DIFFCORR": 1,
        "CFG_SBAS_USE_INTEGRITY": 0,
        "CFG_TP_TP1_ENA": 1,
        "CFG_TP_ANT_CABLEDELAY": 50,
        "CFG_TP_PULSE_DEF": 0,
        "CFG_TP_PULSE_LENGTH_DEF": 1,
        "CFG_TP_PERIOD_TP1": 1_000_000,
        "CFG_TP_PERIOD_LOCK_TP1": 1_000_000,
        "CFG_TP_FREQ_TP1": 1,
        "CFG_TP_FREQ_LOCK_TP1": 1,
        "CFG_TP_LEN_TP1": 0,
        "CFG_TP_LEN_LOCK_TP1": 100_000,
        "CFG_TP_USER_DELAY_TP1": 0,
        "CFG_TP_SYNC_GNSS_TP1": 1,
        "CFG_TP_USE_LOCKED_TP1": 1,
        "CFG_TP_ALIGN_TO_TOW_TP1": 1,
        "CFG_TP_POL_TP1": 1,
        "CFG_TP_TIMEGRID_TP1": 0,
        "CFG_TMODE_MODE": 0,
        "CFG_TMODE_POS_TYPE": 0,
        "CFG_TMODE_LAT": 0,
        "CFG_TMODE_LON": 0,
        "CFG_TMODE_HEIGHT": 0,
        "CFG_TMODE_SVIN_MIN_DUR": 0,
        "CFG_TMODE_SVIN_ACC_LIMIT": 0,
    }
