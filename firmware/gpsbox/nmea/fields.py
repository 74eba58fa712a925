"""The one field scanner: a sentence's fields become tokens of three integers."""

from array import array

from gpsbox.compat import const, micropython, ptr8, ptr32

MAX_FIELDS = const(40)  # the longest known is a GSA with 24 satellites

# A token is (form, whole, fraction). The fraction is in units of 1e-7.
# The form is 0 for an empty field; else these bits, plus 256 times the number of whole digits.
_NUMBER = const(1)
_POINT = const(2)
_MINUS = const(4)
_LETTERS = const(8)  # `whole` is then the set of them: bit 1 for A, up to bit 26 for Z
_JUNK = const(16)
TOKEN_WORDS = const(3 * MAX_FIELDS)

PLACES = array("i", (1000000, 100000, 10000, 1000, 100, 10, 1, 0))

# Bytes are read XORed with "0", which leaves the digits as 0 to 9 and all else above.
_ZERO = const(48)
_COMMA = const(44 ^ _ZERO)
_STAR = const(42 ^ _ZERO)
_DOT = const(46 ^ _ZERO)
_DASH = const(45 ^ _ZERO)
_PLUS = const(43 ^ _ZERO)


def letters(text: str) -> int:
    """The set of letters, as a token holds it."""
    return sum(1 << (ord(letter) & 31) for letter in text)


@micropython.viper
def scan(at: int, line: ptr8, tokens: ptr32, end: int, places: ptr32) -> int:
    """Scan from the comma at `at` to the `*` at `end`. Return the number of fields, or 0 if malformed."""
    token = 0
    char = line[at] ^ _ZERO
    while char == _COMMA:
        if token == TOKEN_WORDS:
            return 0
        at += 1
        char = line[at] ^ _ZERO
        form = whole = fraction = 0
        if char != _COMMA:
            if char > 9 and (char == _DASH or char == _PLUS):
                form = _MINUS if char == _DASH else 0
                at += 1
                char = line[at] ^ _ZERO
                if char > 9 and char != _DOT:
                    form = _JUNK
            start = at
            while char < 10:
                whole = whole * 10 + char
                at += 1
                char = line[at] ^ _ZERO
            if at - start > 9:
                form = _JUNK
                whole = 0
            elif at - start:
                form |= (at - start) << 8 | _NUMBER
            if char != _COMMA:
                if char == _DOT:
                    at += 1
                    char = line[at] ^ _ZERO
                    form |= _NUMBER | _POINT if form & _NUMBER or char < 10 else _JUNK
                    place = 0
                    while char < 10:
                        fraction += char * places[place]
                        if places[place]:
                            place += 1
                        at += 1
                        char = line[at] ^ _ZERO
                while char != _COMMA and char != _STAR:
                    letter = (line[at] | 32) - 96
                    if letter < 1 or letter > 26 or form & (_NUMBER | _JUNK):
                        form = _JUNK
                    else:
                        form = _LETTERS
                        whole |= 1 << letter
                    at += 1
                    char = line[at] ^ _ZERO
        tokens[token] = form
        tokens[token + 1] = whole
        tokens[token + 2] = fraction
        token += 3
    return token // 3 if at == end else 0
