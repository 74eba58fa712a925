"""Numbers, readings and sentences as text, written into a buffer without allocation."""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8
from gpsbox.dates import date_of

if TYPE_CHECKING:
    from gpsbox.timing.clock import Reading

HEADER = b"utc,bound_us,state"
LONGEST = const(80)
_STATES = (b",unsynchronised", b",coarse", b",locked", b",holdover")


@micropython.viper
def put_number(buf: ptr8, at: int, value: int, digits: int, after: int) -> int:
    """At least so many digits, then the character `after` unless it is 0. Return the next place."""
    rest = value
    end = at
    while rest or end < at + digits:
        rest //= 10
        end += 1
    place = end
    while place > at:
        place -= 1
        rest = value // 10
        buf[place] = 48 + value - 10 * rest
        value = rest
    buf[end] = after
    return end + 1 if after else end


@micropython.viper
def put_text(buf: ptr8, at: int, text: ptr8, count: int) -> int:
    for index in range(count):
        buf[at + index] = text[index]
    return at + count


@micropython.viper
def put_checksum(buf: ptr8, start: int, end: int) -> int:
    """Finish the sentence whose `$` is at `start` with `*hh`, at `end`."""
    checksum = 0
    for index in range(start + 1, end):
        checksum ^= buf[index]
    buf[end] = 42
    for index in range(2):
        digit = checksum >> (4 - 4 * index) & 15
        buf[end + 1 + index] = digit + (48 if digit < 10 else 55)
    return end + 3


def put(buf: bytearray, at: int, text: bytes) -> int:
    return put_text(buf, at, text, len(text))  # type: ignore[arg-type]


def _put_time(buf: bytearray, date: int, second: int) -> int:
    minutes = min(second // 60, 1439)
    put_number(buf, 0, date // 10000 % 10000, 4, 45)  # -
    put_number(buf, 5, date // 100 % 100, 2, 45)
    put_number(buf, 8, date % 100, 2, 84)  # T
    put_number(buf, 11, minutes // 60, 2, 58)  # :
    put_number(buf, 14, minutes % 60, 2, 58)
    put_number(buf, 17, second - 60 * minutes, 2, 46)  # .
    return 20


def put_row(buf: bytearray, reading: "Reading") -> int:
    """As 2026-12-20T12:02:41.654531228Z,4.2,locked, with no line end. Return its length."""
    at = 1
    if reading.state:
        at = _put_time(buf, date_of(reading.day), reading.second)
        at = put_number(buf, at, reading.ns, 9, 90)  # Z
        buf[at] = 44
        at = put_number(buf, at + 1, reading.bound // 10, 1, 46)
        at = put_number(buf, at, reading.bound % 10, 1, 0)
    else:
        buf[0] = 44
    return put(buf, at, _STATES[reading.state])
