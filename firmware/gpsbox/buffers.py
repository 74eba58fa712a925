"""Writes into a buffer without a slice or a string, which would allocate. Nothing here checks bounds.

Each function returns where its text ends.
"""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32

if TYPE_CHECKING:
    from typing import Callable

_ZERO = const(48)


@micropython.viper
def _copy(target: ptr8, to: int, source: ptr8, start: int, end: int) -> int:
    while start < end:
        target[to] = source[start]
        to += 1
        start += 1
    return to


# copy(target, to, source, start, end). Viper takes bytes too, but has no way to say so.
copy: "Callable[[bytearray, int, bytes | bytearray | memoryview, int, int], int]" = _copy  # type: ignore[assignment]


def put_text(buf: bytearray, at: int, text: bytes) -> int:
    return copy(buf, at, text, 0, len(text))


@micropython.viper
def put_number(buf: ptr8, at: int, value: int, width: int, then: int) -> int:
    """At least `width` digits of a number that is not negative, and the character `then` unless it is 0."""
    end = at + 1
    rest = value
    while rest > 9 or end < at + width:
        rest //= 10
        end += 1
    place = end
    while place > at:
        place -= 1
        rest = value // 10
        buf[place] = _ZERO + value - 10 * rest
        value = rest
    if not then:
        return end
    buf[end] = then
    return end + 1


@micropython.viper
def half_word(slots: ptr32, at: int, shift: int) -> int:
    """16 bits of a word, the whole of which may be no small int."""
    return slots[at] >> shift & 0xFFFF
