"""Gathers sentences into epochs, and makes a fix of each.

A timed sentence belongs to the epoch with its time. An untimed one (GSA, VTG) belongs to the open
epoch, unless its kind is known to lead: to come before the timed sentences of the next.
"""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr32, words
from gpsbox.nmea.calendar import NOT_SET, Calendar, is_power_on_default
from gpsbox.nmea.echo import BREAK, ECHO, Echoes, is_routine
from gpsbox.nmea.habits import Habits

if TYPE_CHECKING:
    from array import array

    from gpsbox.nmea.decoder import Decoder
    from gpsbox.nmea.fix import Fix

# Kinds of sentence. Where two give the same value, the earlier kind wins.
KINDS = "GGA GNS RMC GLL GST GSA VTG FOM ZDA GSV"
_GNS = const(1)
_RMC = const(2)
_GLL = const(3)
_GSA = const(5)
_VTG = const(6)
_ZDA = const(8)  # it has the time of sending, not of the fix, so that is the last resort
_POSITION_KINDS = const(0b1111)
_TIMED_KINDS = const(0b11111)

# Slots, the same in a sentence's record, the open epoch and a fix. A GSA's record has satellites from 4 on.
DIMENSIONS = const(0)
PDOP = const(1)
HDOP = const(2)
VDOP = const(3)
TIME = const(4)
SATS = const(5)
LAT = const(6)
LON = const(7)
KNOTS = const(8)
KMH = const(9)
COURSE = const(10)
ALT = const(11)
GEOID = const(12)
DATE = const(13)  # as sent; from the epoch on, the day
LAT_ERROR = const(14)
LON_ERROR = const(15)
ALT_ERROR = const(16)
MERIT = const(17)
ANTENNA = const(18)
_VALUES = const(19)
FLAGS = const(19)  # a set of status and mode letters
MONTH = const(20)
YEAR = const(21)
_VERDICT = const(29)  # the flags, with those that a sentence implies
KNOWN = const(30)  # in a record: a bit for each slot filled
SENDER = const(31)  # and the talker's two letters, then the checksum's

# The state. First the open epoch's: its sets have a bit per kind of sentence.
_SEEN = const(0)
_GOOD = const(1)
_BAD = const(2)
_TAIL = const(3)  # untimed kinds since the last timed sentence
_FLAGS = const(4)
_FILLED = const(5)  # a bit per slot
_DISPUTED = const(6)  # slots for which two sentences gave different values
_GSAS = const(7)
_GSA_TALKERS = const(8)
_DELIVERED = const(9)
_TIME = const(10)  # plus 1, so that 0 is none
# What outlasts it.
_CLOSED_TIME = const(11)
_LAST_KIND = const(12)
_DUE = const(13)
_GSAS_DUE = const(14)
_LEADERS = const(15)
_IN_STEP = const(16)  # a timed sentence has come since the start of input
RMC_AHEAD = const(17)
STAMP = const(18)
SLACK = const(19)
_STAMP = const(20)  # those two, at the epoch's first timed sentence
_SLACK = const(21)
SERIAL = const(22)
ZERO_POSITIONS = const(23)  # counts: of epochs
ECHOES = const(24)  # and of lines
_ZDA_TIME = const(25)  # plus 1, while it waits for an epoch that has no time
_ZDA_STAMP = const(26)
_ZDA_SLACK = const(27)
_ZDA_TRAILS = const(28)  # it comes after the position that it belongs to
_ZDA_IN_STEP = const(29)  # that has been learned since the start of input
_SENDERS = const(30)  # per kind

# After the open epoch's values come, for each, the rank of its sender and the last value that lost to it.
_RANKS = const(_VALUES)
_RIVALS = const(2 * _VALUES)

# Where a sentence goes.
_JOIN = const(0)
_START = const(1)
_IGNORE = const(2)
_ASK = const(3)

