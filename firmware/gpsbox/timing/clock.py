"""UTC from pulses and sentences. It is given ticks and reads none, so a trace replays as it happened."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.timing.arrivals import Arrivals
from gpsbox.timing.days import Days
from gpsbox.timing.labels import Labels
from gpsbox.timing.link import Link
from gpsbox.timing.pulses import Pulses
from gpsbox.timing.seconds import Seconds

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.nmea import Fix
    from gpsbox.timing.itrax import Announcements

STATES = ("unsynchronised", "coarse", "locked", "holdover")
ANNOUNCEMENT = b"$PFST,PPS,"
_UNSYNCHRONISED = const(0)
_COARSE = const(1)
_LOCKED = const(2)
_HOLDOVER = const(3)

_DAY_MS = const(86400000)
_SECOND_NS = const(1000000000)
_SECOND = const(10000000)  # as a bound
_COARSE_BOUND = const(11000000)  # a sentence's delay, and the crystal's drift until the time goes stale
_MOST_SLACK_US = const(50000)  # a sentence read later than this says little about when it came
_SHORTEST_SENTENCE = const(45)  # bytes, of one with a fix and a time
_TRUST_S = const(12)  # a valid fix vouches for the pulses this long, or until the next but one is overdue
_SLOW_S = const(4)  # fixes this far apart make a slow receiver,
_SLOWEST_S = const(62)  # up to a minute and the counts' slack
_NOT_MEASURED = const(1 << 5 | 1 << 14 | 1 << 22)  # a fix's flags for the letters E, N and V


def _vouches_for_time(fix: "Fix") -> bool:
    """A receiver that is held at a surveyed place measures no position, but it does measure the time."""
    return fix.valid or (not fix.flags & _NOT_MEASURED and fix.source == "manual")


class Reading:
    """A time and its bound. Later instants never read earlier, unless the receiver's time has stepped."""

    def __init__(self) -> None:
        self.state = _UNSYNCHRONISED  # a place in STATES; while it is 0, the rest means nothing
        self.day = 0  # since 1970-01-01
        self.second = 0  # of the day; 86400 in a leap second
        self.ns = 0
        self.bound = 0  # in units of 100 ns
        self.count = 0  # seconds that run on through midnights and leap seconds
        self.steps = -1


