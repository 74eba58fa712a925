"""Gathers sentences into epochs, and learns when an epoch is complete.

A timed sentence belongs to the epoch with its time. An untimed one (GSA, VTG) belongs to the open
epoch, unless its kind is known to lead: to come before the timed sentences of the next.
"""

from gpsbox.compat import const, micropython, ptr32

# Kinds of sentence. Where two give the same value, the earlier kind here wins.
GGA = const(0)
GNS = const(1)
RMC = const(2)
GLL = const(3)
GST = const(4)
GSA = const(5)
VTG = const(6)
FOM = const(7)
ZDA = const(8)  # ZDA has the time of sending, not of the fix, so only its date is used
GSV = const(9)
_MEMBERS = const(8)  # kinds below this are part of an epoch
_POSITION_KINDS = const(1 << GGA | 1 << GNS | 1 << RMC | 1 << GLL)
_TIMED_KINDS = const(_POSITION_KINDS | 1 << GST)

# Slots, the same in a sentence's record, the open epoch and a fix.
TIME = const(0)
DAY = const(1)
SATS = const(2)
HDOP = const(3)
LAT = const(4)
LON = const(5)
SPEED = const(6)
COURSE = const(7)
ALT = const(8)
GEOID = const(9)
DIMENSIONS = const(10)
PDOP = const(11)
VDOP = const(12)
LAT_ERROR = const(13)
LON_ERROR = const(14)
ALT_ERROR = const(15)
MERIT = const(16)
ANTENNA = const(17)
_VALUES = const(18)
FLAGS = const(18)  # a set of status and mode letters
KNOWN = const(19)  # a bit for each slot above
STAMP = const(20)
SLACK = const(21)
VALID = const(22)
FIX_SIZE = const(23)
LISTED = const(23)  # the token after a GSA's last satellite
SENDER = const(24)  # the talker's two letters, then the checksum's
UNUSED = const(25)
RECORD_SIZE = const(26)

_POSITION = const(1 << LAT | 1 << LON)
_NEEDS_A_FIX = const(_POSITION | 1 << SPEED | 1 << COURSE | 1 << ALT | 1 << GEOID)
_VOID = const(1 << 14 | 1 << 22)  # N, V
_UNMEASURED = const(1 << 5 | 1 << 13 | 1 << 19)  # E, M, S
_AUTONOMOUS = const(1 << 1)  # A
_COMBINED = const(0x474E)  # the talker GN

# The assembler's state follows the open epoch's slots. Sets have a bit per kind.
_SEEN = const(23)
_GOOD = const(24)
_BAD = const(25)
_DUE = const(26)  # what this epoch is expected to hold; 0 until that is learned
_LEADERS = const(27)
_TAIL = const(28)  # untimed kinds seen since the last timed sentence
_LAST_KIND = const(29)
DELIVERED = const(30)
GSA_COUNT = const(31)
_GSAS_DUE = const(32)
_GSA_TALKERS = const(33)
_IN_STEP = const(34)  # a timed sentence has come since the start of input
_CLOSED_TIME = const(35)  # plus 1, so that 0 is none
_CARRIED_DAY = const(36)  # likewise
_CARRIED_TIME = const(37)
_CARRIED_FOR = const(38)
NOT_BEFORE = const(39)
RMC_AHEAD = const(40)
SERIAL = const(41)
_RANKS = const(42)  # per slot: who filled it
_SENDERS = const(_RANKS + _VALUES)  # per kind, as are the rest
_AGES = const(_SENDERS + _MEMBERS)
_GAPS = const(_AGES + _MEMBERS)
_PERIODS = const(_GAPS + _MEMBERS)
_WITNESSES = const(_PERIODS + _MEMBERS)  # plus 1
_PAST_WITNESSES = const(_WITNESSES + _MEMBERS)
SIZE = const(_PAST_WITNESSES + _MEMBERS)

# What place() decides.
JOIN = const(0)
START = const(1)
IGNORE = const(2)
REFUSE = const(3)

