"""Names the seconds from the sentences.

Each sentence gives an offset: its time, less the count of seconds at which it came, in ms. It is never early,
so the highest of a run of them is the best. With pulses, the true offset is the next whole second above.

A slow receiver must give as many sentences as one at 1 Hz, so the length of a run is counted in beats:
seconds, or the intervals between its fixes.
"""

from gpsbox.compat import const

_AGREE_BEATS = const(3)  # from a run's first sentence to its last
_STEP_BEATS = const(5)  # the same, to overrule the clock
_LONGEST_RUN_BEATS = const(16)
_QUIET_S = const(10)  # after such a silence the receiver may have restarted
_STALE_S = const(300)  # a coarse time lasts this long without sentences
_EDGE_MS = const(5)  # a sentence this near a pulse could be on either side of it
_SPREAD_MS = const(900)  # sentences that agree come no further apart
_FALL_PER_BEAT = const(25)  # they must agree a beat longer for each so many ms that their delay has fallen,
_UNEVEN_BEATS = const(10)  # up to this
_RISE_MS = const(3)  # this far above the run's mean, beyond its greatest fall, a delay may be a growing queue
_JUMP_MS = const(100)  # a step is whole seconds to within this, beyond the delays' own spread
_UNREST = const(4)  # beats of further agreement for each broken run but the first
_MOST_UNREST = const(30)
_MOST_DISPUTE_S = const(60)  # a bound can hold no more
_WARY_BEATS = const(60)  # of doubt, once the delays have scattered across a pulse
_DRIFT_S_PER_MS = const(10)  # a coarse time allows for a crystal that is 100 ppm fast
_MOST_DRIFT_MS = const(5)  # at once, for each second of a beat

# Sentences that are a second late look like a step back. So many runs at 1 Hz must say it, after:
_CLEAN_JUMP = const(1)
_ODD_JUMP = const(300)
_NO_JUMP = const(0x3FFFFFFF)


