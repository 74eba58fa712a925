"""The satellites in view, each once, over all systems and signals."""

from array import array

from gpsbox.compat import const, micropython, ptr32, words

MAX_SATELLITES = const(80)

SYSTEMS = ("other", "GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC", "SBAS")  # by NMEA's system id
_GPS = const(1)
_SBAS = const(7)
_TALKERS = {0x474C: 2, 0x4741: 3, 0x4742: 4, 0x4244: 4, 0x4751: 5, 0x515A: 5, 0x4749: 6, 0x4952: 6}

# Makers number a system's satellites in their own ranges.
# fmt: off
_RANGES = array("i", (
    # said to be, first, last, is, the first one's own number
    _GPS, 33, 64, _SBAS, 120,
    _GPS, 65, 96, 2, 1,
    _GPS, 120, 158, _SBAS, 120,
    _GPS, 193, 200, 5, 1,
    _GPS, 201, 263, 4, 1,
    _GPS, 301, 336, 3, 1,
    _GPS, 401, 463, 4, 1,
    2, 65, 96, 2, 1,
    3, 101, 136, 3, 1,
    3, 301, 336, 3, 1,
    4, 101, 163, 4, 1,
    4, 201, 263, 4, 1,
    4, 401, 463, 4, 1,
    5, 193, 202, 5, 1,
    0,
))
# fmt: on

# The state: a few words, the keys of the satellites used, then those in view.
_END = const(0)  # after the last satellite in view
_USED_END = const(1)
_FOUND = const(2)  # where the last search ended; receivers keep their order
_GROUP = const(3)  # a serial number for each group of GSV sentences
_NEXT_PART = const(4)
_GROUP_SYSTEMS = const(5)
_OVERFLOW = const(6)
_USED = const(7)
_VIEW = const(_USED + MAX_SATELLITES)

# A satellite in view. Its key is 1024 * system + number.
_KEY = const(0)
_LISTING = const(1)  # the group that last listed it, 65536 times, and a bit for each of its signals
_VALUES = const(2)  # SNR + 1, then azimuth + 1, then elevation + 91, ten bits each; 0 is unknown
_WORDS = const(3)
_SIZE = const(_VIEW + _WORDS * MAX_SATELLITES)

_GROUP_MASK = const(0x3FFF)
_STALE_GROUPS = const(64)  # a system that is no longer listed goes after this many of the others' groups

# A token's forms, as in fields.py.
_MINUS = const(4)
_LETTERS = const(8)
_JUNK = const(16)
_NOT_A_COUNT = const(2 | _MINUS | _LETTERS | _JUNK)


class Sky:
    def __init__(self) -> None:
        self.state = words(_SIZE)
        self.clear()

    def clear(self) -> None:
        self.state[_END] = self.state[_FOUND] = _VIEW
        self.state[_USED_END] = _USED

    @property
    def overflow(self) -> int:
        """Listings for which there was no room."""
        return self.state[_OVERFLOW]

    def __len__(self) -> int:
        return (self.state[_END] - _VIEW) // _WORDS

    def satellites(self) -> "list[tuple[str, int, int | None, int | None, int | None, bool]]":
        """A new list of (system, number, elevation, azimuth, SNR, used), by system and number."""
        state = self.state
        used = list(state[_USED : state[_USED_END]])
        return [
            (
                SYSTEMS[key >> 10],
                key & 1023,
                _unbias(values >> 20, 91),
                _unbias(values >> 10 & 1023, 1),
                _unbias(values & 1023, 1),
                key in used,
            )
            for key, values in sorted((state[at], state[at + _VALUES]) for at in range(_VIEW, state[_END], 3))
        ]


def _unbias(value: int, bias: int) -> "int | None":
    return value - bias if value else None


@micropython.viper
def _key(ranges: ptr32, system: int, number: int) -> int:
    row = 0
    while ranges[row]:
        if ranges[row] == system and number >= ranges[row + 1] and number <= ranges[row + 2]:
            return ranges[row + 3] << 10 | (number - ranges[row + 1] + ranges[row + 4])
        row += 5
    return number if system == _GPS else system << 10 | number


@micropython.viper
def read_used(sky: ptr32, tokens: ptr32, talker: int, listed: int, fields: int, first: int) -> int:
    """Take the satellites of a checked GSA, whose list ends at the token `listed`."""
    system = int(_TALKERS.get(talker, _GPS))
    if listed + 9 < 3 * fields and tokens[listed + 9] and not tokens[listed + 9] & _NOT_A_COUNT:
        system = tokens[listed + 10] if tokens[listed + 10] < _SBAS else 0
    end = _USED if first else sky[_USED_END]
    token = 6
    while token < listed:
        number = tokens[token + 1]
        if number and end < _VIEW:
            sky[end] = system << 10 | number if number <= 32 else int(_key(_RANGES, system, number))
            end += 1
        token += 3
    sky[_USED_END] = end
    return 0


