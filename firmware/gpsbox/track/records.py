"""A fix is packed into a record of small ints, and its row of the track CSV is written from that.

A `fix` here is any object with Fix's properties day, time_ms, lat_e7, alt_mm, speed_mm_s, course_e2, sats,
hdop_e2, dimensions and source (each may be None, except lat_e7), and with `slots`: an array("i") that holds
the longitude, in 1e-7 degrees, at `gpsbox.nmea.fix.LON`.
"""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32
from gpsbox.dates import date_of
from gpsbox.nmea.fix import LON
from gpsbox.storage.buffers import copy

if TYPE_CHECKING:
    from typing import Any

HEADER = b"utc_date,utc_time,lat,lon,alt,speed,course,fix,sats,hdop,segment,lost,frame,source,name,format_1\n"
MAX_ROW = const(288)

# A record's words.
DAY = const(0)
TIME = const(1)
LAT = const(2)
QUARTER_LON = const(3)  # a whole longitude is no small int on a board; its last two bits are FLAGS' first
_ALT = const(4)
SPEED = const(5)
COURSE = const(6)
HDOP = const(7)
FLAGS = const(8)
WORDS = const(9)
_UNKNOWN = const(-0x3FFFFFFF)  # below every value

# Where the fields of FLAGS start. The bits from 18 on are the caller's.
_SATS = const(2)  # plus 1
_DIMENSIONS = const(12)
_SOURCE = const(14)

_SOURCES = (None, "gnss", "pps", "dgps", "rtk", "float", "estimated", "manual", "simulated")
_CELLS = (b"", b"gnss", b"pps", b"dgps", b"rtk", b"float", b"estimated", b"manual", b"simulated")
_KINDS = (b"", b"", b"2d", b"3d")
_COMMA = const(44)

# How far apart two fixes may be for a date to carry from one to the other.
_PAUSE_MS = const(21600000)
_STEP_BACK_MS = const(300000)
_DAY_MS = const(86400000)


@micropython.viper
def _half(slots: ptr32, at: int, shift: int) -> int:
    return slots[at] >> shift & 0xFFFF


@micropython.viper
def digits(buf: ptr8, at: int, value: int, width: int, then: int) -> int:
    """A number of at least `width` digits, and the character `then`. Return where they end."""
    count = 1
    rest = value
    while rest > 9 or count < width:
        rest //= 10
        count += 1
    end = at + count
    buf[end] = then
    while count:
        count -= 1
        rest = value // 10
        buf[at + count] = 48 + value - rest * 10
        value = rest
    return end + 1


def pack(record: "Any", fix: "Any") -> None:
    low = _half(fix.slots, LON, 0)
    record[DAY] = _known(fix.day)
    record[TIME] = _known(fix.time_ms)
    record[LAT] = fix.lat_e7
    record[QUARTER_LON] = ((_half(fix.slots, LON, 16) ^ 0x8000) - 0x8000) * 0x4000 + (low >> 2)
    record[_ALT] = _known(fix.alt_mm)
    record[SPEED] = _known(fix.speed_mm_s)
    record[COURSE] = _known(fix.course_e2)
    record[HDOP] = _known(fix.hdop_e2)
    record[FLAGS] = low & 3 | _SOURCES.index(fix.source) << _SOURCE
    sats, dimensions = _known(fix.sats), _known(fix.dimensions)
    if 0 <= sats < 1000:
        record[FLAGS] |= sats + 1 << _SATS
    if 0 <= dimensions < 4:
        record[FLAGS] |= dimensions << _DIMENSIONS


def keep(records: "Any", at: int, record: "Any") -> None:
    for word in range(WORDS):
        records[at + word] = record[word]


def midnights(earlier_ms: int, later_ms: int) -> "int | None":
    """How many days a fix is before the next, by their times of day; None if that cannot be told."""
    step = later_ms - earlier_ms
    days = (_DAY_MS // 2 - step) // _DAY_MS
    return days if -_STEP_BACK_MS <= step + days * _DAY_MS <= _PAUSE_MS else None


def _known(value: "int | None") -> int:
    return _UNKNOWN if value is None else value


def _text(buf: bytearray, at: int, text: bytes) -> int:
    at = copy(buf, at, text, 0, len(text))
    buf[at] = _COMMA
    return at + 1


def _decimal(buf: bytearray, at: int, value: int, places: int, least: int) -> int:
    """`value` has `places` decimals, 2 or 3. Zeros at the end go, down to `least`."""
    if value == _UNKNOWN:
        return _text(buf, at, b"")
    if value < 0:
        buf[at] = 45
        at += 1
        value = -value
    at = digits(buf, at, value // 10**places, 1, 46)
    value %= 10**places
    while places > least and not value % 10:
        value //= 10
        places -= 1
    return digits(buf, at, value, places, _COMMA)


def _degrees(buf: bytearray, at: int, quarter: int, rest: int) -> int:
    """The angle is 4 * quarter + rest, in 1e-7 degrees."""
    if quarter < 0:
        buf[at] = 45
        at += 1
        quarter = -quarter - (rest > 0)
        rest = -rest & 3
    at = digits(buf, at, quarter // 2500000, 1, 46)
    return digits(buf, at, quarter % 2500000 * 4 + rest, 7, _COMMA)


def _date(buf: bytearray, at: int, day: int) -> int:
    if day == _UNKNOWN:
        return _text(buf, at, b"")
    date = date_of(day)
    at = digits(buf, at, date // 10000, 4, 45)
    at = digits(buf, at, date // 100 % 100, 2, 45)
    return digits(buf, at, date % 100, 2, _COMMA)


def _time(buf: bytearray, at: int, time: int) -> int:
    if time == _UNKNOWN:
        return _text(buf, at, b"")
    minutes = min(time // 60000, 1439)  # a leap second is 23:59:60
    time -= minutes * 60000
    at = digits(buf, at, minutes // 60, 2, 58)
    at = digits(buf, at, minutes % 60, 2, 58)
    at = digits(buf, at, time // 1000, 2, 46)
    return digits(buf, at, time % 1000, 3, _COMMA)


def format_row(
    buf: bytearray, at: int, record: "Any", start: int, segment: int, lost: int, frame: bytes, name: bytes
) -> int:
    """Write the record at `start` as a row at `at`, and return its end. The texts are finished cells."""
    flags, lat = record[start + FLAGS], record[start + LAT]
    at = _time(buf, _date(buf, at, record[start + DAY]), record[start + TIME])
    at = _degrees(buf, at, lat >> 2, lat & 3)
    at = _degrees(buf, at, record[start + QUARTER_LON], flags & 3)
    at = _decimal(buf, at, record[start + _ALT], 3, 1)
    at = _decimal(buf, at, record[start + SPEED], 3, 2)
    at = _decimal(buf, at, record[start + COURSE], 2, 1)
    source, sats = flags >> _SOURCE & 15, flags >> _SATS & 1023
    at = _text(buf, at, _CELLS[min(source, 3)] if 2 <= source <= 5 else _KINDS[flags >> _DIMENSIONS & 3])
    at = digits(buf, at, sats - 1, 1, _COMMA) if sats else _text(buf, at, b"")
    at = _decimal(buf, at, record[start + HDOP], 2, 1)
    at = digits(buf, at, segment, 1, _COMMA)
    at = digits(buf, at, lost, 1, _COMMA) if lost else _text(buf, at, b"")
    at = _text(buf, _text(buf, _text(buf, at, frame), _CELLS[source]), name)
    buf[at] = 10
    return at + 1
