"""What the receiver is heard to send, and whether that is what it was told."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, UNCONFIRMED, UNIT, scaled

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Periods, Result

_TIME_FIELDS = {"GGA": 1, "RMC": 1, "GNS": 1, "ZDA": 1, "GST": 1, "GRS": 1, "GLL": 5}
_UNTIMED = ("GSA", "GSV", "VTG")
_SHORTEST_MS = const(2000)
_LONGEST_MS = const(12000)
_FIXES = const(6)  # show a sentence that comes with every fifth
_LONGEST_GAP_MS = const(5000)  # that is waited for
_SETTLE_MS = const(300)  # for what was queued before a change
_EPOCH_MS = const(1100)  # in which a sentence that should have stopped would show
_SLACK_MS = const(1500)
_TIME_STEP_MS = const(10)  # of a time with two decimals
_JITTER_PERCENT = const(15)


class Arrivals:
    """Of one sentence."""

    def __init__(self, talker: str, now_ms: int) -> None:
        self.talker = talker  # the one that is counted, of those that send it
        self.count = 0
        self._first_ms = self._last_ms = now_ms
        self._time_ms: int | None = None
        self._step_ms = 0  # the least by which its own time has advanced, which a lost line cannot spoil

    def add(self, now_ms: int, time_ms: "int | None") -> None:
        self.count += 1
        self._last_ms = now_ms
        if time_ms is not None and self._time_ms is not None and time_ms > self._time_ms:
            step_ms = time_ms - self._time_ms
            self._step_ms = min(self._step_ms or step_ms, step_ms)
        self._time_ms = time_ms

    def gap_ms(self) -> int:
        """0 until it has come twice. A sentence without a time goes by the box's clock, to 10 ms."""
        return self._step_ms or (self._last_ms - self._first_ms) // max(1, self.count - 1) // 10 * 10

    def is_every(self, ms: int) -> bool:
        jitter_ms = 0 if self._step_ms else ms * _JITTER_PERCENT // 100
        return self.count > 1 and abs(self.gap_ms() - ms) < _TIME_STEP_MS + jitter_ms


