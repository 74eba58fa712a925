"""The guesses about a receiver's habits, one at a time. Sets of sentences have a bit for each kind."""

from gpsbox.compat import const, ptr32

# As in epoch.py.
_GLL = const(3)
_GSA = const(5)
_KINDS = const(8)
_TIME = const(4)
_DATE = const(13)

_PATIENCE = const(3)  # epochs to wait for a sentence that has stopped coming
_FORGOTTEN = const(255)  # epochs
_DAY_MS = const(86400000)
_ZONE_MS = const(28800000)

# What a sentence is.
_FRESH = const(0)
ECHO = const(1)
BREAK = const(2)  # fresh, and no part of the open epoch or the one before

# In a record.
_LAT_COLUMN = const(26)  # where the latitude ends tells how many decimals it and the time have
_SENDER = const(31)

# A sender, from the top: the talker's two letters, the kind, and the latitude's column.
_TALKER = const(16)
_KIND = const(8)
_G = const(7)  # as a talker has it

_LONGEST_LAG_MS = const(60000)
_RECEIVERS_LAG_MS = const(30000)  # for a talker that starts with G, which may be the receiver after a restart
_SAME_MS = const(9)  # an iTrax's RMC alone has a third decimal
_MOST_BYSTANDERS = const(3)  # sentences
_WATCH_EPOCHS = const(60)


class Schedule:
    """Which kinds of sentence are due in an epoch."""

    def __init__(self) -> None:
        # The kinds that come in every epoch, if no others come; then there is nothing to learn.
        self.steady = -1
        self._ages = bytearray(_KINDS)  # epochs since it came
        self._gaps = bytearray(_KINDS)  # between its last two comings
        self._periods = bytearray(_KINDS)  # 0 for a kind that does not come

    def learn(self, seen: int) -> int:
        """From the kinds that an epoch held, to those that the next should hold."""
        due = 0
        self.steady = seen
        for kind in range(_KINDS):
            came = seen >> kind & 1
            if (came or self._periods[kind]) and self._is_due(kind, came):
                due |= 1 << kind
        return due

    def _is_due(self, kind: int, came: int) -> bool:
        """A kind's period is the lesser of its last two gaps, so that one lost sentence teaches nothing."""
        period, age = self._periods[kind], self._ages[kind] + 1
        if not came or age > 1 or self._gaps[kind] != 1 or not period:
            self.steady = -1
        if came:
            gap = age if period else _FORGOTTEN
            period = min(gap, self._gaps[kind]) if period else 1
            self._gaps[kind] = gap
            age = 0
        elif age == _FORGOTTEN:
            period = age = 0
        self._periods[kind] = period
        self._ages[kind] = age
        return 0 < period <= age + 1 < period + _PATIENCE


class Leaders:
    """Which kinds of untimed sentence lead: they come before the timed sentences of their epoch."""

    def __init__(self) -> None:
        self.kinds = 0
        self.learned = False  # since the start of input
        self._rivals = [-1, -1]  # the last epoch's, for GSA and VTG

    def note_first_time(self, seen: int) -> None:
        """Input is taken to start with an epoch, so what comes before its first time leads."""
        if not self.learned:
            self.learned = True
            self.kinds = seen >> _GLL << _GLL  # GLL and the kinds after it may have no time

    def compare(self, kind: int, rival: int, value: int, last_value: int, tail: int) -> None:
        """An untimed sentence that repeats the value of the epoch next door is on the wrong side.

        `rival` lost to this epoch's `value`, or is -1. `tail` came after the epoch's last timed sentence.
        """
        if rival == last_value and self.kinds & 1 << kind:
            self.kinds = 0
        elif rival >= 0 and self._rivals[kind - _GSA] == value:
            self.kinds |= tail & 1 << kind
        self._rivals[kind - _GSA] = rival


class Zda:
    """ZDA has the time of sending, not of the fix, so that is kept only for an epoch that has no other."""

    def __init__(self) -> None:
        self.time = -1
        self.stamp_us = self.slack_us = 0
        self.trails = False  # it comes after the position that it belongs to
        self.learned = False  # since the start of input

    def starts_an_epoch(self, after_a_position: bool) -> bool:
        """The first ZDA of the input shows whether they start their epochs or end them."""
        if not self.learned:
            self.learned = True
            self.trails = after_a_position
        return after_a_position and not self.trails


def is_same_time(rmc_time: int, other_time: int) -> bool:
    """An iTrax's RMC alone has a third decimal."""
    return 0 <= rmc_time - other_time <= (0 if other_time % 10 else 9)


def is_a_zone_apart(rmc_time: int, other_time: int, to_utc: bool) -> bool:
    """A Cirocomm's RMC is in UTC+8. Whether `move_zone` would make the times agree."""
    step = rmc_time - other_time + (-_ZONE_MS if to_utc else _ZONE_MS)
    return is_same_time(other_time + step % _DAY_MS, other_time)


def move_zone(values: ptr32, to_utc: bool) -> None:
    """Move an RMC's time and day from UTC+8 to UTC, or back."""
    time = values[_TIME] + (-_ZONE_MS if to_utc else _ZONE_MS)
    leap = values[_TIME] >= _DAY_MS + _ZONE_MS  # only a leap second is past the day's end, and it stays there
    values[_TIME] = time if leap else time % _DAY_MS
    values[_DATE] += -1 if leap else time // _DAY_MS