class Clock:
    def __init__(self, kind: str, us: int, holdover_ms: int, note: "Callable[[str], object]") -> None:
        self.seconds = Seconds(us)
        self.pulses = Pulses(self.seconds, kind)
        self.labels = Labels()
        self.days = Days()
        self.link = Link()
        self.itrax: Announcements | None = None
        self.holdover_ms = holdover_ms
        self.steps = 0
        self.valid = True  # the last fix vouched for the time
        self.trusted = _TRUST_S  # the count up to which pulses are used
        self.edges = Arrivals()  # on the PPS pin, good or not
        self.fixes = Arrivals()  # valid or not
        self.dated = Arrivals()  # fixes that vouch for a date and time
        self.read_late = self.had_time = self.expired = -1  # the counts when these last happened
        self._checked = self._fix_ms = -1
        self._trust_s = _TRUST_S
        self._note = note

    def advance(self, us: int) -> None:
        """Call at least every 8 minutes, once the edges up to `us` have been given."""
        while ticks.diff(us, self.seconds.us) > 500000:
            self.pulses.next_second()
            if self.labels.known(self.seconds.count):
                self.had_time = self.seconds.count
            if self.labels.exact and self._blur() < 0:
                self.expired = self.seconds.count
                self.labels.forget()

    def on_pulse(self, us: int, ns: int) -> None:
        """Advance to it first."""
        pulses, count = self.pulses, self.seconds.count
        self.edges.note(count)
        if self.itrax and self.itrax.count == count:
            ns -= self.itrax.offset_ns
        if pulses.on_edge(us, ns, count <= self.trusted):
            if self.labels.exact:
                self.labels.forget()
                self._stepped("pulse", pulses.jump // 1000000)
            self.labels.shift((pulses.jump + 500000) // 1000000)

    def on_fix(self, fix: "Fix") -> None:
        if self.fixes.last != self.seconds.count:
            self._follow_pace()
        self.valid = _vouches_for_time(fix)
        self.trusted = self.seconds.count + self._trust_s if self.valid else -1
        if not self.valid or fix.day is None or fix.time_ms is None:
            return
        self.dated.note(self.seconds.count)
        ms = fix.time_ms
        if ms <= self._fix_ms:
            self.labels.turned = True
        self._fix_ms = ms
        if self.labels.turned or ms // 1000 != self._checked:  # while all is well, one a second is enough
            self._check(fix, fix.day, ms)

    def _follow_pace(self) -> None:
        self.fixes.note(self.seconds.count)
        interval_s = min(self.fixes.interval_s, _SLOWEST_S)
        self.labels.beat_s = interval_s if interval_s >= _SLOW_S else 1
        self._trust_s = max(_TRUST_S, 2 * interval_s + 2)
        self.pulses.look_further_back(self._trust_s - _TRUST_S)

    def _check(self, fix: "Fix", day: int, ms: int) -> None:
        days, labels = self.days, self.labels
        days.first = days.first or day - self.seconds.count // 86400
        began = ticks.add(fix.stamp_us, -_SHORTEST_SENTENCE * self.link.byte_us)
        agrees = self.hear(days.count(day, ms // 1000), ms % 1000, began, fix.slack_us) and labels.agrees
        self._checked = ms // 1000 if agrees and labels.exact else -1
        # A leap second must not be missed for being read late.
        leap = ms >= _DAY_MS and abs(days.count(day, 86400) - self.seconds.count - labels.offset // 1000) < 9
        if leap and day != days.leap_day:
            self.steps += 1
            self._note("the receiver inserted a leap second")
        if agrees or leap:
            days.confirm(day, ms // 1000)

    def on_announcement(self, line: bytearray, us: int, slack_us: int) -> None:
        self.itrax = self.itrax or load("gpsbox.timing.itrax").Announcements()
        self.itrax.hear(self, line, us, slack_us)

    def hear(self, second: int, ms: int, us: int, slack_us: int) -> bool:
        """A sentence with this time came at `us`, or up to `slack_us` before. Return whether it was used."""
        if slack_us > _MOST_SLACK_US:
            self.read_late = self.seconds.count
            return False
        if self.link.saturated:
            return False
        seconds, labels = self.seconds, self.labels
        seconds.locate(ticks.add(us, -slack_us // 2), 0)
        said = (second - seconds.second) * 1000 + ms - seconds.fraction // 1000000 - 1
        step = labels.hear(said, seconds.second, self._blur())
        if abs(labels.offset) > 2 * _DAY_MS:  # keep it a small int
            days = labels.offset // _DAY_MS
            self.days.first += days
            labels.shift(-days * _DAY_MS)
        if step:
            self._stepped("time", step)
        return True

    def _stepped(self, what: str, ms: int) -> None:
        self.steps += 1
        sign = "-" if ms < 0 else "+"
        self._note("the receiver's %s stepped by %s%d.%03d s" % (what, sign, abs(ms) // 1000, abs(ms) % 1000))

    def _blur(self) -> int:
        blur = self.pulses.bound // 1000000
        return blur if blur < self.holdover_ms or self.pulses.locked else -1

    def state(self) -> int:
        if not self.labels.known(self.seconds.count):
            return _UNSYNCHRONISED
        return _COARSE if not self.labels.exact else _LOCKED if self.pulses.locked else _HOLDOVER

    def read(self, us: int, ns: int, out: Reading) -> None:
        """Give each reader its own `out`, and its instants in order."""
        out.state = self.state()
        if out.state:
            self.seconds.locate(us, ns)
            self._name(out)
            out.day = self.days.day(out.count)
            out.second = out.count - self.days.count(out.day, 0)
            out.bound += _SECOND * (self.labels.dispute + (out.day >= self.days.unsure))

    def _name(self, out: Reading) -> None:
        offset = self.labels.offset
        ns = self.seconds.fraction - (_SECOND_NS - offset % 1000 * 1000000)
        count = self.seconds.second + offset // 1000 + 1 + ns // _SECOND_NS
        ns %= _SECOND_NS
        out.bound = _COARSE_BOUND if out.state == _COARSE else self.pulses.bound // 100 + 1
        ahead = out.count - count  # the last reading is, after a correction
        if out.steps == self.steps and 0 <= ahead < 3 and (ahead or ns < out.ns):
            out.bound += ahead * _SECOND + (out.ns - ns) // 100 + 1
        else:
            out.steps = self.steps
            out.count = count
            out.ns = ns
