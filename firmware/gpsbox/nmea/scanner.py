"""The decoder's inner loops: bytes to checked lines, and a line to a record of checked integers.

They use viper's tricks: it tests `a - b` faster, and in less code, than `a != b`.
"""

from gpsbox.compat import const, micropython, ptr8, ptr32, words

_MAX_LINE = const(255)  # from the $ to the checksum's last digit
_CHECKSUM_SIZE = const(3)  # *hh
_REPORT_HEAD = const(10)  # $PNMRX603,
HEX = const(b"0123456789ABCDEF")
_COUNTER_MASK = const(0x3FFFFFFF)  # counters stay small ints

# The framer's state: a counter per cause of loss, then the unfinished line's.
_NOISE = const(0)  # bytes outside any sentence; the others count lines
_CUT = const(1)
_TOO_LONG = const(2)
_NO_CHECKSUM = const(3)
_BAD_CHECKSUM = const(4)
_CURSOR = const(6)  # in the caller's buffer
_LENGTH = const(7)  # 0 between lines
_SUM = const(8)
_LIMIT = const(9)  # the length at which it may be whole
_LINES = const(10)  # a count of those with a good checksum
_STATE_SIZE = const(11)

_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_BANG = const(33)  # starts an AIS sentence
_DOLLAR = const(36)
_STAR = const(42)
_FIRST_PLAIN = const(43)
_COMMA = const(44)
_A = const(65)
_Z = const(90)
_BACKSLASH = const(92)  # on either side of a tag block
_TILDE = const(126)
_LOWER_CASE = const(32)
_PROPRIETARY = const(80)  # P
_FST = const(0x465354)

# What `next_line` returns in place of a length, and `read_sentence` in place of a kind.
_ODD_BYTE = const(-1)
_UNKNOWN = const(-1)
_UNFIT = const(-2)

# The flags of a field's rule, which tables/fields.txt describes and layouts.py compiles.
_LAST = const(1)
_EXTRA = const(2)
_SKIP = const(4)
_LETTERS = const(8)
_MANY = const(0x10)
_HEMISPHERE = const(0x20)
_SIGNED = const(0x40)
_POINT = const(0x80)
_MILLI = const(0x100)
_ANGLE = const(0x200)
_SIX = const(0x400)
_CLAMP = const(0x800)
_QUALITY = const(0x1000)
_ID = const(0x2000)
_LISTED = const(0x4000)

# Places in the table and in the record.
_QUALITIES = const(8)
_FIRST_LAYOUT = const(18)
_ID_SLOT = const(4)
_COLUMNS = const(20)  # this far after an angle's slot is the column where the angle ends
_KNOWN = const(30)  # a bit for each slot filled
_SENDER = const(31)  # the talker's two letters, then the checksum's

_SOUTH_OR_WEST = const(1 << 19 | 1 << 23)
_POLE = const(8960)  # where a MediaTek says it is until its first fix

# A field's bytes are read XORed with "0", which leaves the digits as 0 to 9 and all else above.
_ZERO = const(48)
_NEXT = const(_COMMA ^ _ZERO)
_END = const(_STAR ^ _ZERO)
_DOT = const(46 ^ _ZERO)
_DASH = const(45 ^ _ZERO)
_PLUS = const(43 ^ _ZERO)


