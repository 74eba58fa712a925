"""What the receiver is heard to send: how often each sentence comes."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.fields import UNIT, scaled

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Periods

_TIME_FIELDS = {"GGA": 1, "RMC": 1, "GNS": 1, "ZDA": 1, "GST": 1, "GRS": 1, "GLL": 5}
_UNTIMED = ("GSA", "GSV", "VTG")
_SHORTEST_MS = const(2000)
_LONGEST_MS = const(12000)
_FIXES = const(6)  # show a sentence that comes with every fifth


class Arrivals:
    """Of one sentence."""

    def __init__(self, now_ms: int) -> None:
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
        name = line[3:6]
        is_next_part = name == previous and name in ("GSA", "GSV", "GRS")
        previous = name
        if (name in _TIME_FIELDS or name in _UNTIMED) and not is_next_part:
            now_ms = link.since(start)
            if name not in heard:
                heard[name] = Arrivals(now_ms)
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