@micropython.viper
def _check_view(tokens: ptr32, end: int) -> int:
    """Whether a GSV, less its signal id, holds only possible values."""
    if (tokens[0] | tokens[3] | tokens[6]) & _NOT_A_COUNT or tokens[4] > tokens[1]:
        return 0
    token = 9
    while token < end:
        if tokens[token] & _NOT_A_COUNT or tokens[token + 3] & (_LETTERS | _JUNK):
            return 0
        if (tokens[token + 6] | tokens[token + 9]) & (_MINUS | _LETTERS | _JUNK):
            return 0
        # Any of these below zero sets the sign.
        room = (999 - tokens[token + 1]) | (90 - tokens[token + 4]) | (360 - tokens[token + 7])
        if room | (99 - tokens[token + 10]) < 0:
            return 0
        token += 12
    return 1


@micropython.viper
def read_view(sky: ptr32, tokens: ptr32, talker: int, fields: int) -> int:
    """Take a GSV. Return 0, with nothing changed, if it is damaged."""
    end = 3 * fields
    signal = 1
    if fields & 3 == 0 and fields:
        end -= 3
        if tokens[end] == _LETTERS and tokens[end + 1] < 128:  # A to F
            signal = tokens[end + 1] << 9
        elif tokens[end] & _NOT_A_COUNT or tokens[end + 1] > 15:
            return 0
        else:
            signal = 1 << tokens[end + 1]
    elif fields & 3 != 3:
        return 0
    if not _check_view(tokens, end):
        return 0
    system = int(_TALKERS.get(talker, _GPS))
    if tokens[4] <= 1:
        sky[_GROUP] = (sky[_GROUP] + 1) & _GROUP_MASK
        sky[_GROUP_SYSTEMS] = 0
        sky[_NEXT_PART] = tokens[4]
    token = 9
    while token < end:
        number = tokens[token + 1]
        if number:
            key = system << 10 | number if number <= 32 else int(_key(_RANGES, system, number))
            sky[_GROUP_SYSTEMS] |= 1 << (key >> 10)
            at = sky[_FOUND] + _WORDS
            if at >= sky[_END] or sky[at] != key:
                at = int(_find(sky, key))
            if at:
                sky[_FOUND] = at
                signals = sky[at + _LISTING] & 0xFFFF
                sky[at + _LISTING] = sky[_GROUP] << 16 | signals | signal
                # The lowest signal speaks for the satellite; the others only fill its gaps.
                values = sky[at + _VALUES] if signals & (signal - 1) else 0
                if tokens[token + 3] and not values >> 20:
                    elevation = tokens[token + 4]
                    values |= (91 - elevation if tokens[token + 3] & _MINUS else 91 + elevation) << 20
                if tokens[token + 6] and not values >> 10 & 1023:
                    values |= (tokens[token + 7] + 1) << 10
                if tokens[token + 9] and not values & 1023:
                    values |= tokens[token + 10] + 1
                sky[at + _VALUES] = values
        token += 12
    sky[_NEXT_PART] = tokens[4] + 1 if tokens[4] == sky[_NEXT_PART] else 0
    if sky[_NEXT_PART] > tokens[1]:
        _drop_unlisted(sky, sky[_GROUP_SYSTEMS] if sky[_GROUP_SYSTEMS] else 1 << system, signal)
    return 1


@micropython.viper
def _find(sky: ptr32, key: int) -> int:
    """Where a satellite is, after adding it if it is new; 0 if there is no room."""
    at = _VIEW
    end = sky[_END]
    while at < end:
        if sky[at + _KEY] == key:
            return at
        at += _WORDS
    if at == _SIZE:
        sky[_OVERFLOW] = (sky[_OVERFLOW] + 1) & 0x3FFFFFFF
        return 0
    sky[at + _KEY] = key
    sky[at + _LISTING] = 0
    sky[_END] = at + _WORDS
    return at


@micropython.viper
def _drop_unlisted(sky: ptr32, systems: int, signal: int) -> int:
    """After a whole group, take its signal from the satellites that it left out."""
    if systems >> _GPS & 1:
        systems |= 1 << _SBAS
    group = sky[_GROUP]
    at = _VIEW
    end = sky[_END]
    while at < end:
        listing = sky[at + _LISTING]
        age = (group - (listing >> 16)) & _GROUP_MASK
        if age:
            if systems >> (sky[at + _KEY] >> 10) & 1:
                listing = (listing | signal) ^ signal
                sky[at + _LISTING] = listing
            if age > _STALE_GROUPS or not listing & 0xFFFF:
                end -= _WORDS
                for word in range(_WORDS):
                    sky[at + word] = sky[end + word]
                continue
        at += _WORDS
    sky[_END] = end
    return 0
