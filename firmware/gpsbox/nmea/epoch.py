"""Gathers sentences into epochs, and makes a fix of each. `Epoch.add` has the steps.

A timed sentence belongs to the epoch with its time. An untimed one (GSA, VTG) belongs to the open epoch,
unless its kind is known to lead. The guesses that this takes are in habits.py.
"""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr32, words
from gpsbox.nmea import calendar, habits

if TYPE_CHECKING:
    from gpsbox.nmea import Decoder

# Kinds of sentence: GGA, GNS, RMC, GLL, GST, GSA, VTG, FOM, ZDA. Where two give a value, the earlier wins.
_GNS = const(1)
_RMC = const(2)
_GLL = const(3)
_GSA = const(5)
_VTG = const(6)
_ZDA = const(8)
_POSITION_KINDS = const(0b1111)
_TIMED_KINDS = const(0b11111)

# Slots, as in fix.py.
_DIMENSIONS = const(0)
_HDOP = const(2)
_TIME = const(4)
_SATS = const(5)
_LAT = const(6)
_LON = const(7)
_KNOTS = const(8)
_GEOID = const(12)
DATE = const(13)  # as sent; from `Calendar.read_date` on, the day
_SLOT_COUNT = const(19)
_POSITION = const(1 << _LAT | 1 << _LON)
_NEEDS_A_FIX = const((2 << _GEOID) - (1 << _LAT))  # position, speed, course and heights

# After the open epoch's values come, for each, the rank of its sender and the last value that lost to it.
_RANKS = const(_SLOT_COUNT)
_RIVALS = const(2 * _SLOT_COUNT)

# What else a sentence's record holds.
_FLAGS = const(19)  # a set of status and mode letters
_KNOWN = const(30)  # a bit for each slot filled
_SENDER = const(31)  # the talker's two letters, then the checksum's
_TALKER_SHIFT = const(16)
_COMBINED = const(0x074E)  # the talker GN
_WHOLE_FIX = const(1 << _TIME | _POSITION | 1 << _FLAGS)

# Sets of letters.
_AUTONOMOUS = const(1 << 1)  # A
_NO_FIX = const(1 << 14)  # N
_VOID = const(_NO_FIX | 1 << 22)  # and V
_UNMEASURED = const(1 << 5 | 1 << 13 | 1 << 19)  # E, M, S
_AT_ZERO = const(1 << 27)  # no letter: the position given was 0, 0

# The state that viper shares. First the open epoch's, whose sets have a bit per kind of sentence.
_SEEN = const(0)
_GOOD = const(1)  # those that claim a fix
_BAD = const(2)  # and that deny one
_TAIL = const(3)  # untimed ones since the last timed one
_ALL_FLAGS = const(4)
_FILLED = const(5)  # a bit per slot
_DISPUTED = const(6)  # slots for which two sentences gave different values
_GSAS = const(7)
_GSA_TALKERS = const(8)
_DELIVERED = const(9)
_OPEN_TIME = const(10)  # plus 1, so that 0 is none
_EPOCH_WORDS = const(11)
# What outlasts it.
_CLOSED_TIME = const(11)  # the last epoch's, plus 1
_LAST_KIND = const(12)
_DUE = const(13)
_STAMP = const(14)  # of the bytes in hand
_SLACK = const(15)
_FIRST_STAMP = const(16)  # those two, at the epoch's first timed sentence
_FIRST_SLACK = const(17)
_SENDERS = const(18)  # per kind

# Where a sentence goes.
_JOIN = const(0)
_START = const(1)
_IGNORE = const(2)
_UNSURE = const(3)

_LAST_MS = const(86400999)  # of a day with a leap second
_DATE_WAIT_EPOCHS = const(100)  # for which a first RMC may follow any other sentence of its epoch
_NUMBER_MASK = const(0x3FFF)
_COUNTER_MASK = const(0x3FFFFFFF)
_ZEROS = words(_EPOCH_WORDS)


