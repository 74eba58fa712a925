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
        self._confirmed = self._agreed = -_STALE_S
        self._lapses = 0  # the count at which a coarse time does, unless a run confirms it
        self._patience = _NO_JUMP
        self._last = self._spread = self._unrest = self._wary = 0
        self._since = self._best = self._worst = self._sum = self._votes = self._fall = 0  # the run

    def known(self, count: int) -> bool:
        return not self.doubted and (self.exact or self._is_fresh(count))

    def forget(self) -> None:
        self.exact = self.doubted = False
        self.dispute = self._lapses = 0
        self.heard = self._confirmed = -_STALE_S

    def shift(self, ms: int) -> None:
        """The count's origin has moved."""
        self.offset += ms
        self._last += ms
        self._best += ms
        self._worst += ms

    def hear(self, said: int, count: int, blur: int) -> int:
        """`blur` is the pulses' bound in ms, or -1 without them. Return the step in ms, if there is one."""
        if self._was_quiet(count):
            self._votes = 0
            self._patience = _CLEAN_JUMP
            self._last = said
            if not self.known(count) and not self.exact:
                self.forget()
                self.offset = said
        self._unrest = max(0, self._unrest - self._beats(count - self.heard))
        self.heard = count
        self._compare(said, count, blur)

        best = max(said, self._best)
        worst = min(said, self._worst)
        broken = best - worst > _SPREAD_MS if blur < 0 else best // 1000 != worst // 1000
        if self._votes and broken:
            self._unrest = min(self._unrest + _UNREST, _MOST_UNREST)
        if broken or not self._votes or self._beats(count - self._since) > _LONGEST_RUN_BEATS + self._unrest:
            self._since = count
            best = worst = said
            self._sum = self._votes = self._fall = 0
        self._sum += (best - self._best) * self._votes + best - said if self._votes else 0
        self._votes += 1
        self._best = best
        self._worst = worst

        stepping = not self.agrees and (self.exact or self._confirmed > 0)
        needed = _STEP_BEATS if stepping else _AGREE_BEATS + min(self._fall // _FALL_PER_BEAT, _UNEVEN_BEATS)
        needed += max(0, self._unrest - _UNREST)
        beats = self._beats(count - self._since)
        if beats < needed or self._votes <= _AGREE_BEATS:
            return 0
        if self._is_rising(said) and not stepping:
            if beats >= needed + _AGREE_BEATS:  # it may have risen once, with a change of sentences
                self._votes = 0
            return 0
        if self.exact or stepping:  # otherwise the run stands, for pulses that are about to be found
            self._votes = 0
        if self.agrees:
            self._spread = max(best - worst, self._spread * 7 // 8)
        elif best - worst > 2 * self._spread + _JUMP_MS and self.exact:  # a step leaves the delays alone
            self._patience = max(self._patience, _ODD_JUMP)
        return self._conclude(count, blur, stepping)

    def _beats(self, seconds: int) -> int:
        return (seconds + self.beat_s // 2) // self.beat_s

    def _was_quiet(self, count: int) -> bool:
        """One lost fix of a slow receiver is no silence."""
        return count - self.heard > _QUIET_S and self._beats(count - self.heard) > 2

    def _is_fresh(self, count: int) -> bool:
        return count < self._lapses and count - self.heard < _STALE_S

    def _is_rising(self, said: int) -> bool:
        """Over a slow receiver's run, a fast crystal alone makes the delay seem to rise."""
        drift = 2 * self.beat_s // _DRIFT_S_PER_MS
        return self._best - said > self._sum // self._votes + self._fall + _RISE_MS + drift

    def _drift_ms(self, count: int) -> int:
        """What the crystal may have gained since the last run."""
        gained = count // _DRIFT_S_PER_MS - self._confirmed // _DRIFT_S_PER_MS
        return min(gained, _MOST_DRIFT_MS * self.beat_s)

    def _compare(self, said: int, count: int, blur: int) -> None:
        late = self.offset - said
        drop = self._last - said
        self._last = said
        self._fall = max(self._fall, -drop)
        self.agrees = -blur <= late < 1000 + blur if self.exact else -500 < late <= _SPREAD_MS
        sure = self.exact or self._confirmed > 0
        if late < 0 and not sure:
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
        self.dispute = 0
        if not self.agrees and (late < 0 or self._patience <= _ODD_JUMP):
            self.dispute = min((abs(late) + 999) // 1000, _MOST_DISPUTE_S)
        self.doubted = (self.dispute > 0 and count - self._agreed > 1) or count < self._wary

    def _conclude(self, count: int, blur: int, stepping: bool) -> int:
        old = self.offset
        new = self._best
        if not self.agrees and new < old:
            self._patience -= self.beat_s
            if self._patience > 0:
                return 0
        elif self.exact and self.agrees:
            return 0
        floor = old - self._drift_ms(count) if self.agrees else new
        clear = new % 1000 <= 1000 - _EDGE_MS and self._worst % 1000 >= _EDGE_MS
        if blur >= 0 and (self.exact or (clear and new // 1000 >= (floor - _EDGE_MS) // 1000)):
            self.exact = True
            self.offset = new - new % 1000 + 1000
        else:
            self.offset = max(new, floor)
        self._confirmed = self._agreed = count
        self._lapses = count + max(_STALE_S, _LONGEST_RUN_BEATS * self.beat_s)
        self._patience = _NO_JUMP
        self.doubted = False
        self.dispute = self._wary = 0
        self.agrees = True
        return self.offset - old if stepping else 0
