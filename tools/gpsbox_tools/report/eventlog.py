"""Reads an event log, in either of its formats, or what `gpsbox timing` prints."""

import re
from array import array

import numpy as np

from gpsbox.dates import day_of
from gpsbox.timing.clock import STATES
from gpsbox_tools.convert.cells import SEPARATORS, Damaged, number, split
from gpsbox_tools.convert.source import Source
from gpsbox_tools.report.stability import LOCKED

_UTC = re.compile(
    r"(19[7-9]\d|2[01]\d\d)-(\d\d)-(\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:[.,](\d{1,9}))?Z?"
)
_PLAIN = re.compile(r"(\d{1,9})\.(\d{1,9})\d* ch([AB])")
_CHANNELS = ("A", "B")


class EventLog:
    """`ns` counts from 1970 if the log is `dated`. `bound` is in seconds, and NaN in the plain format.

    `channel` is 0 for A and 1 for B. `stretch` goes up wherever an edge is known to be missing.
    """

    def __init__(self, source: Source) -> None:
        self.dated = False
        self.untimed = self.lost = self.damaged = self.first_damaged = 0
        self._ns, self._bound, self._state = array("q"), array("d"), array("q")
        self._channel, self._stretch = array("q"), array("q")
        self._separator = ""
        self._channel_column: int | None = None
        self._leap_days: set[int] = set()
        for line_number, line, _ in source.lines():
            try:
                self._take(line.strip())
            except Damaged:
                self.damaged += 1
                self.first_damaged = self.first_damaged or line_number
        self.ns, self.bound, self.state = (
            np.asarray(self._ns),
            np.asarray(self._bound),
            np.asarray(self._state),
        )
        self.channel, self.stretch = np.asarray(self._channel), np.asarray(self._stretch)

    def _take(self, line: str) -> None:
        if "bound_us" in line.lower():
            self._separator = max(SEPARATORS, key=line.count)
            names = [name.strip("\"' ") for name in line.lower().split(self._separator)]
            self._channel_column = names.index("channel") if "channel" in names else None
        elif plain := _PLAIN.fullmatch(line):
            self._add(int(plain[1] + plain[2].ljust(9, "0")), np.nan, LOCKED, plain[3])
        elif self._separator and any(cells := split(line, self._separator)):
            self._take_row(*[*cells, "", "", ""][:4], channel=self._channel_of(cells))
        elif line.strip(SEPARATORS) and not line.startswith("#"):
            raise Damaged

    def _channel_of(self, cells: list[str]) -> str:
        column = self._channel_column
        return "A" if column is None else cells[column].upper() if column < len(cells) else ""

    def _take_row(self, utc: str, bound: str, state: str, lost: str, *, channel: str) -> None:
        if state not in STATES or channel not in _CHANNELS:
            raise Damaged
        self.lost += int(lost) if lost.isdecimal() and len(lost) < 12 else 0
        if not utc:
            self.untimed += 1
            return
        if not (match := _UTC.fullmatch(utc)) or (day := day_of(*map(int, match.group(1, 2, 3)))) < 0:
            raise Damaged
        hour, minute, second = map(int, match.group(4, 5, 6))
        if second == 60 and len(self._leap_days) < 100:
            self._leap_days.add(day)
        seconds = (
            ((day * 24 + hour) * 60 + minute) * 60 + second + sum(leap < day for leap in self._leap_days)
        )
        ns = seconds * 10**9 + int((match[7] or "").ljust(9, "0"))
        self._add(ns, abs(number(bound, "." if "." in bound else ",")) / 1e6, STATES.index(state), channel)
        self.dated = True

    def _add(self, ns: int, bound: float, state: int, channel: str) -> None:
        self._ns.append(ns)
        self._bound.append(bound)
        self._state.append(state)
        self._channel.append(_CHANNELS.index(channel))
        self._stretch.append(self.lost + self.untimed + self.damaged)