class Framer:
    """The line that `next_line` fills, the rules for lines that are out of the ordinary, and the counts."""

    def __init__(self, checksums: bool) -> None:
        self.line = bytearray(_MAX_LINE + _CHECKSUM_SIZE)  # a line without a checksum is given one
        self.state = words(_STATE_SIZE)
        self.damaged = 0
        self.strays = 0  # those of the damaged lines that never were sentences
        self._checksums = checksums

    def count(self, cause: int) -> None:
        self.state[cause] = (self.state[cause] + 1) & _COUNTER_MASK
        self.damaged = (self.damaged + 1) & _COUNTER_MASK

    def take(self, byte: int) -> int:
        """Deal with a byte that stopped `next_line`. Return the length of a sentence that it ends, or 0."""
        state = self.state
        first, length = self.line[0], state[_LENGTH]
        if byte == _CR or byte == _LF:
            body = self._check(first != _DOLLAR or (self._checksums and not self._is_nemerix_report()))
            return self._end(body, byte)
        if length == state[_LIMIT]:
            if byte == _SPACE and length < _MAX_LINE:
                state[_LIMIT] += 1
            else:  # the next sentence, or a logger's note, may follow a good checksum at once
                body = self._check(True)
                if body > 0:
                    return self._end(body, byte)
                state[_LIMIT] = _MAX_LINE
        if length == _MAX_LINE:
            return self._end(-_TOO_LONG, byte)
        if not _SPACE <= byte <= _TILDE or byte == _DOLLAR or (byte == _BANG and first != _DOLLAR):
            return self._end(-_CUT, byte)
        if byte == _STAR and length + _CHECKSUM_SIZE < _MAX_LINE:
            state[_LIMIT] = length + _CHECKSUM_SIZE
        self.line[length] = byte
        state[_SUM] ^= byte
        state[_LENGTH] += 1
        state[_CURSOR] += 1
        return 0

    def _is_nemerix_report(self) -> bool:
        """Its checksum is optional, and nothing else tells a Nemerix from a plain receiver."""
        line = self.line
        return self.state[_LENGTH] > _REPORT_HEAD and line[1] == _PROPRIETARY and line.startswith(b"603,", 6)

    def _has_address(self) -> bool:
        """Whether the line starts as a sentence does, unlike a `$` inside a binary frame."""
        line = self.line
        return self.state[_LENGTH] > 2 and _A <= line[1] <= _Z and _A <= line[2] <= _Z

    def _check(self, needs_checksum: bool) -> int:
        """Return the line's length up to the `*hh` that it now ends in, or minus the cause to drop it."""
        line, length, checksum = self.line, self.state[_LENGTH], self.state[_SUM]
        while line[length - 1] == _SPACE:
            checksum ^= _SPACE
            length -= 1
        body = length - _CHECKSUM_SIZE
        if body > 0 and line[body] == _STAR:
            checksum ^= _STAR ^ line[body + 1] ^ line[body + 2]
        elif needs_checksum:
            return -_NO_CHECKSUM
        else:
            body = length
        line[body] = _STAR
        for at in range(body + 1, body + _CHECKSUM_SIZE):
            digit = HEX[checksum >> 4 & 15]
            if at < length and line[at] != digit and line[at] != digit | _LOWER_CASE:
                return -_BAD_CHECKSUM
            line[at] = digit
            checksum <<= 4
        return body

    def _end(self, body: int, byte: int) -> int:
        """End the line at `byte`. If `body` is negative, count it as dropped for that cause, and return 0."""
        state, first = self.state, self.line[0]
        if body > 0:
            state[_LINES] = (state[_LINES] + 1) & _COUNTER_MASK
            if byte == first == _BACKSLASH:
                state[_CURSOR] += 1
        elif first == _DOLLAR or body == -_BAD_CHECKSUM:
            self.count(-body)
            if body != -_BAD_CHECKSUM and not self._has_address():
                self.strays = (self.strays + 1) & _COUNTER_MASK
            if byte != _DOLLAR:
                state[_CURSOR] += 1
        else:  # a stray ! or backslash is common in binary data and in text
            state[_NOISE] = (state[_NOISE] + state[_LENGTH]) & _COUNTER_MASK
        state[_LENGTH] = 0
        return max(body, 0)


@micropython.viper
def next_line(at: int, buf: ptr8, end: int, line: ptr8, state: ptr32, digits: ptr8) -> int:
    """Read on until `line` holds a good sentence, and return its length up to the `*`; 0 at `end`.

    This knows plain bytes and the usual ending. At any other byte in a line it returns _ODD_BYTE, for
    `Framer.take`. `digits` is HEX.
    """
    length = state[_LENGTH]
    checksum = state[_SUM]
    while end - at and not length:
        byte = buf[at]
        at += 1
        if not (byte - _DOLLAR and byte - _BANG and byte - _BACKSLASH):
            line[0] = byte
            length = 1
            checksum = 0
            state[_LIMIT] = _MAX_LINE
        elif byte - _CR and byte - _LF:
            state[_NOISE] = (state[_NOISE] + 1) & _COUNTER_MASK
    shift = length - at
    stop = state[_LIMIT] - shift
    if stop > end:
        stop = end
    while stop - at:
        byte = buf[at]
        if (byte - _FIRST_PLAIN) & 255 > _TILDE - _FIRST_PLAIN:
            break
        line[at + shift] = byte
        checksum ^= byte
        at += 1
    length = at + shift
    if stop - at > _CHECKSUM_SIZE:
        high = digits[checksum >> 4]
        low = digits[checksum & 15]
        if not (buf[at] - _STAR | buf[at + 1] - high | buf[at + 2] - low | buf[at + 3] >> 5):  # then CR or LF
            line[length] = _STAR
            line[length + 1] = high
            line[length + 2] = low
            state[_CURSOR] = at + _CHECKSUM_SIZE
            state[_LENGTH] = 0
            state[_LINES] = (state[_LINES] + 1) & _COUNTER_MASK
            return length
    state[_SUM] = checksum
    state[_CURSOR] = at
    state[_LENGTH] = length
    return _ODD_BYTE if end - at else 0