class Epoch:
    def __init__(self, decoder: "Decoder", record: ptr32, not_before: int, eager: bool) -> None:
        self.number = 0
        self.zero_positions = self.echoes = 0  # counts
        self._echoes = habits.Echoes()
        self._decoder = decoder
        self._record = record
        self._eager = eager
        self._state = words(_SENDERS + _ZDA)
        self._values = words(3 * _SLOT_COUNT)
        self._gsas_due = 0
        self._date_wait = _DATE_WAIT_EPOCHS
        self._calendar = calendar.Calendar(not_before)
        self._schedule = habits.Schedule()
        self._leaders = habits.Leaders()
        self._zda = habits.Zda()

    def stamp(self, ticks: int, slack: int) -> None:
        """Tag the bytes that follow. A fix has the tags of its first timed sentence."""
        self._state[_STAMP] = ticks
        self._state[_SLACK] = slack

    def add(self, kind: int) -> bool:
        """Take in the record's sentence. Return False, with nothing changed, if it is impossible."""
        state, record = self._state, self._record
        if record[_KNOWN] & 1 << DATE and not self._calendar.read_date(record, kind == _RMC):
            return False
        if self._decoder.rmc_ahead:
            where = _UNSURE
        else:
            where = _place_at_a_glance(state, record, kind, self._leaders.kinds)
        if where == _START and self._echoes.is_routine(record, kind, record[_TIME]):
            self.close()
        elif where != _JOIN:
            if record[_KNOWN] & 1 << _TIME:
                if kind == _RMC and self._decoder.rmc_ahead:
                    habits.move_zone(record, True)
                if record[_TIME] > _LAST_MS:
                    return False
            if not self._admit(state, record, kind):
                return True
        if _merge(state, record, self._values, kind) and self._is_ready(state):
            self._deliver(state)
        return True

    def close(self) -> None:
        """Deliver the open epoch, if it has not been, learn from it, and open an empty one."""
        state = self._state
        seen = state[_SEEN]
        if seen & _POSITION_KINDS:
            if not state[_DELIVERED]:
                self._deliver(state)
            if seen != self._schedule.steady:
                state[_DUE] = self._schedule.learn(seen)
            if self._date_wait:
                dated = seen & 1 << _RMC or self._decoder.fix.known & 1 << DATE
                self._date_wait = 0 if dated else self._date_wait - 1
            state[_CLOSED_TIME] = state[_OPEN_TIME]
            self.number = (self.number + 1) & _NUMBER_MASK
        if seen & 1 << _GSA:
            self._gsas_due = state[_GSAS]
        _copy(state, _ZEROS, _EPOCH_WORDS)

    def end_of_input(self) -> None:
        self.close()
        self._leaders.learned = self._zda.learned = False

    # Where a sentence goes.

    def _admit(self, state: ptr32, record: ptr32, kind: int) -> bool:
        """All the rules, for what is not placed at a glance. Return whether it joins the epoch now open."""
        if kind == _ZDA:
            self._take_zda(state, record)
            return False
        flags = _read_flags(record, kind) if kind != _GSA else 0
        time = record[_TIME] if record[_KNOWN] & 1 << _TIME else -1
        if kind < _GSA and self._is_echo(kind, time):
            return False
        if time >= 0 and state[_OPEN_TIME]:
            where = self._place_by_time(kind, time)
        elif time >= 0 and time + 1 == state[_CLOSED_TIME]:
            self._leaders.kinds = 0  # what seemed to lead was in mid-epoch
            where = _IGNORE
        else:
            where = self._place_by_order(kind, flags)
        if where == _IGNORE:
            self._note_date(record)
            return False
        if where == _START:
            self.close()
        if flags & _VOID and not flags & _UNMEASURED:
            record[_KNOWN] &= ~_NEEDS_A_FIX
        self._note_order(kind, time)
        return True

    def _is_echo(self, kind: int, time: int) -> bool:
        """Also clears the way for a sentence that breaks with the past."""
        record = self._record
        if time < 0:
            if not record[_KNOWN] & 1 << _LAT:
                return False  # it says nothing that could be late
        elif self._state[_GOOD] and time + 1 == self._state[_OPEN_TIME]:
            return False  # it is part of the open fix
        has_fix = record[_KNOWN] & 1 << _LAT != 0 and not record[_FLAGS] & _VOID
        if self._echoes.is_routine(record, kind, time if has_fix else -1):
            return False
        news = self._echoes.judge(time, has_fix)
        if news == habits.ECHO:
            self.echoes = (self.echoes + 1) & _COUNTER_MASK
            return True
        if news == habits.BREAK:
            self.close()
            self._state[_CLOSED_TIME] = 0
        return False

    def _place_by_time(self, kind: int, time: int) -> int:
        state = self._state
        change = state[_SENDERS + kind] ^ self._record[_SENDER]
        repeated = state[_SEEN] & 1 << kind and not change >> _TALKER_SHIFT  # a second talker repeats nothing
        if time + 1 == state[_OPEN_TIME]:
            return _START if repeated and change else _JOIN
        if not repeated and self._match_rmc(state, self._record, kind):
            return _JOIN
        return _IGNORE if time + 1 == state[_CLOSED_TIME] else _START

    def _match_rmc(self, state: ptr32, record: ptr32, kind: int) -> bool:
        """Whether an RMC and another sentence are of one epoch, though their times differ."""
        if kind == _RMC:
            rmc, other_time = record, self._values[_TIME]
        elif state[_SEEN] & 1 << _RMC:
            rmc, other_time = self._values, record[_TIME]
        else:
            return False
        if not habits.is_same_time(rmc[_TIME], other_time):
            if not habits.is_a_zone_apart(rmc[_TIME], other_time, not self._decoder.rmc_ahead):
                return False
            self._decoder.rmc_ahead = not self._decoder.rmc_ahead
            habits.move_zone(rmc, self._decoder.rmc_ahead)
        self._values[_TIME] = record[_TIME] = rmc[_TIME]
        state[_OPEN_TIME] = rmc[_TIME] + 1
        return True

    def _place_by_order(self, kind: int, flags: int) -> int:
        """With no two times to compare, a kind that comes again starts an epoch."""
        state = self._state
        bit = 1 << kind
        repeated = state[_SEEN] & bit
        if kind <= _RMC:
            if flags:  # so does a change between fix and no fix
                repeated |= state[_GOOD if flags & _VOID else _BAD]
        else:
            if repeated and kind == _GSA:  # there is one per system, usually in a row
                repeated = state[_LAST_KIND] != _GSA and state[_GSA_TALKERS] & _talker_bit(self._record)
            if state[_OPEN_TIME]:
                if not self._leaders.kinds & bit:
                    return _IGNORE if repeated else _JOIN  # a repeat: its own timed sentences were lost
                if not state[_DUE] & _TIMED_KINDS & ~(state[_SEEN] | bit):
                    return _START
        return _START if repeated else _JOIN

    def _note_order(self, kind: int, time: int) -> None:
        state = self._state
        if time < 0:
            state[_TAIL] |= 1 << kind
        elif state[_OPEN_TIME]:
            self._leaders.kinds &= ~state[_TAIL]  # those came in mid-epoch
        else:
            self._leaders.note_first_time(state[_SEEN])
        if kind == _GSA:
            state[_GSAS] += 1
            state[_GSA_TALKERS] |= _talker_bit(self._record)

    def _take_zda(self, state: ptr32, record: ptr32) -> None:
        """It joins no epoch, but lends its time to one that has none."""
        zda = self._zda
        if not record[_KNOWN] & 1 << _TIME:
            return
        if not state[_OPEN_TIME]:
            if zda.starts_an_epoch(state[_SEEN] & _POSITION_KINDS != 0):
                self.close()
            zda.time = record[_TIME]
            zda.stamp_us = state[_STAMP]
            zda.slack_us = state[_SLACK]
        self._note_date(record)
        if zda.trails and zda.time >= 0:
            self.close()
            zda.time = -1  # if its position was lost, the next one must not have it

    def _note_date(self, record: ptr32) -> None:
        """A sentence that joins no epoch still tells the date."""
        if record[_KNOWN] & 1 << _TIME and record[_KNOWN] & 1 << DATE:
            self._calendar.note(record[DATE], record[_TIME], False)

    # The fix.

    def _is_ready(self, state: ptr32) -> bool:
        """Whether an epoch that has all the kinds that are due need wait for nothing else."""
        if not self._eager or self._date_wait or (self._zda.trails and not state[_OPEN_TIME]):
            return False
        return not state[_DUE] & 1 << _GSA or state[_GSAS] >= self._gsas_due

    def _deliver(self, state: ptr32) -> None:
        fix = self._decoder.fix
        state[_DELIVERED] = 1
        if state[_DISPUTED] & (1 << _KNOTS | 1 << _HDOP):
            self._learn_who_leads(state, _VTG, _KNOTS)
            self._learn_who_leads(state, _GSA, _HDOP)
        if self._zda.time >= 0:
            self._borrow_zda_time(state)
        known, flags = state[_FILLED], state[_ALL_FLAGS]
        valid = known & _POSITION == _POSITION and not flags & _UNMEASURED
        if not state[_GOOD] or state[_BAD] & ~state[_GOOD]:  # of two talkers' GGAs, one with a fix will do
            valid = False
        if valid:
            if (
                fix.slots[_TIME] == self._values[_TIME]
                and known & 1 << _TIME
                and fix.valid
                and not _has_moved(fix.slots, self._values)
            ):
                return  # the same fix, sent again
        elif known & _POSITION != _POSITION or not flags & _UNMEASURED:  # an estimate keeps its position
            known &= ~_NEEDS_A_FIX
            if flags & _AT_ZERO:
                self.zero_positions = (self.zero_positions + 1) & _COUNTER_MASK
        _copy(fix.slots, self._values, _SLOT_COUNT)
        fix.valid = valid
        fix.flags = flags
        fix.stamp_us = state[_FIRST_STAMP]
        fix.slack_us = state[_FIRST_SLACK]
        fix.known = self._calendar.settle_date(fix.slots, known, valid)
        self._decoder.on_fix(fix)

    def _learn_who_leads(self, state: ptr32, kind: int, slot: int) -> None:
        rival = self._values[_RIVALS + slot] if state[_DISPUTED] & 1 << slot else -1
        self._leaders.compare(kind, rival, self._values[slot], self._decoder.fix.slots[slot], state[_TAIL])

    def _borrow_zda_time(self, state: ptr32) -> None:
        zda = self._zda
        if not state[_OPEN_TIME]:
            self._values[_TIME] = zda.time
            state[_FILLED] |= 1 << _TIME
            state[_FIRST_STAMP] = zda.stamp_us
            state[_FIRST_SLACK] = zda.slack_us
        zda.time = -1


