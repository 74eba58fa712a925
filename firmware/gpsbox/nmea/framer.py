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
_LIMIT = const(7)  # the length at which the unfinished line may be whole
CURSOR = const(8)  # where next_line goes on in the caller's buffer
_LENGTH = const(9)  # of the unfinished line; 0 between lines
_SUM = const(10)
LENIENT = const(11)  # lines need no checksum
SIZE = const(12)

_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_BANG = const(33)  # starts an AIS sentence
_DOLLAR = const(36)
_STAR = const(42)
_FIRST_PLAIN = const(43)
_BACKSLASH = const(92)  # on either side of a tag block
_TILDE = const(126)


@micropython.viper
def next_line(buf: ptr8, line: ptr8, state: ptr32, end: int) -> int:
    """Read on until `line` holds a good sentence, and return its length up to the `*`; 0 at `end`."""
    at = state[CURSOR]
    length = state[_LENGTH]
    checksum = state[_SUM]
    limit = state[_LIMIT]
    body = 0
    while end - at and not body:
        if not length:
            byte = buf[at]
            at += 1
            if byte == _DOLLAR or byte == _BANG or byte == _BACKSLASH:
                line[0] = byte
                length = 1
                checksum = 0
                limit = _MAX_LINE
            elif byte - _CR and byte - _LF:
                state[_NOISE] = (state[_NOISE] + 1) & 0x3FFFFFFF  # counters stay small ints
            continue
        # The hot loop. Viper tests a number faster than a comparison, hence the arithmetic.
        stop = end if end - at < limit - length else at + limit - length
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
        if byte == _CR or byte == _LF:
            body = int(_finish(line, length, checksum, state[LENIENT] if line[0] == _DOLLAR else 0))
        else:
            if length == limit and byte == _SPACE and limit < _MAX_LINE:
                limit += 1
            elif length == limit:  # the next sentence, or a logger's note, may follow a good checksum at once
                body = int(_finish(line, length, checksum, 0))
                limit = _MAX_LINE
            if body > 0:
                if byte == _BACKSLASH and line[0] == _BACKSLASH:
                    at += 1
            elif length == _MAX_LINE:
                body = -_TOO_LONG
            elif byte < _SPACE or byte > _TILDE or byte == _DOLLAR or (byte == _BANG and line[0] != _DOLLAR):
                body = -_CUT
            else:
                if byte == _STAR and length + 3 < _MAX_LINE:
                    limit = length + 3
                line[length] = byte
                checksum ^= byte
                length += 1
                at += 1
                body = 0
                continue
        if body < 0:
            at += int(_drop(state, 0 - body, line[0], length, byte))
            body = 0
        length = 0
    state[CURSOR] = at
    state[_LENGTH] = length
    state[_SUM] = checksum
    state[_LIMIT] = limit
    return body


@micropython.viper
def _drop(state: ptr32, cause: int, first: int, length: int, last: int) -> int:
    """Count a faulty line. Return whether the byte that ended it goes with it."""
    if (
        first != _DOLLAR and cause != _BAD_CHECKSUM
    ):  # a stray ! or backslash is common in binary data and in text
        state[_NOISE] = (state[_NOISE] + length) & 0x3FFFFFFF
        return 0
    state[cause] = (state[cause] + 1) & 0x3FFFFFFF
    return 1 if last - _DOLLAR else 0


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
