"""What the receiver's line has carried lately, for `status` and the supervisor."""

from array import array

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.feed import Feed
    from gpsbox.nmea import Fix
    from gpsbox.settings import Settings

SLOWEST_PACE_S = const(61)  # that is waited for before it has been seen: a minute, and rounding
PAUSE_S = const(3)  # without bytes, which a receiver with a fix every second never makes
GRACE_S = const(3)  # by which what is due may be late
_CATCHING_UP_MS = const(500)
_GAPS = const(8)
_LONGEST_GAP_S = const(255)

_SLOT_S = const(5)
_SLOTS = const(12)  # a minute
_FULL_PERCENT = const(97)
_OVERFULL_PERCENT = const(105)  # no real line carries this: the baud rate is nominal, as on USB


class Pace:
    """When something last came, and how often it comes."""

    def __init__(self) -> None:
        self.seen = False
        self.age_s = 0
        self._gaps = bytearray(_GAPS)
        self._gaps[0] = self._gaps[1] = SLOWEST_PACE_S  # until real gaps take their place
        self._newest = _GAPS - 1

    def beat(self) -> None:
        if self.seen and self.age_s:
            self._newest = (self._newest + 1) % _GAPS
            self._gaps[self._newest] = min(self.age_s, _LONGEST_GAP_S)
        self.seen = True
        self.age_s = 0

    def interval_s(self) -> int:
        """The second longest gap, as one may be an outage; or the newest, which may start a slower pace."""
        longest = second = 0
        for at in range(_GAPS):
            second = max(second, min(longest, self._gaps[at]))
            longest = max(longest, self._gaps[at])
        newest = self._gaps[self._newest]
        return max(second, newest) if newest <= SLOWEST_PACE_S else second


class Damage:
    """The lines of the last minute, and how many of them were damaged."""

    def __init__(self) -> None:
        self.lines = self.damaged = 0
        self._lines = array("i", [0] * _SLOTS)
        self._damaged = array("i", [0] * _SLOTS)
        self._slot = 0

    def add(self, good: int, damaged: int) -> None:
        self._lines[self._slot] += good + damaged
        self._damaged[self._slot] += damaged
        self.lines += good + damaged
        self.damaged += damaged

    def forget_oldest(self) -> None:
        slot = self._slot = (self._slot + 1) % _SLOTS
        self.lines -= self._lines[slot]
        self.damaged -= self._damaged[slot]
        self._lines[slot] = self._damaged[slot] = 0

    def clear(self) -> None:
        for _ in range(_SLOTS):
            self.forget_oldest()


class Load:
    """How much of what the line can carry it has carried, over the last few seconds."""

    def __init__(self, feed: "Feed", now: int) -> None:
        self.percent = 0
        self.full_s = 0  # for how long it has been full
        self._feed = feed
        self._since, self._received = now, feed.received

    def measure(self, now: int) -> None:
        feed = self._feed
        capacity = feed.baud // 100 * ticks.diff(now, self._since) // 100  # a byte is ten bits
        self.percent = 100 * ticks.diff(feed.received, self._received) // max(1, capacity)
        self.full_s = self.full_s + _SLOT_S if _FULL_PERCENT <= self.percent < _OVERFULL_PERCENT else 0
        self._since, self._received = now, feed.received


class Health:
    """A part of the box that only watches. It allocates nothing."""

    def __init__(self, feed: "Feed", settings: "Settings", now: int) -> None:
        self.seconds = 0
        self.still_s = 0  # since the last byte
        self.quiet_s = 0  # since the last sentence, be it only an answer to a command
        self.noisy_s = 0  # with bytes but no sentence, since the last sentence or pause
        self.garbled_bursts = 0  # at this baud rate, since the last sentence: a slow receiver at another
        self.heard_baud = 0  # the last rate at which sentences came
        self.asked_s = 0  # between fixes, if a command has said so
        self.output = Pace()  # of the sentences that the decoder reads
        self.epochs = Pace()
        self.damage = Damage()
        self.load = Load(feed, now)
        self._feed, self.decoder, self._settings = feed, feed.decoder, settings
        self._second = now
        self._received = feed.received
        self._sentences = self._damaged = self._others = 0
        self._tuned_s = 0  # since the baud rate changed

    def interval_s(self) -> int:
        """Between fixes: as observed, or as asked for if that is longer."""
        pace = self.epochs if self.epochs.seen else self.output
        asked_ms: int = self._settings.rx_rate or 0
        return max(pace.interval_s(), max(self.asked_s, asked_ms // 1000))

    def patience_s(self) -> int:
        return self.interval_s() + GRACE_S

    def silent(self) -> bool:
        """Whether sentences are overdue, at this receiver's pace."""
        return self.quiet_s > GRACE_S and self.quiet_s >= self.patience_s()

    def saturated(self) -> bool:
        """A slow receiver may fill the line for some seconds, but not from one fix to the next."""
        return self.output.age_s < GRACE_S and self.load.full_s >= max(_SLOT_S, self.interval_s())

    def on_fix(self, fix: "Fix") -> None:
        self.epochs.beat()

    def on_other(self, line: bytearray, count: int) -> None:
        self._others += 1

    def each_second(self, now: int) -> None:
        if 0 <= ticks.diff(now, self._second) < _CATCHING_UP_MS:
            return  # the box has stalled, which is no silence of the line
        self._second = now
        if self._feed.retuned:
            self._feed.retuned = False
            self._tuned_s = self.garbled_bursts = self.load.full_s = 0
        self.seconds += 1
        self._tuned_s += 1
        self.output.age_s += 1
        self.epochs.age_s += 1
        good = ticks.diff(self.decoder.sentences, self._sentences)
        self._sentences = ticks.add(self._sentences, good)
        if good > self._others:
            self.output.beat()
        self._others = 0
        self._count_silence(good)
        self._count_damage(good)
        if not self.seconds % _SLOT_S:
            self.damage.forget_oldest()
            self.load.measure(now)

    def _count_silence(self, good: int) -> None:
        self.still_s = self.still_s + 1 if self._feed.received == self._received else 0
        self._received = self._feed.received
        self.quiet_s = 0 if good else self.quiet_s + 1
        if good:
            self.noisy_s = self.garbled_bursts = 0
        elif not self.still_s:
            self.noisy_s += 1
        elif self.still_s == PAUSE_S and self.noisy_s:
            # The end of a good burst may fall into the next second, and is no noise.
            if min(self._tuned_s, self.quiet_s) > PAUSE_S + 1:
                self.garbled_bursts += 1
            self.noisy_s = 0

    def _count_damage(self, good: int) -> None:
        """What comes while the baud rate is wrong, or changing, says nothing about the wires.

        Nor do binary frames between the sentences.
        """
        damaged = ticks.diff(self.decoder.damaged - self.decoder.strays, self._damaged)
        self._damaged = ticks.add(self._damaged, damaged)
        if self._tuned_s == 1:
            return
        if self._feed.baud == self.heard_baud:
            self.damage.add(good, damaged)
        elif good:
            self.heard_baud = self._feed.baud
            self.damage.clear()
            self.damage.add(good, 0)