def _read_flags(record: ptr32, kind: int) -> int:
    """Add to the record's status and mode letters those that it implies, and return them."""
    known = record[_KNOWN]
    flags = record[_FLAGS] if known & 1 << _FLAGS else 0
    if kind == _GLL and not flags:  # an old one has no status
        flags = _AUTONOMOUS
    if kind == _GNS and flags != _NO_FIX:
        flags &= ~_NO_FIX  # one system with a fix is enough
    if known & _POSITION == _POSITION and not _has_moved(record, _ZEROS):
        # That is what a receiver sends for want of a position, even while it claims a fix.
        record[_KNOWN] = known & ~_NEEDS_A_FIX
        if not flags & _VOID:
            flags |= _AT_ZERO
    record[_FLAGS] = flags
    return flags


def _talker_bit(record: ptr32) -> int:
    return 1 << (record[_SENDER] >> _TALKER_SHIFT & 15)


# What runs for every sentence. Viper tests `a ^ b` faster, and in less code, than `a != b`.


@micropython.viper
def _place_at_a_glance(state: ptr32, record: ptr32, kind: int, leaders: int) -> int:
    """A short cut past `_admit`, for a good fix that is new to the open epoch, or is its sender's next."""
    if ~record[_KNOWN] & _WHOLE_FIX or record[_FLAGS] & _VOID or not record[_LAT]:
        return _UNSURE
    time = record[_TIME] + 1
    if not state[_SEEN] & 1 << kind:
        if time == state[_OPEN_TIME] and state[_GOOD] and not state[_TAIL] & leaders:
            return _JOIN
    elif state[_OPEN_TIME] and state[_OPEN_TIME] ^ time and time < _LAST_MS:
        another_talker = (state[_SENDERS + kind] ^ record[_SENDER]) >> _TALKER_SHIFT
        if not another_talker and time ^ state[_CLOSED_TIME]:
            return _START
    return _UNSURE


