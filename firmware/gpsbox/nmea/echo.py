"""Tells the receiver's sentences from an instrument's late copies of them, on a line that both share.

The leader is the sender that first gave the newest time with a fix. Only the leader may step back; a time
just past from anyone else is an echo. So when the receiver stops, an instrument leads as soon as it has
something new to say. A sender is known by its talker, its kind of sentence and its precision.
"""

from gpsbox.compat import const, micropython, ptr8, ptr32, words

# What a sentence is.
FRESH = const(0)
ECHO = const(1)
BREAK = const(2)  # fresh, and no part of the open epoch or the one before

# The state.
_NEWEST = const(0)  # the leader's time
_LEADER = const(1)
_TIME_BEFORE = const(2)  # the newest, before the last sentence that was not routine
_PAST = const(3)  # a later time has come, without a fix
_BYSTANDERS = const(4)  # sentences dropped for want of a time or a fix, since the newest
_WATCH = const(5)  # epochs for which to remember the last jump in time, or the last twin
_SENDER = const(6)  # of the sentence in hand
_SIZE = const(7)

# A sender, from the top: the talker's two letters, the kind, and the column where the latitude ends.
_TALKER = const(16)
_KIND = const(8)

_DAY_MS = const(86400000)
_LONGEST_LAG_MS = const(60000)
_RECEIVERS_LAG_MS = const(30000)  # for a talker that starts with G, which may be the receiver after a restart
_SAME_MS = const(9)  # an iTrax's RMC alone has a third decimal
_PATIENCE = const(3)  # sentences
_WATCH_EPOCHS = const(60)
_FIRST_FIELD = const(7)
_G = const(7)  # as a sender has it
_NORTH = const(78)
_SOUTH = const(83)
_STAR = const(42)


def _since(time: int, earlier: int) -> int:
    """The ms from one time of day to another, the short way round."""
    step = time - earlier
    if step > _DAY_MS // 2:
        return step - _DAY_MS - (1000 if time >= _DAY_MS else 0)
    if step < -_DAY_MS // 2:
        return step + _DAY_MS + (1000 if earlier >= _DAY_MS else 0)  # out of a leap second
    return step


def _kind_bit(sender: int) -> int:
    return 1 << (sender >> _KIND & 255)


class Echoes:
    def __init__(self) -> None:
        self.state = words(_SIZE)
        self._echoer = 0  # the talker that last echoed
        self._turns = 0  # a bit for each kind of sentence in which the leading talker has led
        self._left = -1  # the time from which the leader last jumped
        self._twin = False  # an instrument's sentences look just like the leader's

    def judge(self, time: int, has_fix: int) -> int:
        """What a sentence is, after `is_routine` has said no. `time` is -1 for a position without one."""
        state = self.state
        if not state[_WATCH]:
            self._left, self._twin = -1, False
        if not state[_LEADER]:
            return self._lead(time) if has_fix and time >= 0 else FRESH
        if time < 0:
            return self._judge_bystander()
        step = _since(time, state[_NEWEST])
        if -_SAME_MS <= step <= _SAME_MS and not state[_PAST]:
            return FRESH
        late = -self._longest_lag() <= step <= _SAME_MS
        if self._is_echo(has_fix) if late else self._is_from_before_the_jump(time):
            self._echoer = state[_SENDER] >> _TALKER
            return ECHO
        if has_fix or late:
            return self._follow(time, step)
        state[_PAST] = 1
        return self._judge_bystander() if self._echoer == state[_LEADER] >> _TALKER else FRESH

    def _longest_lag(self) -> int:
        talker = self.state[_SENDER] >> _TALKER
        return _RECEIVERS_LAG_MS if talker >> 8 == _G and talker != self._echoer else _LONGEST_LAG_MS

    def _is_leader(self, has_fix: int) -> bool:
        """A Humminbird sends one sentence a second, so its kinds lead in turn."""
        sender = self.state[_SENDER]
        difference = sender ^ self.state[_LEADER]
        if difference >> _TALKER:
            return False
        if difference >> _KIND:
            return self._turns & _kind_bit(sender) != 0
        return not difference or not has_fix  # without a position, it has no precision

    def _is_echo(self, has_fix: int) -> bool:
        """Whether a time just past is an echo, and not the leader stepping back."""
        if not self._is_leader(has_fix):
            return True
        if self._twin:
            self.state[_WATCH] = _WATCH_EPOCHS
        return self._twin

    def _is_from_before_the_jump(self, time: int) -> bool:
        """When the receiver's time jumps, its echo goes on with the old times for a while."""
        state = self.state
        if self._left < 0 or state[_SENDER] == state[_LEADER] or state[_SENDER] >> _TALKER != self._echoer:
            return False
        return 0 <= _since(self._left, time) <= _LONGEST_LAG_MS

    def _judge_bystander(self) -> int:
        """Another talker that lacks a time or a fix is dropped, until the leader seems to have stopped."""
        state = self.state
        if not (state[_SENDER] ^ state[_LEADER]) >> _TALKER:
            return FRESH
        state[_BYSTANDERS] += 1
        if state[_BYSTANDERS] <= _PATIENCE:
            return ECHO
        state[_LEADER] = 0
        return BREAK

    def _follow(self, time: int, step: int) -> int:
        """Make the sender the leader, and keep track of jumps in time."""
        state = self.state
        if (state[_SENDER] ^ state[_LEADER]) >> _TALKER:
            self._turns = 0
        else:
            self._turns |= _kind_bit(state[_SENDER])
        if self._has_bounced_back(time):
            self._twin = True
        if not 0 <= step < _LONGEST_LAG_MS:
            self._left = state[_NEWEST]
            state[_WATCH] = _WATCH_EPOCHS
        elif state[_WATCH]:
            state[_WATCH] -= 1
        self._lead(time)
        return BREAK if -_LONGEST_LAG_MS <= step < 0 else FRESH

    def _has_bounced_back(self, time: int) -> bool:
        """A step back that is undone at once was the first echo of a twin."""
        state = self.state
        if self._left != state[_TIME_BEFORE] or not 0 < _since(self._left, state[_NEWEST]) <= _LONGEST_LAG_MS:
            return False
        return _since(time, self._left) > 0 or (time == self._left and state[_SENDER] != state[_LEADER])

    def _lead(self, time: int) -> int:
        state = self.state
        state[_TIME_BEFORE], state[_NEWEST] = state[_NEWEST], time
        state[_LEADER] = state[_SENDER]
        state[_PAST] = state[_BYSTANDERS] = 0
        return FRESH


@micropython.viper
def is_routine(state: ptr32, line: ptr8, kind: int, fix_time: int) -> int:
    """Note the line's sender, and follow the leader if it simply moves on. Without a fix, the time is -1."""
    at = _FIRST_FIELD  # where the latitude ends tells how many decimals it and the time have
    while line[at] - _NORTH and line[at] - _SOUTH and line[at] - _STAR:
        at += 1
    sender = ((line[1] & 63) << 8 | line[2]) << _TALKER | kind << _KIND | at
    state[_SENDER] = sender
    step = fix_time - state[_NEWEST]
    watch = state[_WATCH]
    if sender != state[_LEADER] or watch == _WATCH_EPOCHS or step <= _SAME_MS or step >= _LONGEST_LAG_MS:
        return 0
    if watch:
        state[_WATCH] = watch - 1
    state[_NEWEST] = fix_time
    state[_PAST] = state[_BYSTANDERS] = 0
    return 1