_POSITION = const(1 << LAT | 1 << LON)
_NEEDS_A_FIX = const(_POSITION | 1 << KNOTS | 1 << KMH | 1 << COURSE | 1 << ALT | 1 << GEOID)
_N = const(1 << 14)
_VOID = const(_N | 1 << 22)  # and V
_UNMEASURED = const(1 << 5 | 1 << 13 | 1 << 19)  # E, M, S
_AUTONOMOUS = const(1 << 1)  # A
_AT_ZERO = const(1 << 27)  # no letter: the position given was 0, 0
_COMBINED = const(0x074E)  # the talker GN, less the bit that would not fit a small int

_DATE_WAIT_EPOCHS = const(100)  # for which a first RMC may follow any other sentence of its epoch
_DAY_MS = const(86400000)
_ZONE_MS = const(28800000)  # a Cirocomm's RMC is in UTC+8


class Epoch:
    def __init__(
        self, decoder: "Decoder", line: bytearray, record: "array[int]", not_before: int, eager: bool
    ) -> None:
        self.state = words(_SENDERS + _ZDA)
        self._values = words(3 * _VALUES)
        self._decoder = decoder
        self._record = record
        self._eager = eager
        self._date_wait = _DATE_WAIT_EPOCHS
        self._calendar = Calendar(not_before)
        self._habits = Habits()
        self._echoes = Echoes()
        self._line = line
        self._past_rivals = [-1, -1]

    @micropython.viper
    def add(self, state: ptr32, record: ptr32, kind: int) -> int:
        """Take in the record's sentence. Return 0, with nothing changed, if it is impossible."""
        known = record[KNOWN]
        if known & 1 << DATE and not self._read_date(kind):
            return 0
        if known & 1 << TIME:
            if not kind - _RMC and state[RMC_AHEAD]:
                _move_zone(self._record, -_ZONE_MS)
            if record[TIME] > _DAY_MS + 999:
                return 0
        flags = record[FLAGS] if known & 1 << FLAGS else 0 if kind - _GLL else _AUTONOMOUS
        if not kind - _GNS and flags - _N:
            flags &= -1 - _N  # one system with a fix is enough
        record[_VERDICT] = flags
        if kind == _ZDA:
            self._take_zda()
            return 1
        if known & _POSITION == _POSITION and not record[LAT] | record[LON]:
            self._strike_zero_position()
        time = record[TIME] if known & 1 << TIME else -1
        placed = record[KNOWN] >> LAT & 1
        joins_a_fix = state[_GOOD] if time >= 0 and time + 1 == state[_TIME] else 0
        if (time >= 0 or placed) and not joins_a_fix:
            has_fix = 0 if flags & _VOID else placed
            routine = is_routine(self._echoes.state, self._line, kind, time if has_fix else -1)
            if not routine and self._is_echo(time, has_fix):
                return 1
        where = int(_place(state, record, kind))
        if where:
            where = int(self._settle(where, kind))
        if where - _IGNORE and _merge(state, record, self._values, kind) and self._eager:
            zda_awaited = 0 if state[_TIME] else state[_ZDA_TRAILS]
            if not zda_awaited and not self._date_wait:
                self._deliver()
        return 1

    def _strike_zero_position(self) -> None:
        """Exactly 0, 0 is what a receiver sends for want of a position, even while it claims a fix."""
        record = self._record
        record[KNOWN] &= ~_NEEDS_A_FIX
        if not record[_VERDICT] & _VOID:
            record[_VERDICT] |= _AT_ZERO

    def _is_echo(self, time: int, has_fix: int) -> bool:
        """Count an echo, or clear the way for a sentence that breaks with the past."""
        news = self._echoes.judge(time, has_fix)
        if news == ECHO:
            self._count(ECHOES)
        elif news == BREAK:
            self.close()
            self.state[_CLOSED_TIME] = 0
        return news == ECHO

    def _count(self, counter: int) -> None:
        self.state[counter] = (self.state[counter] + 1) & 0x3FFFFFFF

    def _take_zda(self) -> None:
        record = self._record
        if record[KNOWN] & 1 << TIME:
            if not self.state[_TIME]:
                self._offer_zda_time()
            self._note_date()
            if self.state[_ZDA_TRAILS] and self.state[_ZDA_TIME]:
                self._end_with_zda()

    def _offer_zda_time(self) -> None:
        """Keep a ZDA's time for the epoch that it starts or ends. The first shows which it does."""
        state = self.state
        if not state[_ZDA_IN_STEP]:
            state[_ZDA_IN_STEP] = 1
            state[_ZDA_TRAILS] = state[_SEEN] & _POSITION_KINDS
        if state[_SEEN] & _POSITION_KINDS and not state[_ZDA_TRAILS]:
            self.close()
        state[_ZDA_TIME] = self._record[TIME] + 1
        state[_ZDA_STAMP], state[_ZDA_SLACK] = state[STAMP], state[SLACK]

    def _end_with_zda(self) -> None:
        self.close()
        self.state[_ZDA_TIME] = 0  # if its position was lost, the next one must not have it

    def _borrow_zda_time(self) -> None:
        state = self.state
        if not state[_TIME]:
            self._values[TIME] = state[_ZDA_TIME] - 1
            state[_FILLED] |= 1 << TIME
            state[_STAMP], state[_SLACK] = state[_ZDA_STAMP], state[_ZDA_SLACK]
        state[_ZDA_TIME] = 0

    def _note_date(self) -> None:
        """A sentence that joins no epoch still tells the date."""
        record = self._record
        if ~record[KNOWN] & (1 << TIME | 1 << DATE) == 0:
            self._calendar.note(record[DATE], record[TIME], False)

    def _read_date(self, kind: int) -> bool:
        date = self._record[DATE]
        if kind == _RMC:
            date = self._calendar.day_of(date // 100, date % 100)
        elif self._record[KNOWN] >> MONTH & 3 == 3:
            date = self._calendar.day_of(date * 100 + self._record[MONTH], self._record[YEAR])
        else:
            date = self._calendar.day_of(date // 10000, date % 10000)
        self._record[DATE] = date
        return date >= 0

    def _settle(self, where: int, kind: int) -> int:
        """Deal with a sentence that does not simply join the open epoch."""
        record = self._record
        if where == _ASK and not self._match_rmc(kind):
            where = _IGNORE if record[TIME] + 1 == self.state[_CLOSED_TIME] else _START
        if where == _START:
            self.close()
        elif where == _IGNORE:
            self._note_date()
        return where

    def _match_rmc(self, kind: int) -> bool:
        """Whether an RMC and another sentence are of one epoch, though their times differ."""
        rmc, other = self._record, self._values[TIME]
        if kind != _RMC:
            if not self.state[_SEEN] & 1 << _RMC:
                return False
            rmc, other = self._values, self._record[TIME]
        slack = 0 if other % 10 else 9  # an iTrax's RMC alone has a third decimal
        if not 0 <= rmc[TIME] - other <= slack:
            error = _ZONE_MS if self.state[RMC_AHEAD] else -_ZONE_MS
            if (rmc[TIME] - other + error) % _DAY_MS > slack:
                return False
            self.state[RMC_AHEAD] ^= 1
            _move_zone(rmc, error)
        self._values[TIME] = self._record[TIME] = rmc[TIME]
        self.state[_TIME] = rmc[TIME] + 1
        return True

    def close(self) -> None:
        state = self.state
        if state[_SEEN] & _POSITION_KINDS:
            if not state[_DELIVERED]:
                self._deliver()
            state[_DUE] = self._habits.learn(state[_SEEN])
            if self._date_wait:
                dated = state[_SEEN] & 1 << _RMC or self._decoder.fix.known & 1 << DATE
                self._date_wait = 0 if dated else self._date_wait - 1
        _empty(state)

    def end_of_input(self) -> None:
        self.close()
        self.state[_IN_STEP] = self.state[_ZDA_IN_STEP] = 0

    def _deliver(self) -> None:
        state, fix = self.state, self._decoder.fix
        if state[_DISPUTED] & (1 << KNOTS | 1 << HDOP):
            self._learn_who_leads(_VTG, KNOTS)
            self._learn_who_leads(_GSA, HDOP)
        if state[_ZDA_TIME]:
            self._borrow_zda_time()
        known = _publish(state, fix.slots, self._values)
        if known < 0:
            return
        fix.valid = known >> _VALUES == 1
        if state[_FLAGS] & _AT_ZERO and not known & _POSITION:
            self._count(ZERO_POSITIONS)
        fix.known, fix.flags = self._settle_date(fix, known), state[_FLAGS]
        fix.stamp_us, fix.slack_us = state[_STAMP], state[_SLACK]
        self._decoder.on_fix(fix)

    def _settle_date(self, fix: "Fix", known: int) -> int:
        """Correct the fix's date, carry one to it, or strike a power-on default. Return the slots known."""
        slots = fix.slots
        if not known & 1 << TIME:
            return known & ~(1 << DATE) if is_power_on_default(slots[DATE]) else known
        if known & 1 << DATE:
            day = self._calendar.note(slots[DATE], slots[TIME], fix.valid)
        else:
            day = self._calendar.carry(slots[TIME], fix.valid)
        slots[DATE] = day
        if day >= 0:
            return known | 1 << DATE
        return known & ~(1 << DATE | 1 << TIME) if day == NOT_SET else known

    def _learn_who_leads(self, kind: int, slot: int) -> None:
        """An untimed sentence that repeats the value of the epoch next door is on the wrong side."""
        state = self.state
        rival = self._values[_RIVALS + slot] if state[_DISPUTED] >> slot & 1 else -1
        if rival == self._decoder.fix.slots[slot] and state[_LEADERS] >> kind & 1:
            state[_LEADERS] = 0
        elif rival >= 0 and self._past_rivals[kind - _GSA] == self._values[slot]:
            state[_LEADERS] |= state[_TAIL] & 1 << kind
        self._past_rivals[kind - _GSA] = rival


def _move_zone(values: "array[int]", shift: int) -> None:
    time = values[TIME] + shift
    leap = values[TIME] >= _DAY_MS + _ZONE_MS  # only a leap second is past the day's end, and it stays there
    values[TIME] = time if leap else time % _DAY_MS
    values[DATE] += -1 if leap else time // _DAY_MS


@micropython.viper
def _place(state: ptr32, record: ptr32, kind: int) -> int:
    bit = 1 << kind
    repeated = state[_SEEN] & bit
    time = record[TIME] + 1 if record[KNOWN] & 1 << TIME else 0
    if time and state[_TIME]:
        change = state[_SENDERS + kind] ^ record[SENDER]
        if not repeated or change >> 16:  # a second talker repeats nothing
            return _ASK if time - state[_TIME] else _JOIN
        if time - state[_TIME]:
            return _START if time - state[_CLOSED_TIME] else _IGNORE
        return _START if change else _JOIN
    if time and not time - state[_CLOSED_TIME]:
        state[_LEADERS] = 0  # what seemed to lead was in mid-epoch
        return _IGNORE
    if kind <= _RMC:
        # With no times to compare, a change between fix and no fix is a new epoch too.
        if record[_VERDICT]:
            repeated |= state[_GOOD] if record[_VERDICT] & _VOID else state[_BAD]
    else:
        if repeated and not kind - _GSA:  # one per system, usually in a row
            repeated = (
                state[_GSA_TALKERS] >> (record[SENDER] >> 16 & 15) & 1 if state[_LAST_KIND] - _GSA else 0
            )
        if state[_TIME]:
            if not state[_LEADERS] & bit:
                return _IGNORE if repeated else _JOIN  # a repeat: its own epoch's timed sentences were lost
            if not state[_DUE] & _TIMED_KINDS & (-1 - (state[_SEEN] | bit)):
                return _START
    return _START if repeated else _JOIN


@micropython.viper
def _merge(state: ptr32, record: ptr32, values: ptr32, kind: int) -> int:
    """Add a sentence to the open epoch. Return whether that completes it."""
    bit = 1 << kind
    offered = record[KNOWN] & (1 << _VALUES) - 1
    flags = record[_VERDICT]
    talker = record[SENDER] >> 16
    rank = kind + kind + (1 if talker - _COMBINED else 0)
    if flags & _VOID and not flags & _UNMEASURED:
        offered &= -1 - _NEEDS_A_FIX
    if bit & _POSITION_KINDS and flags:
        state[_FLAGS] |= flags
        state[_BAD if flags & _VOID else _GOOD] |= bit
    elif not kind - _GSA:
        state[_GSAS] += 1
        state[_GSA_TALKERS] |= 1 << (talker & 15)
        if not record[DIMENSIONS] & 2:
            rank += 2  # a system with a fix speaks for all
    if not offered & 1 << TIME:
        state[_TAIL] |= bit
    else:
        if state[_TIME]:
            state[_LEADERS] &= -1 - state[_TAIL]  # those came in mid-epoch
        else:
            state[_TIME] = record[TIME] + 1
            state[_STAMP] = state[STAMP]
            state[_SLACK] = state[SLACK]
            if not state[_IN_STEP]:
                state[_LEADERS] = state[_SEEN] >> _GLL << _GLL  # GLL and the kinds after it may have no time
                state[_IN_STEP] = 1
        state[_TAIL] = 0
    state[_SEEN] |= bit
    state[_SENDERS + kind] = record[SENDER]
    state[_LAST_KIND] = kind
    taken = state[_FILLED]
    state[_FILLED] = taken | offered
    slot = 0
    while offered:
        if offered & 1:
            value = record[slot]
            wins = 1
            if taken >> slot & 1:
                wins = (rank - values[_RANKS + slot]) >> 8  # nonzero for a lower rank
                if value - values[slot]:
                    if slot == SATS and state[_SEEN] & 1 << _GNS:  # a u-blox caps GGA's count at 12
                        wins = 1 if value > values[slot] else 0
                    state[_DISPUTED] |= 1 << slot
                    values[_RIVALS + slot] = values[slot] if wins else value
            if wins:
                values[slot] = value
                values[_RANKS + slot] = rank
        offered >>= 1
        slot += 1
    due = state[_DUE]
    if not due or due & (-1 - state[_SEEN]) or state[_DELIVERED] or not state[_SEEN] & _POSITION_KINDS:
        return 0
    return 0 if due & 1 << _GSA and state[_GSAS] < state[_GSAS_DUE] else 1


@micropython.viper
def _publish(state: ptr32, fix: ptr32, values: ptr32) -> int:
    """Copy the values to the fix. Return the slots known, and a bit after them if it is valid; or -1."""
    state[_DELIVERED] = 1
    known = state[_FILLED]
    placed = known >> LAT & known >> LON & 1
    if not placed or not state[_FLAGS] & _UNMEASURED:
        # Of two talkers' sentences of one kind, one with a fix is enough.
        if placed and state[_GOOD] and not state[_BAD] & (-1 - state[_GOOD]):
            known |= 1 << _VALUES
        else:
            known &= -1 - _NEEDS_A_FIX
    moved = fix[TIME] - values[TIME] | fix[LAT] - values[LAT] | fix[LON] - values[LON]
    if not moved and known >> _VALUES & known >> TIME & fix[_VALUES]:
        return -1  # the same valid fix, sent again
    for slot in range(_VALUES):
        fix[slot] = values[slot]
    fix[_VALUES] = known >> _VALUES
    return known


@micropython.viper
def _empty(state: ptr32) -> int:
    if state[_SEEN] & _POSITION_KINDS:
        state[_CLOSED_TIME] = state[_TIME]
        state[SERIAL] = (state[SERIAL] + 1) & 0x3FFF
    if state[_GSAS]:
        state[_GSAS_DUE] = state[_GSAS]
    for word in range(_CLOSED_TIME):
        state[word] = 0
    return 0
