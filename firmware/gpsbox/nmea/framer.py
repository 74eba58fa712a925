"""Cuts a byte stream into lines, checks their checksums, and counts what it drops."""

from gpsbox.compat import const, micropython, ptr8, ptr32

_MAX_LINE = const(255)  # from the $ to the checksum's last digit
LINE_SIZE = const(_MAX_LINE + 3)  # a line without a checksum is given one

# The framer's state: a counter per cause, then the rest.
CAUSES = "noise cut too_long no_checksum bad_checksum bad_value"
_NOISE = const(0)  # bytes outside any sentence; the others count lines
_CUT = const(1)
_TOO_LONG = const(2)
_NO_CHECKSUM = const(3)
_BAD_CHECKSUM = const(4)
_NO_FAULT = const(7)
CURSOR = const(8)  # where next_line goes on in the caller's buffer
_LENGTH = const(9)  # of the unfinished line; 0 between lines
_SUM = const(10)
LENIENT = const(11)  # lines need no checksum
SIZE = const(12)

_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_DOLLAR = const(36)
_FIRST_PLAIN = const(37)
_STAR = const(42)
_TILDE = const(126)


@micropython.viper
def next_line(buf: ptr8, line: ptr8, state: ptr32, end: int) -> int:
    """Read on until `line` holds a good sentence, and return its length up to the `*`; 0 at `end`."""
    at = state[CURSOR]
    length = state[_LENGTH]
    checksum = state[_SUM]
    body = 0
    while end - at and not body:
        if length:
            # The hot loop. Viper tests a number faster than a comparison, hence the arithmetic.
            stop = end if end - at < _MAX_LINE - length else at + _MAX_LINE - length
            while stop - at:
                byte = buf[at]
                if (byte - _FIRST_PLAIN) & 255 > _TILDE - _FIRST_PLAIN:
                    break
                line[length] = byte
                checksum ^= byte
                length += 1
                at += 1
            if not end - at:
                break
        byte = buf[at]
        at += 1
        fault = _NO_FAULT
        if byte == _CR or byte == _LF:
            if length:
                body = int(_finish(line, length, checksum, state[LENIENT]))
                if body < 0:
                    fault = 0 - body
                    body = 0
        elif not length:
            if byte - _DOLLAR:
                fault = _NOISE
        elif byte >> 2 == _SPACE >> 2 and length - _MAX_LINE:  # the four plain bytes below the $
            line[length] = byte
            checksum ^= byte
            length += 1
            continue
        else:
            fault = _CUT if length - _MAX_LINE else _TOO_LONG
        state[fault] = (state[fault] + 1) & 0x3FFFFFFF  # counters stay small ints
        line[0] = _DOLLAR
        length = 0 if byte - _DOLLAR else 1
        checksum = 0
    state[CURSOR] = at
    state[_LENGTH] = length
    state[_SUM] = checksum
    return body


@micropython.viper
def _finish(line: ptr8, length: int, checksum: int, lenient: int) -> int:
    """Return the line's length up to the `*hh` that it now ends in, or minus the cause to drop it."""
    while line[length - 1] == _SPACE:
        checksum ^= _SPACE
        length -= 1
    body = length - 3
    if body > 0 and line[body] == _STAR:
        checksum ^= _STAR ^ line[body + 1] ^ line[body + 2]
    elif lenient:
        body = length
    else:
        return -_NO_CHECKSUM
    line[body] = _STAR
    for at in range(body + 1, body + 3):
        digit = checksum >> 4 & 15
        digit += 48 if digit < 10 else 55
        if at < length and (line[at] ^ digit) & (255 if digit < 58 else 223):  # a letter in either case
            return -_BAD_CHECKSUM
        line[at] = digit
        checksum <<= 4
    return body
