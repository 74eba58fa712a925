"""The rows of the track CSV. A fix is packed into a record of small ints, and its row is written from that.

It stands outside `track`, because a receiver's own log is written with it while the logger may be off.
"""

from gpsbox.buffers import half_word, put_number, put_text
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.dates import date_of
from gpsbox.loader import Scope
from gpsbox.nmea.fix import LON

if TYPE_CHECKING:
    from gpsbox.track.interface import Position, Record


HEADER = b"utc_date,utc_time,lat,lon,alt,speed,course,fix,sats,hdop,segment,lost,frame,source,name,format_1\n"
MAX_ROW = const(288)

# A record's words.
DAY = const(0)
TIME = const(1)
LAT = const(2)
QUARTER_LON = const(3)  # a whole longitude is no small int on a board; its last two bits are FLAGS' first
_ALT = const(4)
SPEED = const(5)
_COURSE = const(6)
HDOP = const(7)
FLAGS = const(8)
WORDS = const(9)
_UNKNOWN = const(-0x3FFFFFFF)  # below every value

# Where the fields of FLAGS start. The bits from 18 on are the backlog's.
_SATS = const(2)  # plus 1
_DIMENSIONS = const(12)
_SOURCE = const(14)

_SOURCES = const((None, "gnss", "pps", "dgps", "rtk", "float", "estimated", "manual", "simulated"))
_CELLS = const((b"", b"gnss", b"pps", b"dgps", b"rtk", b"float", b"estimated", b"manual", b"simulated"))
_PPS = const(2)  # places in both
_DGPS = const(3)
_FLOAT = const(5)
_KINDS = const((b"", b"", b"2d", b"3d"))

_LINE_END = const(10)
_COMMA = const(44)
_DASH = const(45)
_POINT = const(46)
_COLON = const(58)
_QUARTERS_PER_DEGREE = const(2500000)
_LAST_MINUTE = const(1439)

_frames: "dict[str | None, bytes]" = {None: b""}  # the cell for each datum that has been seen


def write_row(
    buf: bytearray,
    fix: "Position",
    segment: int = 1,
    name: bytes = b"",
    lost: int = 0,
    datum: "str | None" = None,
) -> int:
    """Write a row with its line end at the start of `buf`, which has MAX_ROW bytes. Return its length.

    `name` is a waypoint's, in plain UTF-8. `lost` counts the fixes missing before this one.
    `datum` is None for WGS84. Both texts are made safe here, and cut if they are too long.
    """
    if len(buf) < MAX_ROW:
        raise ValueError("a row needs MAX_ROW bytes")
    record = words(WORDS)
    pack(record, fix)
    return format_row(buf, 0, record, 0, segment, lost, datum, name)


def pack(record: "Record", fix: "Position") -> None:
    low = half_word(fix.slots, LON, 0)
    record[DAY] = _known(fix.day)
    record[TIME] = _known(fix.time_ms)
    record[LAT] = _known(fix.lat_e7)
    record[QUARTER_LON] = ((half_word(fix.slots, LON, 16) ^ 0x8000) - 0x8000) * 0x4000 + (low >> 2)
    record[_ALT] = _known(fix.alt_mm)
    record[SPEED] = _known(fix.speed_mm_s)
    record[_COURSE] = _known(fix.course_e2)
    record[HDOP] = _known(fix.hdop_e2)
    flags = low & 3 | _SOURCES.index(fix.source) << _SOURCE
    sats, dimensions = _known(fix.sats), _known(fix.dimensions)
    if 0 <= sats < 1000:
        flags |= sats + 1 << _SATS
    if 0 <= dimensions < 4:
        flags |= dimensions << _DIMENSIONS
    record[FLAGS] = flags


def keep(records: "Record", at: int, record: "Record") -> None:
    for word in range(WORDS):
        records[at + word] = record[word]