_DAY_MS = const(86400000)
_ZONE_MS = const(28800000)  # a Cirocomm's RMC is in UTC+8
_ROLLOVER_DAYS = const(7168)  # 1024 weeks
_PATIENCE = const(3)  # epochs to wait for a sentence that has stopped coming
_LONG_AGO = const(10000)  # epochs
_BRIEFLY_MS = const(300000)  # a date is carried this far from an epoch without a fix, or backwards
_HOURS_MS = const(21600000)  # and this far on from a fix


@micropython.viper
def place(epoch: ptr32, record: ptr32, kind: int) -> int:
    """Decide which epoch a sentence belongs to."""
    bit = 1 << kind
    repeated = 0 if (epoch[_SENDERS + kind] ^ record[SENDER]) >> 16 else epoch[_SEEN] & bit
    if kind <= RMC and record[KNOWN] & 1 << FLAGS and not record[KNOWN] & epoch[KNOWN] & 1 << TIME:
        # With no times to compare, a change between fix and no fix is a new epoch.
        repeated |= epoch[_GOOD] if record[FLAGS] & _VOID else epoch[_BAD]
    if not record[KNOWN] & 1 << TIME:
        if kind == GSA and epoch[_SEEN] & bit:  # one per system, usually in a row
            repeated = epoch[_GSA_TALKERS] >> (record[SENDER] >> 16 & 15) & 1
            if epoch[_LAST_KIND] == GSA:
                return JOIN
        if not epoch[KNOWN] & 1 << TIME:
            return START if repeated else JOIN
        awaited = epoch[_DUE] & _TIMED_KINDS & (-1 - (epoch[_SEEN] | bit))
        if (epoch[_LEADERS] & bit and (repeated or not awaited)) or (repeated and kind <= RMC):
            return START
        return IGNORE if repeated else JOIN  # a repeat: its own epoch's timed sentences were lost
    if kind == RMC and epoch[RMC_AHEAD]:
        _move_zone(record, 0 - _ZONE_MS)
    time = record[TIME]
    if time > _DAY_MS + 999:
        return REFUSE
    if epoch[KNOWN] & 1 << TIME:
        if time == epoch[TIME]:
            return START if repeated and epoch[_SENDERS + kind] != record[SENDER] else JOIN
        if kind == RMC and not repeated and _match_rmc(epoch, record, epoch):
            return JOIN
        if kind != RMC and epoch[_SEEN] & 1 << RMC and _match_rmc(epoch, epoch, record):
            return JOIN
    if time + 1 == epoch[_CLOSED_TIME]:
        if not epoch[KNOWN] & 1 << TIME:
            epoch[_LEADERS] = 0  # what seemed to lead was in mid-epoch
        return IGNORE
    return START if epoch[KNOWN] & 1 << TIME or repeated else JOIN


@micropython.viper
def _match_rmc(epoch: ptr32, rmc: ptr32, other: ptr32) -> int:
    """Whether an RMC is of another sentence's epoch though their times differ; then make them equal."""
    ahead = rmc[TIME] - other[TIME]
    hundredths = other[TIME] % 10 == 0
    if ahead > 0 and ahead < 10 and hundredths:  # an iTrax's RMC alone has a third decimal
        other[TIME] = rmc[TIME]
        return 1
    error = _ZONE_MS if epoch[RMC_AHEAD] else 0 - _ZONE_MS
    ahead = (ahead + error + _DAY_MS) % _DAY_MS
    if ahead > 9 or (ahead and not hundredths):
        return 0
    epoch[RMC_AHEAD] ^= 1
    _move_zone(rmc, error)
    other[TIME] = rmc[TIME]
    return 1


@micropython.viper
def _move_zone(values: ptr32, shift: int) -> int:
    time = values[TIME] + shift
    days = -1 if time < 0 or values[TIME] >= _DAY_MS + _ZONE_MS else 1 if time >= _DAY_MS else 0
    values[TIME] = time if values[TIME] >= _DAY_MS + _ZONE_MS else time - days * _DAY_MS
    if values[KNOWN] & 1 << DAY:
        values[DAY] += days
    return 0