@micropython.viper
def _merge(state: ptr32, record: ptr32, values: ptr32, kind: int) -> int:
    """Add a sentence to the open epoch. Return whether that brings the last of the kinds that are due."""
    bit = 1 << kind
    if bit & _POSITION_KINDS and record[_FLAGS]:
        state[_ALL_FLAGS] |= record[_FLAGS]
        state[_BAD if record[_FLAGS] & _VOID else _GOOD] |= bit
    if record[_KNOWN] & 1 << _TIME:
        state[_TAIL] = 0
        if not state[_OPEN_TIME]:
            state[_OPEN_TIME] = record[_TIME] + 1
            state[_FIRST_STAMP] = state[_STAMP]
            state[_FIRST_SLACK] = state[_SLACK]
    state[_SEEN] |= bit
    state[_SENDERS + kind] = record[_SENDER]
    state[_LAST_KIND] = kind

    rank = kind + kind  # the lower wins
    if record[_SENDER] >> _TALKER_SHIFT ^ _COMBINED:
        rank += 1
    if bit & 1 << _GSA and not record[_DIMENSIONS] & 2:
        rank += 2  # a system with a fix speaks for all
    offered = record[_KNOWN] & (1 << _SLOT_COUNT) - 1
    taken = state[_FILLED]
    state[_FILLED] = taken | offered
    slot = 0
    while offered >> slot:
        if offered >> slot & 1:
            value = record[slot]
            wins = True
            if taken >> slot & 1:
                wins = rank < values[_RANKS + slot]
                if value ^ values[slot]:
                    if state[_SEEN] & 1 << _GNS and slot == _SATS:  # a u-blox caps GGA's count at 12
                        wins = value > values[slot]
                    state[_DISPUTED] |= 1 << slot
                    values[_RIVALS + slot] = values[slot] if wins else value
            if wins:
                values[slot] = value
                values[_RANKS + slot] = rank
        slot += 1
    if state[_DELIVERED] or not state[_DUE] or state[_DUE] & ~state[_SEEN]:
        return 0
    return state[_SEEN] & _POSITION_KINDS


@micropython.viper
def _has_moved(old: ptr32, new: ptr32) -> int:
    """In bytecode, reading a longitude beyond 107 degrees would allocate."""
    return 1 if old[_LAT] ^ new[_LAT] | old[_LON] ^ new[_LON] else 0


@micropython.viper
def _copy(target: ptr32, source: ptr32, count: int) -> int:
    while count:
        count -= 1
        target[count] = source[count]
    return 0
