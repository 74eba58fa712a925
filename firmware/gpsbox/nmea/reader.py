"""Reads a sentence's tokens by its layout into a record of checked, scaled integers."""

from gpsbox.compat import const, micropython, ptr8, ptr32
from gpsbox.dates import day_of

# The rules. Those up to COUNT take a number without a sign.
CENTI = const(0)
BEARING = const(1)
KNOTS = const(2)
KILOMETRES_AN_HOUR = const(3)
LATITUDE = const(4)  # these two take the hemisphere's field too
LONGITUDE = const(5)
CLOCK = const(6)
SHORT_DATE = const(7)
LONG_DATE = const(8)
SPLIT_DATE = const(9)  # takes three fields
QUALITY = const(10)
COUNT = const(11)
SIGNED_MILLI = const(12)
ERROR = const(13)
ANY_NUMBER = const(14)
LETTER = const(15)
FLAG = const(16)
FLAG_PER_SYSTEM = const(17)
SKIP = const(18)
SATELLITES = const(19)  # takes the whole list

# A `const` is only inlined in its own file, so a token's forms (fields.py) are named again here.
_NUMBER = const(1)
_POINT = const(2)
_MINUS = const(4)
_LETTERS = const(8)

_N = const(1 << 14)
_S = const(1 << 19)
_E = const(1 << 5)
_W = const(1 << 23)
_QUALITY_LETTERS = b"NADPRFEMSD"  # GGA's digits as the other sentences' mode letters

_DAY_MS = const(86400000)
_POLE = const(8960)  # where a MediaTek says it is until its first fix
_STANDARD_DOPS = const(3 * 14)  # the token where a GSA with twelve slots has its PDOP
_PFST = const(0x53542C)  # "ST,", where others have their name
_FOM = const(0x464F4D)


@micropython.viper
def identify(line: ptr8, table: ptr32, length: int) -> int:
    """Where the sentence's first layout is in the table; -1 if it has none."""
    if length < 7:
        return -1
    name = line[3] << 16 | line[4] << 8 | line[5]
    if line[1] == 80:  # P: proprietary
        if length < 10 or line[2] != 70 or name != _PFST or line[9] != 44:
            return -1
        name = line[6] << 16 | line[7] << 8 | line[8]
        if name != _FOM:
            return -1
    elif line[6] != 44 or name == _FOM:
        return -1
    layout = 0
    while table[layout] != name:
        if not table[layout]:
            return -1
        layout = table[layout + 3]
    return layout