@micropython.viper
def merge(epoch: ptr32, record: ptr32, kind: int) -> int:
    """Add a sentence to the open epoch. Return whether that completes it."""
    bit = 1 << kind
    known = record[KNOWN]
    flags = record[FLAGS] if known & 1 << FLAGS else _AUTONOMOUS if kind == GLL else 0
    if flags & _VOID and not flags & _UNMEASURED:
        known &= -1 - _NEEDS_A_FIX
    if known & _POSITION != _POSITION:
        known &= -1 - _POSITION
    if bit & _POSITION_KINDS:
        epoch[FLAGS] |= flags
        if flags & _VOID:
            epoch[_BAD] |= bit
        elif flags:
            epoch[_GOOD] |= bit
    if known & 1 << TIME:
        if epoch[KNOWN] & 1 << TIME:
            epoch[_LEADERS] &= -1 - epoch[_TAIL]  # these came in mid-epoch
        else:
            epoch[STAMP] = record[STAMP]
            epoch[SLACK] = record[SLACK]
            if not epoch[_IN_STEP]:
                epoch[_LEADERS] = epoch[_SEEN] & -(1 << GLL)  # GLL and the kinds after it may have no time
                epoch[_IN_STEP] = 1
        epoch[_TAIL] = 0
    else:
        epoch[_TAIL] |= bit
    witness = SPEED if bit & (1 << RMC | 1 << VTG) else HDOP
    if known >> witness & 1:
        epoch[_WITNESSES + kind] = record[witness] + 1
    rank = 2 * kind if record[SENDER] >> 16 == _COMBINED else 2 * kind + 1
    if kind == GSA:
        epoch[GSA_COUNT] += 1
        epoch[_GSA_TALKERS] |= 1 << (record[SENDER] >> 16 & 15)
        if known & 1 << DIMENSIONS:
            rank -= 2 * record[DIMENSIONS] - 6  # the system with the best fix speaks for all
    known &= (1 << _VALUES) - 1
    taken = epoch[KNOWN]
    epoch[KNOWN] = taken | known
    slot = 0
    while known:
        if known & 1 and (not taken >> slot & 1 or rank < epoch[_RANKS + slot]):
            epoch[slot] = record[slot]
            epoch[_RANKS + slot] = rank
        known >>= 1
        slot += 1
    epoch[_SEEN] |= bit
    epoch[_SENDERS + kind] = record[SENDER]
    epoch[_LAST_KIND] = kind
    due = epoch[_DUE]
    if not due or epoch[_SEEN] & due != due or not epoch[_SEEN] & _POSITION_KINDS:
        return 0
    return 0 if due & 1 << GSA and epoch[GSA_COUNT] < epoch[_GSAS_DUE] else 1


@micropython.viper
def note_date(epoch: ptr32, record: ptr32) -> int:
    """Keep the date of a sentence that is part of no epoch, for the epochs around it."""
    if record[KNOWN] & (1 << TIME | 1 << DAY) == 1 << TIME | 1 << DAY:
        epoch[_CARRIED_DAY] = record[DAY] + 1
        epoch[_CARRIED_TIME] = record[TIME]
        epoch[_CARRIED_FOR] = _BRIEFLY_MS
    return 0


@micropython.viper
def publish(epoch: ptr32, fix: ptr32) -> int:
    """Make the open epoch the fix. Return 0 if there is nothing new to deliver."""
    if epoch[DELIVERED] or not epoch[_SEEN] & _POSITION_KINDS:
        return 0
    epoch[DELIVERED] = 1
    known = epoch[KNOWN]
    valid = 0
    if not epoch[FLAGS] & _UNMEASURED:
        # Of two talkers' sentences of one kind, one with a fix is enough.
        if known & _POSITION and epoch[_GOOD] and epoch[_GOOD] | epoch[_BAD] == epoch[_GOOD]:
            valid = 1
        else:
            known &= -1 - _NEEDS_A_FIX
    unchanged = epoch[TIME] == fix[TIME] and epoch[LAT] == fix[LAT] and epoch[LON] == fix[LON]
    if unchanged and valid & fix[VALID] & known & fix[KNOWN]:  # bit 0: both valid, and both timed
        return 0
    for slot in range(FIX_SIZE):
        fix[slot] = epoch[slot]
    fix[KNOWN] = known
    fix[VALID] = valid
    if known & 1 << TIME:
        _settle_date(epoch, fix)
    return 1


