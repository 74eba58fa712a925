"""UTC from pulses and sentences. It is given ticks and reads none, so a trace replays as it happened."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of, day_of
from gpsbox.loader import FOR_GOOD
from gpsbox.timing.labels import Labels
from gpsbox.timing.pulses import Pulses, Seconds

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

_DAY_S = const(86400)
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
_UNKNOWN_S = const(0x3FFFFFFF)
_SLACK_S = const(2)  # the counts are whole seconds, and may be one behind
_GUESS_S = const(20)  # a receiver's default count of leap seconds is between 0 and the true one
_LEAP_AHEAD_S = const(10)  # a foretold leap second goes into the calendar this long before its midnight
_HALF_YEAR_DAYS = const(181)  # the shorter

# The serial line is judged a window at a time.
_WINDOW_MS = const(2000)
_WARY = const(3)  # windows for which one saturated window counts
_BATCH = const(120)  # bytes that may show at once: a trace's line, or an ESP32's FIFO
_BLIND_MS = const(500)  # a longer stall may hide pauses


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


class Days:
    """UTC's days, against a count of seconds that runs on through leap seconds."""

    def __init__(self) -> None:
        self.first = 0  # the day at which the count is 0; seconds since 1970 would not be a small int
        self.leaps = 0
        self.leap_day = -1  # the last that ended in one
        self.unsure = 0  # the first day that may follow a leap second: NMEA gives no warning of one
        self._confirmed = -1
        self._last_change = 1

        # What a u-blox has said. The receiver's supervisor writes these, and the clock only reads them.
        # Its count of leap seconds is "known", its firmware's "default", or "unsure" until it is asked.
        self.source: str | None = None  # None for a receiver that cannot say
        self.foretold = 0  # the first day after the midnight for which it has given
        self.change = 0  # the seconds that are added there: 1, -1 or 0

    def count(self, day: int, second: int) -> int:
        return (
            (day - self.first) * _DAY_S
            + second
            + self.leaps
            - (self._last_change if day == self.leap_day else 0)
        )

    def day(self, count: int) -> int:
        return self.first + (count - self.leaps) // _DAY_S

    def prepare(self, count: int) -> None:
        """Just before a foretold midnight, give the day its length, so that no sentence need settle it."""
        day = self.day(count)
        if day + 1 == self.foretold == self.day(count + _LEAP_AHEAD_S):
            self._add(day, self.change)
            if self.unsure == self.foretold:
                self.unsure += _HALF_YEAR_DAYS

    def _add(self, day: int, change: int) -> None:
        if change and day != self.leap_day:
            self.leaps += change
            self.leap_day = day
            self._last_change = change

    def confirm(self, day: int, second: int) -> None:
        """A sentence has given this time, and the clock agrees."""
        leap = second >= _DAY_S
        if leap:
            self._add(day, 1)
        day += leap
        if day != self._confirmed:
            self._confirmed = day
            date = date_of(day)
            year = date // 10000
            self.unsure = day_of(year, 7, 1) if date % 10000 < 700 else day_of(year + 1, 1, 1)


class Arrivals:
    """When a fix or a pulse last came, and how often it comes. Times are counts of the clock's seconds."""

    def __init__(self) -> None:
        self.last = -1  # until there is one
        self.since = 0  # the first after the last break
        self.interval_s = 1  # the shorter of the last two gaps, so that one outage is not a pace
        self._gap_s = _UNKNOWN_S

    def note(self, count: int) -> None:
        if count == self.last:
            return
        if not self.lately(count):
            self.since = count
        if self.last >= 0:
            self.interval_s = min(count - self.last, self._gap_s)
            self._gap_s = count - self.last
        self.last = count

    def lately(self, count: int) -> bool:
        """Whether they still come at their interval, with one missed at most."""
        return self.last >= 0 and count - self.last <= 2 * self.interval_s + _SLACK_S


