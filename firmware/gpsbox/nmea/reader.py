"""The one field scanner: reads a sentence, by a layout, into a record of checked integers."""

from gpsbox.compat import const, micropython, ptr8, ptr32

# A field's rule is a word: these flags, which layouts.py describes, then its slot and where its limit is.
FLAGS = "last extra skip letters many hemisphere signed point milli angle six clamp quality id listed"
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

_QUALITIES = const(8)  # the table starts with eight decimal places' weights, then the ten of these
_ID_SLOT = const(4)
_SOUTH_OR_WEST = const(1 << 19 | 1 << 23)
_POLE = const(8960)  # where a MediaTek says it is until its first fix

# Bytes are read XORed with "0", which leaves the digits as 0 to 9 and all else above.
_ZERO = const(48)
_COMMA = const(44 ^ _ZERO)
_STAR = const(42 ^ _ZERO)
_DOT = const(46 ^ _ZERO)
_DASH = const(45 ^ _ZERO)
_PLUS = const(43 ^ _ZERO)


@micropython.viper
def read(at: int, line: ptr8, table: ptr32, record: ptr32, step: int, end: int) -> int:
    """Read from the comma at `at` to the `*` at `end`, by the rules from `step` on.

    Return a bit for each slot filled, or -1 if the sentence does not fit. A call costs as much as two
    fields, so this is one function; and viper tests `a - b` faster, in less code, than `a != b`.
    """
    known = rule = 0
    char = _COMMA
    while not char - _COMMA:
        rule = table[step]
        slot = rule >> 16 & 31
        limit = table[rule >> 21]
        at += 1
        start = at
        char = line[at] ^ _ZERO
        value = 0
        if rule & (_SKIP | _LETTERS):
            while char - _COMMA and char - _STAR:
                value |= 1 << (line[at] & 31) if line[at] - 65 & 223 < 26 else 1
                at += 1
                char = line[at] ^ _ZERO
            if not rule & _SKIP and (value | limit != limit or (at - start > 1 and not rule & _MANY)):
                return -1
            if rule & _HEMISPHERE:
                if known >> slot & 1:
                    if not value:
                        return -1
                    if value & _SOUTH_OR_WEST:
                        record[slot] = 0 - record[slot]
                start = at
            elif known >> slot & 1:
                value |= record[slot]
        elif char - _COMMA and char - _STAR:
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
                    char = _COMMA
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
            if rule & _ID and char - _COMMA:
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
                else:
                    if rule & _POINT:
                        value = int(_clock(value, fraction))
                    if digits - 6 or value < 0:
                        return -1
            if not sign - _DASH:
                value = 0 - value
        if at - start:
            record[slot] = value
            known |= 1 << slot
        if not rule & _EXTRA:
            step += 1
    return known if at == end and rule & _LAST else -1


@micropython.viper
def _clock(digits: int, milliseconds: int) -> int:
    """hhmmss as ms of the day; -1 if there is no such time."""
    hours = digits // 10000
    minutes = digits // 100 - hours * 100
    seconds = digits % 100
    if minutes > 59 or seconds > 60:
        return -1
    if seconds == 60 and digits - 235960:
        hours += 24  # a leap second runs past the day's end, in whichever zone
    return ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds
