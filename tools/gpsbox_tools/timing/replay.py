"""Gives a trace's entries to the firmware's decoder and clock. It runs on MicroPython too."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING
from gpsbox.nmea import Decoder
from gpsbox.timing.clock import ANNOUNCEMENT, Clock, Reading
from gpsbox.timing.events import put_row
from gpsbox.timing.trace import LEAP_CHANGES, LEAP_COUNTS

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    from gpsbox_tools.timing.trace import Entry

    Date = tuple[int, int, int] | None

_HOLDOVER_MS = 250  # the box's default
_STRIDE_US = 100_000_000  # well within half a tick wrap
_FORGOTTEN_US = 86_400_000_000  # no holdover lasts this long
_PAUSE_US = 400_000  # as on the box, such a silence ends an epoch
_LONGEST_ROW = 80
_CHANNELS = {"event": "A", "event2": "B"}
_BYTE_RATES = [120, 240, 480, 960, 1920, 3840, 5760, 11520, 23040, 46080, 92160]  # the common baud rates'


def _byte_rates(byte_us: int) -> "list[int]":
    """What the line may carry. Whole microseconds are too rough to divide by: 8% out at 921600 baud."""
    if not byte_us:
        return _BYTE_RATES
    return [rate for rate in _BYTE_RATES if 1000000 // rate == byte_us] or [1000000 // byte_us]


class Replay:
    def __init__(self, kind: str, not_before: "Date", note: "Callable[[str], object]") -> None:
        self._kind = kind
        self._note = note
        self.clock = Clock(kind, 0, _HOLDOVER_MS, note)
        self.reading = Reading()
        self._decoder = Decoder(lambda fix: self.clock.on_fix(fix), not_before=not_before)
        self._decoder.on_other = self._on_other
        self._notes = {
            "slack_us": 0,
            "byte_us": 0,
            "late_us": 0,
            "leap_count": 0,
            "leap_day": 0,
            "leap_second": 0,
        }
        self._us = -2 * _FORGOTTEN_US
        self._heard_us = -1

    def take(self, ns: int, kind: str, sentence: bytes) -> None:
        """After an event, `reading` is its time."""
        if kind in self._notes:
            self._notes[kind] = ns
            return
        us, ns = divmod(ns, 1000)
        self._end_epoch_if_paused(us - (len(sentence) + 2) * self._notes["byte_us"] if sentence else us)
        self._pass_time(us)
        self._take_leap_notes()
        tick = us & ticks.MASK
        if kind == "pps":
            self.clock.on_pulse(tick, ns)
        elif kind in _CHANNELS:
            self.clock.read(tick, ns, self.reading)
            self.reading.bound += 10 * self._notes["late_us"]
        else:
            self._heard_us = us
            self.clock.link.byte_us = min(self._notes["byte_us"], 10000)
            self.clock.link.byte_rates = _byte_rates(self.clock.link.byte_us)
            self.clock.link.heard(us // 1000 & ticks.MASK, len(sentence) + 2, self._notes["slack_us"] // 1000)
            self._decoder.stamp(tick, self._notes["slack_us"])
            self._decoder.feed(sentence + b"\r\n", len(sentence) + 2)

    def _take_leap_notes(self) -> None:
        days = self.clock.days
        days.source = LEAP_COUNTS[self._notes["leap_count"]]
        days.foretold = self._notes["leap_day"]
        days.change = LEAP_CHANGES[self._notes["leap_second"]]

    def _end_epoch_if_paused(self, silent_until_us: int) -> None:
        if 0 <= self._heard_us < silent_until_us - _PAUSE_US:
            self._heard_us = -1
            self._decoder.flush()

    def _pass_time(self, us: int) -> None:
        if us - self._us > _FORGOTTEN_US:
            self.clock = Clock(self._kind, us & ticks.MASK, _HOLDOVER_MS, self._note)
            self.reading = Reading()
            self._us = us
        while self._us < us:
            self._us = min(us, self._us + _STRIDE_US)
            self.clock.advance(self._us & ticks.MASK)

    def _on_other(self, line: bytearray, count: int) -> None:
        if line.startswith(ANNOUNCEMENT):
            self.clock.on_announcement(line, self._heard_us & ticks.MASK, self._notes["slack_us"])


def replay(
    kind: str, version: int, entries: "Iterable[Entry]", not_before: "Date", note: "Callable[[str], object]"
) -> "Iterator[str]":
    """A CSV row for each event. From version 2 of the trace, it ends with the channel."""
    player = Replay(kind, not_before, note)
    row = bytearray(_LONGEST_ROW)
    for entry in entries:
        player.take(*entry)
        if entry[1] in _CHANNELS:
            stamp = row[: put_row(row, player.reading)].decode()
            yield stamp if version == 1 else stamp + "," + _CHANNELS[entry[1]]