class Link:
    """Watches the serial line. On a saturated one, a sentence may have queued for any number of seconds."""

    def __init__(self) -> None:
        self.saturated = 0  # true while it is
        self.byte_us = 0  # how long a byte takes; a trace may not say,
        self.byte_rates = [0]  # and then the bytes a second that the line carries may be any of several
        self._start = self._last = self._bytes = self._most = self._pause = 0

    def heard(self, ms: int, count: int, within_ms: int) -> None:
        """`count` bytes have come since the last call, all in the time `within_ms` up to `ms`."""
        pause = ticks.diff(ms, self._last) - (within_ms if within_ms < _BLIND_MS else 0)
        if pause > self._pause:
            self._pause = pause
        if count > self._most:
            self._most = count
        self._last = ms
        self._bytes += count
        if not 0 <= ticks.diff(ms, self._start) < _WINDOW_MS:
            self._judge()

    def _judge(self) -> None:
        """It is saturated by as many bytes a second as it can carry, with no pause in them."""
        self.saturated = max(0, self.saturated - 1)
        rate = self._bytes * 1000 // abs(ticks.diff(self._last, self._start))
        for full in self.byte_rates:
            batch_ms = min(self._most, _BATCH) * 1150 // full + 8
            if 97 * full <= 100 * rate <= 104 * full and self._pause <= batch_ms:
                self.saturated = _WARY
        self._start = self._last
        self._bytes = self._most = self._pause = 0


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
        self._guessed = (
            -1
        )  # the count at the last fix that may have had a default leap count, until put right
        self._proven = False  # the seconds were named by sentences whose leap count was known
        self._trust_s = _TRUST_S
        self._note = note

    def advance(self, us: int) -> None:
        """Call at least every 8 minutes, once the edges up to `us` have been given."""
        while ticks.diff(us, self.seconds.us) > 500000:
            self.pulses.next_second()
            if self.days.foretold:
                self.days.prepare(self.seconds.count + self.labels.offset // 1000)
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
        # A receiver that is held at a surveyed place measures no position, but it does measure the time.
        self.valid = fix.valid or (not fix.flags & _NOT_MEASURED and fix.source == "manual")
        self.trusted = self.seconds.count + self._trust_s if self.valid else -1
        if not self.valid or fix.day is None or fix.time_ms is None:
            return
        self.dated.note(self.seconds.count)
        source = self.days.source
        if source and source != "known":  # such a time is used only for want of a better one
            self._proven = self._proven and self.labels.exact and self.labels.agrees
            if source == "default" or not self._proven:
                self._guessed = self.seconds.count
            if self._proven:
                return
        ms = fix.time_ms
        if ms <= self._fix_ms:
            self.labels.turned = True
        self._fix_ms = ms
        if self.labels.turned or ms // 1000 != self._checked:  # while all is well, one a second is enough
            self._check(fix, fix.day, ms)

    def is_guessing(self) -> bool:
        """Whether the time may be seconds wrong, by a receiver's default count of leap seconds."""
        return self.days.source == "default" or (self._guessed >= 0 and self.days.source is not None)

    def _follow_pace(self) -> None:
        self.fixes.note(self.seconds.count)
        interval_s = min(self.fixes.interval_s, _SLOWEST_S)
        self.labels.beat_s = interval_s if interval_s >= _SLOW_S else 1
        self._trust_s = max(_TRUST_S, 2 * interval_s + 2)
        self.pulses.look_further_back(self._trust_s - _TRUST_S)

    def _check(self, fix: "Fix", day: int, ms: int) -> None:
        days, labels = self.days, self.labels
        days.first = days.first or day - self.seconds.count // _DAY_S
        began = ticks.add(fix.stamp_us, -_SHORTEST_SENTENCE * self.link.byte_us)
        agrees = self.hear(days.count(day, ms // 1000), ms % 1000, began, fix.slack_us) and labels.agrees
        self._checked = ms // 1000 if agrees and labels.exact else -1
        # A leap second must not be missed for being read late.
        leap = ms >= _DAY_MS and abs(days.count(day, _DAY_S) - self.seconds.count - labels.offset // 1000) < 9
        if leap and day != days.leap_day:
            self.steps += 1
            self._note("the receiver inserted a leap second")
        if agrees or leap:
            days.confirm(day, ms // 1000)
        # The first fix after the receiver's answer may have been made before it.
        if agrees and days.source == "known" and self.seconds.count - self._guessed > labels.beat_s + 1:
            self._guessed = -1
            self._proven = True

    def on_announcement(self, line: bytearray, us: int, slack_us: int) -> None:
        if not self.itrax:
            with FOR_GOOD:
                from gpsbox.timing.itrax import Announcements
            self.itrax = Announcements()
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
        """The pulses' bound in ms, or -1 if they are of no use."""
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
            if self.is_guessing():
                out.bound += _GUESS_S * _SECOND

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
