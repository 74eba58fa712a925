"""Steers the seconds by the pulses, and says how far off they may be. docs/timing.md gives the reasoning."""

from gpsbox import ticks
from gpsbox.compat import const

_SECOND_US = const(1000000)
_SECOND_NS = const(1000000000)

# A train of pulses:
_PULSES = const(4)
_LONGEST_S = const(9)  # for them to come in
_CRYSTAL_PPB = const(200000)  # four times a common crystal's tolerance
_HELD_UP = const(50)  # an edge up to so many tolerances late is the train's own, stamped late

# Per kind of capture: pulses in a block, seconds without one before holdover, and in ns:
# the least bound, the search's tolerance, and the error of a new lock, which falls with its age.
_KINDS = {
    "pio": (1, 4, 1000, 4000, 3000),
    "hard": (4, 4, 10000, 10000, 40000),
    "soft": (16, 7, 60000, 250000, 1500000),
}

# What became of each edge: the places in `counts`.
_USED = const(0)
_MISSING = const(1)
_DOUBLED = const(2)
_EARLY = const(3)
_LATE = const(4)
_NO_FIX = const(5)
_SEARCHING = const(6)

_ECHO_US = const(250000)  # an edge this soon after another is its echo
_RESUME_S = const(30)  # after a longer gap, a pulse in the right place may be chance
_REMEMBER_S = const(60)  # a train that comes back sooner may be the same one, wandering
_NEAR_NS = const(20000000)  # a train that has moved further has to be named anew
_OLD_S = const(1000)  # a lock gets no better after this

# The estimate is saved every 7 pulses, 5 deep, so the oldest is from before the last 28.
# A slow receiver may report a lost fix later than that, so its saves are further apart.
_SAVE_EVERY = const(7)
_STALE_NS = const(20)  # times their spacing squared: five saves' worth of a rate that moves 1.6 ppb a second
_SAVED = const(15)  # each has three places:
_APART = const(0)  # ns by which its seconds start later than the present ones
_SLOWER = const(1)  # ppb by which they are longer
_AGE = const(2)

# How far a plain crystal's rate may have gone without pulses: a draught at once, then the weather.
_SUDDEN_PPB = const(2000)
_PPB_PER_S = const(8)
_MOST_PPB = const(15000)
_HOPELESS_NS = const(900000000)

# A room's temperature swings, so a long holdover goes over to the mean rate, by 1 ppb a second.
_RETURN_FROM_S = const(150)
_RETURN_TO_S = const(400)
_YOUNG_S = const(90)  # until then, the rate is too rough to count in the mean


