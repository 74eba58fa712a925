"""Cuts a byte stream into lines, checks their checksums, and counts what it drops."""

from gpsbox.compat import const, micropython, ptr8, ptr32

MAX_LINE = const(255)  # from the $ to the checksum's last digit

# The framer's state, counters first.
CAUSES = ("noise", "cut", "too_long", "no_checksum", "bad_checksum", "bad_value")
_NOISE = const(0)  # bytes outside any sentence; the others count lines
_CUT = const(1)
_TOO_LONG = const(2)
_NO_CHECKSUM = const(3)
_BAD_CHECKSUM = const(4)
BAD_VALUE = const(5)
GOOD = const(6)
CURSOR = const(7)  # where next_line goes on in the caller's buffer
LENGTH = const(8)  # bytes of the unfinished line; 0 between lines
_SUM = const(9)
LENIENT = const(10)  # lines need no checksum
SIZE = const(11)

_COUNT_MASK = const(0x3FFFFFFF)  # counters stay small ints
_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_DOLLAR = const(36)
_STAR = const(42)
_TILDE = const(126)


@micropython.viper
def count(state: ptr32, cause: int) -> int:
    state[cause] = (state[cause] + 1) & _COUNT_MASK
    return 0


@micropython.viper
def next_line(buf: ptr8, line: ptr8, state: ptr32, end: int) -> int:
    """Read on until `line` holds a good sentence, and return its length up to the `*`; 0 at `end`."""
    at = state[CURSOR]
    length = state[LENGTH]
    checksum = state[_SUM]
    body = 0
    while at < end and not body:
        byte = buf[at]
        if length:
            # The hot loop. Viper tests a number faster than a comparison, hence the arithmetic.
            room = end - at if end - at < MAX_LINE - length else MAX_LINE - length
            while room:
                byte = buf[at]
                if ((byte - _DOLLAR - 1) | (_TILDE - byte)) >> 8:
                    break
                line[length] = byte
                checksum ^= byte
                length += 1
                at += 1
                room -= 1
            if at == end:
                break
            byte = buf[at]
        at += 1
        if byte == _DOLLAR:
            if length:
                count(state, _CUT)
            line[0] = byte
            length = 1
            checksum = 0
        elif byte == _CR or byte == _LF:
            if length:
                body = int(_finish(line, state, length, checksum))
            length = 0
        elif not length:
            state[_NOISE] = (state[_NOISE] + 1) & _COUNT_MASK
        elif byte < _SPACE or byte > _TILDE:
            length = int(count(state, _CUT))
        elif length == MAX_LINE:
            length = int(count(state, _TOO_LONG))
        else:
            line[length] = byte
            checksum ^= byte
            length += 1
    state[CURSOR] = at
    state[LENGTH] = length
    state[_SUM] = checksum
    return body


@micropython.viper
def _finish(line: ptr8, state: ptr32, length: int, checksum: int) -> int:
    """Check a whole line, whose `checksum` covers all of it but the $. Leave `*hh` after a good one."""
    while line[length - 1] == _SPACE:
        checksum ^= _SPACE
        length -= 1
    body = length
    if length > 3 and line[length - 3] == _STAR:
        body -= 3
        checksum ^= _STAR ^ line[length - 2] ^ line[length - 1]
    elif not state[LENIENT]:
        return int(count(state, _NO_CHECKSUM))
    high = checksum >> 4
    high += 48 if high < 10 else 55
    low = checksum & 15
    low += 48 if low < 10 else 55
    # Bit 5 folds the letters' case.
    if body < length and (line[body + 1] | 32 != high | 32 or line[body + 2] | 32 != low | 32):
        return int(count(state, _BAD_CHECKSUM))
    line[body] = _STAR
    line[body + 1] = high
    line[body + 2] = low
    return body