def format_row(
    buf: bytearray,
    at: int,
    records: "Record",
    start: int,
    segment: int,
    lost: int,
    datum: "str | None",
    name: bytes,
) -> int:
    """Write the record at `start` as a row at `at`, and return its end."""
    if name or datum not in _frames:
        name = _label(datum, name)
    flags, lat = records[start + FLAGS], records[start + LAT]
    source, sats = flags >> _SOURCE & 15, flags >> _SATS & 1023
    kind = _CELLS[min(source, _DGPS)] if _PPS <= source <= _FLOAT else _KINDS[flags >> _DIMENSIONS & 3]
    at = _date(buf, at, records[start + DAY])
    at = _time(buf, at, records[start + TIME])
    at = _degrees(buf, at, lat >> 2, lat & 3)
    at = _degrees(buf, at, records[start + QUARTER_LON], flags & 3)
    at = _decimal(buf, at, records[start + _ALT], 3, 1)
    at = _decimal(buf, at, records[start + SPEED], 3, 2)
    at = _decimal(buf, at, records[start + _COURSE], 2, 1)
    at = _text(buf, at, kind)
    at = put_number(buf, at, sats - 1, 1, _COMMA) if sats else _text(buf, at)
    at = _decimal(buf, at, records[start + HDOP], 2, 1)
    at = put_number(buf, at, segment, 1, _COMMA)
    at = put_number(buf, at, lost, 1, _COMMA) if lost else _text(buf, at)
    at = _text(buf, at, _frames[datum])
    at = _text(buf, at, _CELLS[source])
    at = _text(buf, at, name)
    buf[at] = _LINE_END
    return at + 1


def _label(datum: "str | None", name: bytes) -> bytes:
    """Note the datum's cell, and return the name's."""
    with Scope():
        from gpsbox import labels

        _frames[datum] = labels.frame_cell(datum)
        return labels.name_cell(name)


def _known(value: "int | None") -> int:
    return _UNKNOWN if value is None else value


def _text(buf: bytearray, at: int, text: bytes = b"") -> int:
    if text:
        at = put_text(buf, at, text)
    buf[at] = _COMMA
    return at + 1


def _decimal(buf: bytearray, at: int, value: int, places: int, least: int) -> int:
    """`value` has `places` decimals, 2 or 3. Zeros at the end go, down to `least`."""
    if value == _UNKNOWN:
        return _text(buf, at)
    if value < 0:
        buf[at] = _DASH
        at += 1
        value = -value
    at = put_number(buf, at, value // 10**places, 1, _POINT)
    value %= 10**places
    while places > least and not value % 10:
        value //= 10
        places -= 1
    return put_number(buf, at, value, places, _COMMA)


def _degrees(buf: bytearray, at: int, quarter: int, rest: int) -> int:
    """The angle is 4 * quarter + rest, in 1e-7 degrees."""
    if quarter < 0:
        buf[at] = _DASH
        at += 1
        quarter = -quarter - 1 if rest else -quarter
        rest = -rest & 3
    at = put_number(buf, at, quarter // _QUARTERS_PER_DEGREE, 1, _POINT)
    return put_number(buf, at, quarter % _QUARTERS_PER_DEGREE * 4 + rest, 7, _COMMA)


def _date(buf: bytearray, at: int, day: int) -> int:
    if day == _UNKNOWN:
        return _text(buf, at)
    date = date_of(day)
    at = put_number(buf, at, date // 10000, 4, _DASH)
    at = put_number(buf, at, date // 100 % 100, 2, _DASH)
    return put_number(buf, at, date % 100, 2, _COMMA)


def _time(buf: bytearray, at: int, time: int) -> int:
    if time == _UNKNOWN:
        return _text(buf, at)
    minutes = min(time // 60000, _LAST_MINUTE)  # a leap second is 23:59:60
    time -= minutes * 60000
    at = put_number(buf, at, minutes // 60, 2, _COLON)
    at = put_number(buf, at, minutes % 60, 2, _COLON)
    at = put_number(buf, at, time // 1000, 2, _POINT)
    return put_number(buf, at, time % 1000, 3, _COMMA)