class Seconds:
    """The oscillator's ticks, cut into seconds. An instant is a ticks_us value and the ns past it."""

    def __init__(self, us: int) -> None:
        self.count = 0  # of the second that starts nearest to now; a small int for 34 years
        self.us = us  # where that second starts
        self._ns = 0
        self.ppb = 0  # how fast the oscillator is
        self._slope = 0  # the same, per ns of the oscillator
        self.second = self.fraction = 0  # what `locate` found: a count, and ns into it

    def move(self, ns: int, ppb: int) -> None:
        """Start the seconds later by `ns`, and make them longer by `ppb`."""
        ns += self._ns
        self.us = ticks.add(self.us, ns // 1000)
        self._ns = ns % 1000
        self.ppb = ppb = self.ppb + ppb
        self._slope = ppb - (ppb // 1000) * (ppb // 1000) // 1000

    def next(self) -> None:
        self.count += 1
        self.us = ticks.add(self.us, _SECOND_US)
        self.move(self.ppb, 0)

    def locate(self, us: int, ns: int) -> None:
        us = ticks.diff(us, self.us)
        whole = us // _SECOND_US
        us %= _SECOND_US
        slope = self._slope
        # In pieces, so that no product outgrows a small int.
        gained = whole * slope + (us // 1000 * slope + us % 1000 * slope // 1000) // 1000
        ns += us * 1000 - self._ns - gained
        self.second = self.count + whole + ns // _SECOND_NS
        self.fraction = ns % _SECOND_NS


class Search:
    """Finds a pulse train among edges: several on one line, whole seconds apart."""

    def __init__(self, tolerance_ns: int) -> None:
        self.found = 0  # edges on the line
        self.span = 0  # seconds from the first of them to the last
        self.ppb = 0
        self._tolerance = tolerance_ns
        self._us = self._ns = self._strays = 0

    def offer(self, us: int, ns: int) -> bool:
        """Return whether this edge completes a train."""
        since = ticks.diff(us, self._us) + 500000
        span = since // 1000000
        gained = (since % 1000000 - 500000) * 1000 + ns - self._ns
        if self.found and 0 <= span <= _LONGEST_S:
            allowed = self._tolerance + (span * _CRYSTAL_PPB if self.found == 1 else 0)
            late = gained - span * self.ppb
            if allowed < late < _HELD_UP * self._tolerance:
                return False
            if span > self.span and abs(late) <= allowed:
                self.found += 1
                self.span = span
                self.ppb = gained // span
                return self.found >= _PULSES
            # One stray is forgiven. More may be a second train, and then either could be the true one.
            self._strays += 1
            if self.found > 1 and self._strays == 1:
                return False
        self.found = 1
        self._us = us
        self._ns = ns
        self.span = self.ppb = self._strays = 0
        return False


class Pulses:
    """Follows the train that the search found, and holds the seconds over when it stops."""

    def __init__(self, seconds: Seconds, kind: str) -> None:
        self._longest, self._patience, self._floor, tolerance, self._newness = _KINDS[kind]
        self.counts = [0] * 7
        self.locked = False
        self.bound = _HOPELESS_NS  # ns
        self.jitter = 0  # ns: the pulses' mean distance from the estimate
        self.last = -_OLD_S  # the count of the last pulse used
        self.jump = 0  # ns from the old seconds to the last train found
        self._save_every = _SAVE_EVERY
        self._staleness = 0  # ns by which the oldest estimate may be out, beyond what the floor covers
        self._seconds = seconds
        self._search = Search(tolerance)
        self._saved = [0] * _SAVED
        self._age = 0  # pulses that the estimate rests on; 0 until there is one
        self._edge_us = -1
        self._seen = self._corrected = self._in_block = self._earliest = self._surprise = 0
        self._drift = self._drift_ppb = self._gate = 0
        self._mean = 0  # of the rate over the last quarter of an hour, in 1/256 ppb

    def look_further_back(self, extra_s: int) -> None:
        """Keep an estimate from this much longer ago than usual."""
        self._save_every = _SAVE_EVERY + (extra_s + 3) // 4
        self._staleness = _STALE_NS * (self._save_every * self._save_every - _SAVE_EVERY * _SAVE_EVERY)

    def next_second(self) -> None:
        seconds = self._seconds
        seconds.next()
        if self.bound >= _HOPELESS_NS:
            return
        saved = self._saved
        for at in range(0, _SAVED, 3):
            saved[at + _APART] += saved[at + _SLOWER]
        gap = seconds.count - self.last
        if gap > 1:
            if self._seen < seconds.count - 1:
                self.counts[_MISSING] += 1
            if self.locked and gap > self._patience:
                self._hold_over()
            if _RETURN_FROM_S < gap < _RETURN_TO_S:
                self._correct(0, 1 if self._mean >> 8 > seconds.ppb else -1)
            self._drift += self._newness // self._age + min(self._drift_ppb + gap * _PPB_PER_S, _MOST_PPB)
        self._assess()

    def on_edge(self, us: int, ns: int, trusted: bool) -> bool:
        """Return True if the seconds have jumped to a new train, which has no name yet."""
        seconds = self._seconds
        seconds.locate(us, ns)
        error = seconds.fraction - (_SECOND_NS if seconds.fraction > _SECOND_NS // 2 else 0)
        echo = self._edge_us >= 0 and 0 <= ticks.diff(us, self._edge_us) < _ECHO_US
        self._edge_us = us
        if abs(error) < _NEAR_NS:
            self._seen = seconds.count
        if not trusted:
            reason = _NO_FIX
            self._search.found = 0
        elif abs(error) <= self._gate and 0 < seconds.count - self.last <= _RESUME_S:
            reason = _USED
            self._use(error)
        elif echo:
            reason = _DOUBLED
        elif self._search.offer(us, ns):
            self.counts[_USED] += 1
            return self._adopt(error)
        else:
            reason = _SEARCHING if not self.locked else _EARLY if error < 0 else _LATE
        self.counts[reason] += 1
        return False

    def _use(self, error: int) -> None:
        """An alpha-beta filter on the earliest edge of each block, since a handler is never early."""
        count = self._seconds.count
        self.jitter += (abs(error) - self.jitter) >> 4
        self._earliest = min(error, self._earliest) if self._in_block else error
        self._in_block += 1
        if self._in_block >= min(self._age // 6, self._longest):
            error = self._earliest
            span = count - self._corrected
            self._correct(error * 9 >> 4, (error + 3 * span) // (7 * span))
            self._surprise = abs(error)
            self._corrected = count
            self._in_block = 0
        self._age = min(self._age + 1, _OLD_S)
        if not self.counts[_USED] % self._save_every:
            self._remember()
        self._lock()

    def _remember(self) -> None:
        saved = self._saved
        weight = max(1, (self._age - _YOUNG_S) // self._save_every)
        self._mean += ((self._seconds.ppb + saved[_SLOWER] << 8) - self._mean) // weight
        for at in range(_SAVED - 3):
            saved[at] = saved[at + 3]
        self._save(_SAVED - 3)

    def _adopt(self, error: int) -> bool:
        seconds, search = self._seconds, self._search
        known = self.bound < _HOPELESS_NS and abs(error) <= max(self.bound, _NEAR_NS)
        self.jump = error
        self._correct(error, search.ppb - seconds.ppb)
        self._age = search.span
        self._corrected = seconds.count
        self._in_block = self._surprise = 0
        if not known or seconds.count - self.last > _REMEMBER_S:
            for at in range(0, _SAVED, 3):
                self._save(at)
            self._mean = seconds.ppb << 8
        self._lock()
        return not known

    def _lock(self) -> None:
        self.locked = True
        self.last = self._seconds.count
        self._search.found = self._drift = 0
        self._drift_ppb = _SUDDEN_PPB
        self._assess()

    def _hold_over(self) -> None:
        """Go back to the oldest saved estimate. The newer may yet be the right one, so the bound has both."""
        saved = self._saved
        self.locked = False
        self._drift += abs(saved[_APART])
        self._drift_ppb += abs(saved[_SLOWER])
        self._age = saved[_AGE]
        self._in_block = 0
        self._correct(saved[_APART], saved[_SLOWER])
        for at in range(0, _SAVED, 3):
            self._save(at)

    def _save(self, at: int) -> None:
        self._saved[at + _APART] = self._saved[at + _SLOWER] = 0
        self._saved[at + _AGE] = self._age

    def _correct(self, ns: int, ppb: int) -> None:
        self._seconds.move(ns, ppb)
        saved = self._saved
        for at in range(0, _SAVED, 3):
            saved[at + _APART] -= ns
            saved[at + _SLOWER] -= ppb

    def _assess(self) -> None:
        noise = self._floor + 3 * self.jitter + self._newness // self._age
        self._gate = 2 * noise + min(self._drift, (self._seconds.count - self.last) * _SUDDEN_PPB)
        apart = abs(self._saved[_APART]) + abs(self._saved[_SLOWER])
        self.bound = noise + self._surprise + self._drift + apart + self._staleness