@micropython.viper
def read_sentence(line: ptr8, table: ptr32, record: ptr32, end: int) -> int:
    """Fill the record by the first layout that fits. Return the sentence's kind, _UNKNOWN or _UNFIT."""
    comma = 6  # it ends the name, which follows the talker's two letters, or "PFST,"
    if not line[1] - _PROPRIETARY:
        comma = end if (line[2] << 16 | line[3] << 8 | line[4]) - _FST else 9
    result = _UNKNOWN
    if comma < end and not (line[0] - _DOLLAR | line[comma] - _COMMA):
        name = line[comma - 3] << 16 | line[comma - 2] << 8 | line[comma - 1]
        layout = table[_FIRST_LAYOUT]
        while table[layout]:
            if not table[layout] - name:
                known = int(_read_fields(comma, line, table, record, layout + 3, end))
                if known + 1:
                    record[_KNOWN] = known
                    talker = (line[1] & 63) << 8 | line[2]  # less a bit, to stay within a small int
                    record[_SENDER] = talker << 16 | line[end + 1] << 8 | line[end + 2]
                    return table[layout + 1]
                result = _UNFIT
            layout = table[layout + 2]
    return result


@micropython.viper
def _read_fields(at: int, line: ptr8, table: ptr32, record: ptr32, step: int, end: int) -> int:
    """Read from the comma at `at` to the `*` at `end`, by the rules from `step` on.

    Return a bit for each slot filled, or -1 if the sentence does not fit. A call costs as much as two
    fields, so this is one function.
    """
    known = rule = 0
    char = _NEXT
    while not char - _NEXT:
        rule = table[step]
        slot = rule >> 16 & 31
        limit = table[rule >> 21]
        at += 1
        start = at
        char = line[at] ^ _ZERO
        value = 0
        if rule & (_SKIP | _LETTERS):
            while char - _NEXT and char - _END:
                value |= 1 << (line[at] & 31) if line[at] - 65 & 223 < 26 else 1
                at += 1
                char = line[at] ^ _ZERO
            if not rule & _SKIP and (value | limit != limit or (at - start > 1 and not rule & _MANY)):
                return -1
            if rule & _HEMISPHERE:
                record[slot + _COLUMNS] = start
                if known >> slot & 1:
                    if not value:
                        return -1
                    if value & _SOUTH_OR_WEST:
                        record[slot] = 0 - record[slot]
                start = at
            elif known >> slot & 1:
                value |= record[slot]
        elif char - _NEXT and char - _END:
            sign = char
            if rule & _SIGNED and (char == _DASH or char == _PLUS):
                at += 1
                char = line[at] ^ _ZERO
            first = at
            while char < 10:
                value = value * 10 + char
                at += 1
                char = line[at] ^ _ZERO
            digits = at - first
            fraction = 0
            if not char - _DOT:
                if rule & _LISTED:  # the list is over: this field is for a later rule
                    at = start - 1
                    char = _NEXT
                    step += 1
                    continue
                place = 0 if rule & _ANGLE else 4
                while rule & _POINT:
                    at += 1
                    char = line[at] ^ _ZERO
                    if char > 9:
                        break
                    fraction += char * table[place]
                    if table[place]:
                        place += 1
            if rule & _ID and char - _NEXT:
                slot = _ID_SLOT
                if at + 1 == end and not digits and line[at] - 65 & 223 < 6:  # A to F
                    value = (line[at] & 7) + 9
                    digits = 1
                    at = end
            if digits > 9 or not (digits or at - first >> 1):
                return -1
            if value >= limit and (fraction or value - limit):
                if not rule & _CLAMP:
                    return -1
                value = limit
            if rule & (_SIX | _ANGLE | _MILLI | _QUALITY):
                if rule & _MILLI:
                    value = value * 1000 + fraction
                elif rule & _QUALITY:
                    value = table[_QUALITIES + value]
                elif rule & _ANGLE:  # not a call: returning more than 107 degrees would allocate
                    minutes = value % 100
                    if minutes > 59 and (fraction or value - _POLE):
                        return -1
                    value = (value - minutes) * 100000 + (minutes * 10000000 + fraction + 30) // 60
                elif digits - 6:
                    return -1
                elif rule & _POINT:  # hhmmss, to ms of the day
                    seconds = value % 100
                    minutes = value // 100 % 100
                    if minutes > 59 or seconds > 60:
                        return -1
                    if not seconds - 60 and value - 235960:
                        value += 240000  # a leap second runs past the day's end, in whichever zone
                    value = ((value // 10000 * 60 + minutes) * 60 + seconds) * 1000 + fraction
            if not sign - _DASH:
                value = 0 - value
        if at - start:
            record[slot] = value
            known |= 1 << slot
        if not rule & _EXTRA:
            step += 1
    return known if at == end and rule & _LAST else -1