class Run:
    """Sentences in a row whose offsets agree with each other, though perhaps not with the clock."""

    def __init__(self) -> None:
        self.votes = 0  # its sentences; with 0, the next one starts a new run
        self.since = 0  # the count at the first
        self.best = self.worst = 0  # the highest offset, and the lowest
        self.fall = 0  # the most by which the delay has fallen from one sentence to the next
        self.unrest = 0  # in beats: it grows when a run is broken, and fades with time
        self._sum = 0  # of each offset's distance from the best

    def add(self, said: int, count: int, beats: int, pulsed: bool) -> None:
        """The run has lasted `beats`. With pulses, its sentences must all follow the same one."""
        best = max(said, self.best)
        worst = min(said, self.worst)
        broken = best // 1000 != worst // 1000 if pulsed else best - worst > _SPREAD_MS
        if self.votes and broken:
            self.unrest = min(self.unrest + _UNREST, _MOST_UNREST)
        if broken or not self.votes or beats > _LONGEST_RUN_BEATS + self.unrest:
            self.since = count
            self.best = best = worst = said
            self._sum = self.votes = self.fall = 0
        self._sum += (best - self.best) * self.votes + best - said
        self.votes += 1
        self.best = best
        self.worst = worst

    def beats_needed(self, stepping: bool) -> int:
        """It must last longer to overrule the clock, if its delay is uneven, and after broken runs."""
        needed = _STEP_BEATS if stepping else _AGREE_BEATS + min(self.fall // _FALL_PER_BEAT, _UNEVEN_BEATS)
        return needed + max(0, self.unrest - _UNREST)

    def is_rising(self, said: int, beat_s: int) -> bool:
        """Whether the delay is. A queue grows by the second, so a slow receiver's must rise further.

        Less than that comes of a fast crystal, or of where in the box's turn a sentence falls.
        """
        return self.best - said > self._sum // self.votes + self.fall + _RISE_MS * beat_s


class Labels:
    def __init__(self) -> None:
        self.beat_s = 1
        self.offset = 0
        self.exact = False  # it names pulses; otherwise it is short by the sentences' delay
        self.agrees = False  # the last sentence did
        self.dispute = 0  # seconds by which it did not, unless a slow link explains that
        self.doubted = False  # those of two seconds have not
        self.turned = False  # the receiver's time has not gone forward, which no link can cause
        self.heard = -_STALE_S  # the count at the last sentence
        self._run = Run()
        self._confirmed = -_STALE_S  # the count at the last run that was believed
        self._agreed = -_STALE_S  # and at the last sentence that agreed
        self._lapses = 0  # the count at which a coarse time does, unless a run confirms it
        self._wary = 0  # the count up to which scattered sentences leave the second in doubt
        self._patience = _NO_JUMP
        self._last = 0  # the last sentence's offset
        self._spread = 0  # of the delays, in runs that agreed

    def known(self, count: int) -> bool:
        return not self.doubted and (self.exact or (count < self._lapses and count - self.heard < _STALE_S))

    def forget(self) -> None:
        self.exact = self.doubted = False
        self.dispute = self._lapses = 0
        self.heard = self._confirmed = -_STALE_S

    def shift(self, ms: int) -> None:
        """The count's origin has moved."""
        self.offset += ms
        self._last += ms
        self._run.best += ms
        self._run.worst += ms

    def hear(self, said: int, count: int, blur: int) -> int:
        """`blur` is the pulses' bound in ms, or -1 without them. Return the step in ms, if there is one."""
        run = self._run
        self._allow_for_silence(said, count)
        sure = self.exact or self._confirmed > 0
        self._compare_with_clock(said, count, blur, sure)
        self._dispute_or_doubt(said, count)
        run.add(said, count, self._beats(count - run.since), blur >= 0)

        stepping = sure and not self.agrees
        if not self._run_is_convincing(said, count, stepping):
            return 0
        if self.exact or stepping:  # otherwise the run stands, for pulses that are about to be found
            run.votes = 0
        self._watch_spread()
        if (self.exact and self.agrees) or self._may_be_slow_link():
            return 0
        old = self.offset
        self._follow_run(count, blur)
        return self.offset - old if stepping else 0

    def _beats(self, seconds: int) -> int:
        return (seconds + self.beat_s // 2) // self.beat_s

    def _allow_for_silence(self, said: int, count: int) -> None:
        """A silence ends the run, and the time may jump after it. One lost slow fix is no silence."""
        run = self._run
        beats = self._beats(count - self.heard)
        if count - self.heard > _QUIET_S and beats > 2:
            run.votes = 0
            self._patience = _CLEAN_JUMP
            self._last = said
            if not self.known(count) and not self.exact:
                self.forget()
                self.offset = said
                beats = self._beats(count - self.heard)
        run.unrest = max(0, run.unrest - beats)
        self.heard = count

    def _compare_with_clock(self, said: int, count: int, blur: int, sure: bool) -> None:
        """A sentence comes 0 to 1 s after its time. If this one does not, see whether it jumped."""
        late = self.offset - said
        drop = self._last - said
        self._last = said
        self._run.fall = max(self._run.fall, -drop)
        self.agrees = -blur <= late < 1000 + blur if self.exact else -500 < late <= _SPREAD_MS
        if late < 0 and not sure:  # until a run has been believed, the earliest sentence is the best guess
            self.offset = said
            self.agrees = True
        if self.agrees:
            self._agreed = count
            self._patience = _NO_JUMP
        elif drop > _SPREAD_MS - _JUMP_MS - self._spread:
            whole = abs((drop + 500) % 1000 - 500) <= _JUMP_MS + self._spread
            self._patience = _CLEAN_JUMP if whole or self.turned or not sure else _ODD_JUMP
        elif self.exact and -2 * self._spread <= late < 0:  # all the others may be over a second late
            self._wary = count + _WARY_BEATS * self.beat_s
        self.turned = False

    def _dispute_or_doubt(self, said: int, count: int) -> None:
        """A sentence that is early, or has jumped, widens the bound. Two seconds of them leave no time."""
        late = self.offset - said
        self.dispute = 0
        if not self.agrees and (late < 0 or self._patience <= _ODD_JUMP):
            self.dispute = min((abs(late) + 999) // 1000, _MOST_DISPUTE_S)
        self.doubted = (self.dispute > 0 and count - self._agreed > 1) or count < self._wary

    def _run_is_convincing(self, said: int, count: int, stepping: bool) -> bool:
        """It has lasted long enough, and its delay does not keep rising."""
        run = self._run
        spare_beats = self._beats(count - run.since) - run.beats_needed(stepping)
        if spare_beats < 0 or run.votes <= _AGREE_BEATS:
            return False
        if stepping or not run.is_rising(said, self.beat_s):
            return True
        if spare_beats >= _AGREE_BEATS:  # it may have risen once, with a change of sentences
            run.votes = 0
        return False

    def _watch_spread(self) -> None:
        """A step leaves the delays' spread alone, so a run with a much wider one is suspect."""
        spread = self._run.best - self._run.worst
        if self.agrees:
            self._spread = max(spread, self._spread * 7 // 8)
        elif spread > 2 * self._spread + _JUMP_MS and self.exact:
            self._patience = max(self._patience, _ODD_JUMP)

    def _may_be_slow_link(self) -> bool:
        """Each late run uses up some patience. Only when none is left has the time stepped back."""
        if self.agrees or self._run.best >= self.offset:
            return False
        self._patience -= self.beat_s
        return self._patience > 0

    def _follow_run(self, count: int, blur: int) -> None:
        """Name the pulse before the run's sentences, if they are clear of it; or else take a coarse time."""
        run = self._run
        floor = best = run.best
        if self.agrees:  # then the time goes back by no more than the crystal may have gained
            gained = count // _DRIFT_S_PER_MS - self._confirmed // _DRIFT_S_PER_MS
            floor = self.offset - min(gained, _MOST_DRIFT_MS * self.beat_s)
        clear = best % 1000 <= 1000 - _EDGE_MS and run.worst % 1000 >= _EDGE_MS
        if blur >= 0 and (self.exact or (clear and best // 1000 >= (floor - _EDGE_MS) // 1000)):
            self.exact = True
            self.offset = best - best % 1000 + 1000
        else:
            self.offset = max(best, floor)
        self._confirmed = self._agreed = count
        self._lapses = count + max(_STALE_S, _LONGEST_RUN_BEATS * self.beat_s)
        self._patience = _NO_JUMP
        self.doubted = False
        self.dispute = self._wary = 0
        self.agrees = True