@micropython.viper
def read(tokens: ptr32, table: ptr32, record: ptr32, layout: int, fields: int) -> int:
    """Fill the record. Return a bit for each slot filled, or -1 if the sentence does not fit the layout."""
    known = 0
    token = 0
    end = 3 * fields
    step = layout + 4
    last = table[layout + 3]
    while step < last and token < end:
        rule = table[step] & 255
        form = tokens[token]
        following = token + 3
        if rule == SATELLITES:
            following = int(_end_of_satellites(tokens, token, end))
            if following < 0:
                return -1
            record[table[step] >> 8] = following
        elif form and rule != SKIP:
            slot = table[step] >> 8
            limit = table[step + 1]
            value = tokens[token + 1]
            if rule >= LETTER:
                if form != _LETTERS or value | limit != limit:
                    return -1
                if rule == FLAG_PER_SYSTEM:
                    if value != _N:
                        value = (value | _N) ^ _N  # one system with a fix is enough
                elif value & (value - 1):
                    return -1
                if rule == FLAG and known >> slot & 1:
                    value |= record[slot]
            elif not form & _NUMBER or value > limit or (form & _MINUS and rule <= COUNT):
                return -1
            elif rule <= BEARING:
                value = value * 100 + (tokens[token + 2] + 50000) // 100000
                if rule == BEARING and value >= 36000:
                    if value > 36000:
                        return -1
                    value = 0
            elif rule <= KILOMETRES_AN_HOUR:
                value = value * 1000 + (tokens[token + 2] + 5000) // 10000
                if rule == KNOTS:  # 1852/3600, in two parts that fit 32 bits
                    value = value // 900 * 463 + (value % 900 * 463 + 450) // 900
                else:
                    value = record[slot] if known >> slot & 1 else (value * 5 + 9) // 18
            elif rule <= LONGITUDE:
                degrees = value // 100
                minutes = (value - degrees * 100) * 10000000 + tokens[token + 2]
                if value == _POLE and minutes == 600000000:
                    degrees += 1
                    minutes = 0
                if minutes >= 600000000 or (value == limit and minutes):
                    return -1
                value = degrees * 10000000 + (minutes + 30) // 60
                side = tokens[following + 1] if following < end and tokens[following] == _LETTERS else 0
                if side == (_S if rule == LATITUDE else _W):
                    value = 0 - value
                elif side != (_N if rule == LATITUDE else _E):
                    return -1
            elif rule <= SPLIT_DATE:
                value = int(_clock(tokens, token) if rule == CLOCK else _date(tokens, token, end, rule))
                if value < 0:
                    return -1
            elif rule <= COUNT:
                if form & _POINT:
                    return -1
                if rule == QUALITY:
                    value = 1 << (int(_QUALITY_LETTERS[value]) & 31)
            else:
                value = (value if value < 999999 else 999999) * 1000 + (tokens[token + 2] + 5000) // 10000
                if form & _MINUS:
                    value = 0 - value
            if not (form & _MINUS and rule == ERROR):  # an iTrax says -1 for "not known yet"
                record[slot] = value
                known |= 1 << slot
        if rule == LATITUDE or rule == LONGITUDE:
            following += 3
        elif rule == SPLIT_DATE:
            following += 6
        token = following
        step += 2
    if step < table[layout + 2]:
        return -1
    while token < end:
        if tokens[token]:
            return -1
        token += 3
    return known


@micropython.viper
def _clock(tokens: ptr32, token: int) -> int:
    """hhmmss.sss as ms of the day. A leap second runs past the day's end, in whichever zone."""
    digits = tokens[token + 1]
    hours = digits // 10000
    minutes = digits // 100 - hours * 100
    seconds = digits - hours * 10000 - minutes * 100
    if tokens[token] >> 8 != 6 or minutes > 59 or seconds > 60:
        return -1
    time = ((hours * 60 + minutes) * 60 + seconds) * 1000 + tokens[token + 2] // 10000
    if seconds == 60 and digits != 235960:
        return time + _DAY_MS if digits == 75960 else -1  # a Cirocomm's RMC is eight hours ahead
    return time


@micropython.viper
def _date(tokens: ptr32, token: int, end: int, rule: int) -> int:
    digits = tokens[token + 1]
    if rule == SPLIT_DATE:
        if token + 9 > end or (tokens[token] | tokens[token + 3] | tokens[token + 6]) & 255 != _NUMBER:
            return -1
        month = tokens[token + 4]
        year = tokens[token + 7]
        if tokens[token + 6] >> 8 == 2:
            year += 2000 if year < 80 else 1900
        return int(day_of(year, month, digits))
    if tokens[token] != (6 if rule == SHORT_DATE else 8) << 8 | _NUMBER:
        return -1
    if rule == LONG_DATE:
        return int(day_of(digits % 10000, digits // 10000 % 100, digits // 1000000))
    year = digits % 100
    year += 2000 if year < 80 else 1900  # GPS began in 1980
    return int(day_of(year, digits // 100 % 100, digits // 10000))


@micropython.viper
def _end_of_satellites(tokens: ptr32, token: int, end: int) -> int:
    """Where a GSA's DOPs start. Its list has any length, so unless it is standard, look for a point."""
    extra = end - _STANDARD_DOPS - 9
    if extra == 0 or (extra == 3 and not tokens[end - 3] & _POINT):
        end = _STANDARD_DOPS
    while token < end and not tokens[token] & _POINT:
        if tokens[token] and (tokens[token] & 255 != _NUMBER or tokens[token + 1] > 999):
            return -1
        token += 3
    return -1 if end == _STANDARD_DOPS and extra >= 0 and token < end else token