def _since(time: int, earlier: int) -> int:
    """The ms from one time of day to another, the short way round."""
    step = time - earlier
    if step > _DAY_MS // 2:
        return step - _DAY_MS - (1000 if time >= _DAY_MS else 0)
    if step < -_DAY_MS // 2:
        return step + _DAY_MS + (1000 if earlier >= _DAY_MS else 0)  # out of a leap second
    return step


class Echoes:
    """Tells the receiver's sentences from an instrument's late copies of them, on a line that both share.

    The leader is the sender that first gave the newest time with a fix. Only the leader may step back; a time
    just past from anyone else is an echo. So when the receiver stops, an instrument leads as soon as it has
    something new to say. A sender is known by its talker, its kind of sentence and its precision.
    """

    def __init__(self) -> None:
        self._sender = 0  # of the sentence in hand
        self._leader = 0
        self._newest = 0  # the leader's time
        self._before = 0  # the newest, before the last sentence that was not routine
        self._past = False  # a later time has come, without a fix
        self._bystanders = 0  # sentences dropped for want of a time or a fix, since the newest
        self._turns = 0  # a bit for each kind of sentence in which the leading talker has led
        self._echoer = 0  # the talker that last echoed
        self._watch = 0  # epochs for which to remember these two:
        self._left = -1  # the time from which the leader last jumped
        self._twin = False  # an instrument's sentences look just like the leader's

    def is_routine(self, record: ptr32, kind: int, fix_time: int) -> bool:
        """Note the sender, and follow the leader if it simply moves on. Without a fix, the time is -1."""
        self._sender = sender = record[_SENDER] & -1 << _TALKER | kind << _KIND | record[_LAT_COLUMN]
        if sender != self._leader or not _SAME_MS < fix_time - self._newest < _LONGEST_LAG_MS:
            return False
        if self._watch:
            if self._watch == _WATCH_EPOCHS:
                return False
            self._watch -= 1
        self._newest = fix_time
        self._past = False
        self._bystanders = 0
        return True

    def judge(self, time: int, has_fix: bool) -> int:
        """What a sentence is, after `is_routine` has said no. `time` is -1 for a position without one."""
        if not self._watch:
            self._left = -1
            self._twin = False
        if not self._leader:
            if has_fix and time >= 0:
                self._lead(time)
            return _FRESH
        if time < 0:
            return self._judge_bystander()
        step = _since(time, self._newest)
        if abs(step) <= _SAME_MS and not self._past:
            return _FRESH
        talker = self._sender >> _TALKER
        may_be_the_receiver = talker >> 8 == _G and talker != self._echoer
        late = -(_RECEIVERS_LAG_MS if may_be_the_receiver else _LONGEST_LAG_MS) <= step <= _SAME_MS
        if self._is_echo(has_fix) if late else self._is_from_before_the_jump(time):
            self._echoer = talker
            return ECHO
        if has_fix or late:
            return self._follow(time, step)
        self._past = True
        return self._judge_bystander() if self._echoer == self._leader >> _TALKER else _FRESH

    def _is_leader(self, has_fix: bool) -> bool:
        """A Humminbird sends one sentence a second, so its kinds lead in turn."""
        difference = self._sender ^ self._leader
        if difference >> _TALKER:
            return False
        if difference >> _KIND:
            return self._turns >> (self._sender >> _KIND & 255) & 1 == 1
        return not difference or not has_fix  # without a position, it has no precision

    def _is_echo(self, has_fix: bool) -> bool:
        """Whether a time just past is an echo, and not the leader stepping back."""
        if not self._is_leader(has_fix):
            return True
        if self._twin:
            self._watch = _WATCH_EPOCHS
        return self._twin

    def _is_from_before_the_jump(self, time: int) -> bool:
        """When the receiver's time jumps, its echo goes on with the old times for a while."""
        if self._left < 0 or self._sender == self._leader or self._sender >> _TALKER != self._echoer:
            return False
        return 0 <= _since(self._left, time) <= _LONGEST_LAG_MS

    def _judge_bystander(self) -> int:
        """Another talker that lacks a time or a fix is dropped, until the leader seems to have stopped."""
        if self._sender >> _TALKER == self._leader >> _TALKER:
            return _FRESH
        self._bystanders += 1
        if self._bystanders <= _MOST_BYSTANDERS:
            return ECHO
        self._leader = 0
        return BREAK

    def _follow(self, time: int, step: int) -> int:
        """Make the sender the leader, and keep track of jumps in time."""
        if self._sender >> _TALKER == self._leader >> _TALKER:
            self._turns |= 1 << (self._sender >> _KIND & 255)
        else:
            self._turns = 0
        if self._has_bounced_back(time):
            self._twin = True
        if not 0 <= step < _LONGEST_LAG_MS:
            self._left = self._newest
            self._watch = _WATCH_EPOCHS
        elif self._watch:
            self._watch -= 1
        self._lead(time)
        return BREAK if -_LONGEST_LAG_MS <= step < 0 else _FRESH

    def _has_bounced_back(self, time: int) -> bool:
        """A step back that is undone at once was the first echo of a twin."""
        if self._left != self._before or not 0 < _since(self._left, self._newest) <= _LONGEST_LAG_MS:
            return False
        return _since(time, self._left) > 0 or (time == self._left and self._sender != self._leader)

    def _lead(self, time: int) -> None:
        self._before = self._newest
        self._newest = time
        self._leader = self._sender
        self._past = False
        self._bystanders = 0