def _time_ms(name: str, fields: "list[str]") -> "int | None":
    hhmmss = scaled("".join(fields[_TIME_FIELDS[name] :][:1])) if name in _TIME_FIELDS else None
    if hhmmss is None:
        return None
    hhmm, ms = divmod(hhmmss // (UNIT // 1000), 100000)
    return (hhmm // 100 * 60 + hhmm % 100) * 60000 + ms


def listen(
    link: "Link", longest_ms: int, enough: "Callable[[dict[str, Arrivals], int], bool]"
) -> "Steps[dict[str, Arrivals]]":
    """The sentences by name, once they and the ms that have passed are `enough`."""
    heard: dict[str, Arrivals] = {}
    start, previous = link.port.ticks_ms(), ""

    def take(line: str) -> None:
        nonlocal previous
        talker, name = line[1:3], line[3:6]
        is_next_part = line[1:6] == previous and name in ("GSA", "GSV", "GRS")
        previous = line[1:6]
        if (name in _TIME_FIELDS or name in _UNTIMED) and not is_next_part:
            now_ms = link.since(start)
            if name not in heard:
                heard[name] = Arrivals(talker, now_ms)
            if name in _TIME_FIELDS or talker == heard[name].talker:
                heard[name].add(now_ms, _time_ms(name, line.split(",", 6)))

    link.on_standard = take
    try:
        while link.since(start) < longest_ms and not enough(heard, link.since(start)):
            yield None
    finally:
        link.on_standard = None
    return heard


def _shows_all(heard: "dict[str, Arrivals]", ms: int) -> bool:
    counts = [arrivals.count for arrivals in heard.values()] or [0]
    return ms >= _SHORTEST_MS and max(counts) >= _FIXES and min(counts) > 1


def observe(link: "Link") -> "Steps[tuple[int, Periods]]":
    """The ms between fixes and the sentences, for a receiver that cannot be asked. It takes 2 to 12 s.

    What comes too seldom to be timed is taken from the settings.
    """
    heard = yield from listen(link, _LONGEST_MS, _shows_all)
    gaps = {name: heard[name].gap_ms() for name in heard}
    timed = [gaps[name] for name in gaps if gaps[name] and name in _TIME_FIELDS]
    interval_ms = min(timed or [gap for gap in gaps.values() if gap] or [link.settings.rx_rate or 1000])
    wished = link.settings.rx_sentences or {}
    return interval_ms, {
        name: (gaps[name] + interval_ms // 2) // interval_ms or wished.get(name, 1) for name in gaps
    }


def confirm(link: "Link", answer: "Result", of_sentences: bool) -> "Steps[None]":
    """Make a change `done` if the output becomes `link.expected`. Raises Refused if it stays otherwise.

    A change of rate alone is judged by any one sentence, since receivers hold some of them at 1 Hz.
    """
    interval_ms, periods = link.expected or (0, {})
    link.expected = None
    gaps = {name: interval_ms * periods[name] for name in periods if name in _TIME_FIELDS or name in _UNTIMED}
    if not of_sentences:
        gaps = {name: gaps[name] for name in gaps if name in _TIME_FIELDS} or gaps
    awaited_ms = max([gap for gap in gaps.values() if gap <= _LONGEST_GAP_MS] or [1000])
    answer["result"] = UNCONFIRMED
    if not gaps or link.receiver.resting:
        return

    def is_shown(heard: "dict[str, Arrivals]") -> bool:
        kept = [name in heard and _keeps_pace(name, heard[name], gaps[name]) for name in gaps]
        return all(kept) and not _unwanted(heard, gaps) if of_sentences else any(kept)

    def is_overtaken() -> bool:
        return link.job.args is None and link.receiver.is_stale()  # a set-up must not wait for this

    def enough(heard: "dict[str, Arrivals]", ms: int) -> bool:
        return is_overtaken() or (ms >= _EPOCH_MS and is_shown(heard))

    yield from link.pause(_SETTLE_MS)
    for last_try in (False, True):  # the first may hear the old output, or a restart
        heard = yield from listen(link, 2 * awaited_ms + _SLACK_MS, enough)
        if is_shown(heard):
            answer["result"] = DONE
            return
        flaw = _contradiction(link, heard, gaps, of_sentences)
        if is_overtaken() or (not flaw and min(gaps.values()) > _LONGEST_GAP_MS):
            return
        if flaw and last_try:
            raise Refused("refused: the change was sent, but " + flaw)


def _keeps_pace(name: str, arrivals: Arrivals, gap_ms: int) -> bool:
    held_at_1_hz = name in ("GSA", "GSV") and gap_ms < 1000 and arrivals.is_every(1000)
    return held_at_1_hz or arrivals.is_every(gap_ms)


def _unwanted(heard: "dict[str, Arrivals]", gaps: "dict[str, int]") -> "list[str]":
    """GNS does not count, as no setting can name it."""
    return sorted([name for name in heard if name not in gaps and name != "GNS"])


def _contradiction(
    link: "Link", heard: "dict[str, Arrivals]", gaps: "dict[str, int]", of_sentences: bool
) -> "str | None":
    if of_sentences and _unwanted(heard, gaps):
        return "it still sends " + " ".join(_unwanted(heard, gaps))
    for name in sorted(gaps):
        if name not in heard:
            # Without a fix, a receiver may have nothing to put in it.
            due = of_sentences and heard and gaps[name] <= _LONGEST_GAP_MS
            if due and link.receiver.decoder.fix.valid:
                return "it sends no " + name
        elif heard[name].count > 1 and not _keeps_pace(name, heard[name], gaps[name]):
            return "%s comes every %d ms, not every %d" % (name, heard[name].gap_ms(), gaps[name])
    return None