@micropython.viper
def _settle_date(epoch: ptr32, fix: ptr32) -> int:
    day = fix[DAY]
    if not fix[KNOWN] & 1 << DAY:
        day = epoch[_CARRIED_DAY] - 1
        step = fix[TIME] - epoch[_CARRIED_TIME]
        midnights = 1 if step < 0 - _DAY_MS // 2 else -1 if step > _DAY_MS // 2 else 0
        step += midnights * _DAY_MS
        if day < 0 or step < 0 - _BRIEFLY_MS or step > epoch[_CARRIED_FOR]:
            epoch[_CARRIED_DAY] = 0
            return 0
        day += midnights
    epoch[_CARRIED_DAY] = day + 1
    epoch[_CARRIED_TIME] = fix[TIME]
    epoch[_CARRIED_FOR] = _HOURS_MS if fix[VALID] else _BRIEFLY_MS
    while day < epoch[NOT_BEFORE]:
        day += _ROLLOVER_DAYS
    fix[DAY] = day
    fix[KNOWN] |= 1 << DAY
    return 0


@micropython.viper
def close(epoch: ptr32, end_of_input: int) -> int:
    """Learn from the open epoch, and empty it."""
    if epoch[_SEEN] & _POSITION_KINDS:
        _learn_what_is_due(epoch)
        if epoch[KNOWN] & 1 << TIME:
            _learn_who_leads(epoch, VTG, RMC)
            _learn_who_leads(epoch, GSA, GGA)
        epoch[SERIAL] = (epoch[SERIAL] + 1) & 0x3FFFFFFF
    if epoch[_SEEN]:
        epoch[_CLOSED_TIME] = epoch[TIME] + 1 if epoch[KNOWN] & 1 << TIME else 0
    if end_of_input:
        epoch[_IN_STEP] = 0
    epoch[KNOWN] = epoch[FLAGS] = epoch[_SEEN] = epoch[_GOOD] = epoch[_BAD] = epoch[_TAIL] = 0
    epoch[DELIVERED] = epoch[GSA_COUNT] = epoch[_GSA_TALKERS] = 0
    return 0


@micropython.viper
def _learn_what_is_due(epoch: ptr32) -> int:
    """Each kind comes every so many epochs: the lesser of its last two gaps, so one loss teaches nothing."""
    due = 0
    for kind in range(_MEMBERS):
        period = epoch[_PERIODS + kind]
        age = epoch[_AGES + kind] + 1
        if epoch[_SEEN] >> kind & 1:
            gap = epoch[_GAPS + kind]
            epoch[_GAPS + kind] = age if period else _LONG_AGO
            period = 1 if not period else age if age < gap else gap
            epoch[_PERIODS + kind] = period
            age = 0
        if period and age < _LONG_AGO:
            epoch[_AGES + kind] = age
            if age + 1 >= period and age + 1 < period + _PATIENCE:
                due |= 1 << kind
    epoch[_DUE] = due
    if epoch[GSA_COUNT]:
        epoch[_GSAS_DUE] = epoch[GSA_COUNT]
    return 0


@micropython.viper
def _learn_who_leads(epoch: ptr32, untimed: int, timed: int) -> int:
    """An untimed sentence that repeats the value of the epoch next door is on the wrong side."""
    own = epoch[_WITNESSES + untimed]
    true = epoch[_WITNESSES + timed]
    past_own = epoch[_PAST_WITNESSES + untimed]
    past_true = epoch[_PAST_WITNESSES + timed]
    if own and true and past_true and own != true:
        if own == past_true and epoch[_LEADERS] >> untimed & 1:
            epoch[_LEADERS] = 0
        elif past_own == true and past_own != past_true:
            epoch[_LEADERS] |= epoch[_TAIL] & 1 << untimed
    epoch[_PAST_WITNESSES + untimed] = own
    epoch[_PAST_WITNESSES + timed] = true
    epoch[_WITNESSES + untimed] = epoch[_WITNESSES + timed] = 0
    return 0
