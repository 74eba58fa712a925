"""An event log in either of its formats, or what `gpsbox timing` prints, even if a spreadsheet saved it."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from gpsbox.timing.clock import STATES
from gpsbox.timing.events import HEADER
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert import times
from gpsbox_tools.convert.cells import LONGEST_VALUE, SEPARATORS, Damaged, number, read_cell, value_of
from gpsbox_tools.convert.order import DateOrder
from gpsbox_tools.convert.rows import Layout, LeftOut, Row, has_header, whole_rows
from gpsbox_tools.convert.source import Source
from gpsbox_tools.errors import UserError

_EVENTS = Layout(
    HEADER.decode(), re.compile("bound", re.IGNORECASE), ("utc", "bound_us", "state"), ("state", "channel")
)
_PART_OF_HEADER = re.compile(rb"(?im)^[^\d\n#]{0,40}\b(bound_us|utc\W+state)\b")
_TIMELAB = re.compile(r"[^\w#-]*(\d{1,9})(?:[.,](\d+))?\W+ch([ab])\W*", re.IGNORECASE)
_DECIMAL_MARK = re.compile(r"([.,])(?!\d{3}$)\d+$")  # before three digits, it may be a thousands mark
_FINE_TIME = re.compile(r":\d\d[.,]\d{7}")
_CHANNELS = ("a", "b")
_LATEST_DAY = 100_000  # in 2243; soon after, the ns do not fit 64 bits
_MOST_LEAPS = 100
_STEP_BACK_NS = 1_000_000  # less may be two inputs' edges that have changed places


def is_event_log(head: bytes) -> bool:
    return has_header(head, _EVENTS) or _is_timelab(head) or bool(_PART_OF_HEADER.search(head))


def _is_timelab(head: bytes) -> bool:
    return any(map(_TIMELAB.fullmatch, head.decode(errors="replace").splitlines()))


class EventLog:
    """`ns` counts from 1970 if the log is `dated`. `bound` is in seconds, and NaN in TimeLab's form.

    `channel` is 0 for A and 1 for B. `stretch` goes up wherever an edge is missing or the time goes back.
    """

    def __init__(self, source: Source, date_order: str | None = None) -> None:
        self.name = source.name
        self.dated = has_header(source.head, _EVENTS)
        self.untimed = self.lost = self._steps_back = self._last_ns = 0
        self.left_out = LeftOut()
        self._source = source
        self._order = DateOrder(date_order, source.name)
        self._decimal_mark = "."
        self._has_fine_times = False
        self._leap_days: set[int] = set()
        self._events = array("q")
        if self.dated:
            self._read_csv()
        elif _is_timelab(source.head):
            self._read_timelab()
        else:
            raise UserError(f"{source.name} lacks a column: an event log has utc, bound_us and state")
        columns = np.frombuffer(self._events, np.int64).reshape(-1, 5).T
        self.ns, bound_ns, self.state, self.channel, self.stretch = columns
        self.bound = bound_ns / 1e9 if self.dated else np.full(len(self.ns), np.nan)

    def remarks(self) -> list[str]:
        rounded = self.dated and len(self.ns) and not self._has_fine_times
        remarks = {
            self.left_out.remark(): self.left_out.count,
            f"the time goes back in {counted(self._steps_back, 'place')}": self._steps_back,
            "the times have lost decimals, as in a spreadsheet, so the errors are partly rounding: "
            "draw the box's own file": rounded,
        }
        return [*self._source.faults, *(text for text, applies in remarks.items() if applies)]

    def _read_timelab(self) -> None:
        for line, text, _ in self._source.lines():
            if match := _TIMELAB.fullmatch(text):
                seconds, decimals, channel = match.groups("")
                ns = int(seconds + decimals[:9].ljust(9, "0"))
                self._add(ns, 0, STATES.index("locked"), _CHANNELS.index(channel.lower()))
            elif text.strip(SEPARATORS + " \0\x1a") and not text.lstrip().startswith("#"):
                self.left_out.add(line, "it is not like 43361.654531228 chA")

    def _read_csv(self) -> None:
        for line, row in self._order.settle(self._rows_with_date_apart()):
            try:
                self._take(row)
            except Damaged as fault:
                self.left_out.add(line, str(fault))

    def _rows_with_date_apart(self) -> Iterator[Row]:
        """DateOrder looks for a track's `utc_date`."""
        for line, row in whole_rows(self._source, self.left_out.add, _EVENTS):
            with suppress(Damaged):
                row["utc_date"] = times.split_stamp(value_of(row.get("utc", ""))[:LONGEST_VALUE])[0]
            if row:
                yield line, row

    def _take(self, row: dict[str, str]) -> None:
        state = read_cell(row, "state", _state)
        channel = read_cell(row, "channel", _channel) if "channel" in row else 0
        ns, bound_ns = read_cell(row, "utc", self._utc_ns), read_cell(row, "bound_us", self._bound_ns)
        if state is None or channel is None or (ns is not None and bound_ns is None):
            raise Damaged("its bound, state or channel is missing")
        self.lost += read_cell(row, "lost", self._count) or 0
        if ns is None:
            self.untimed += 1
        else:
            self._add(ns, bound_ns or 0, state, channel)

    def _utc_ns(self, text: str) -> int:
        """Leap seconds count, so that a beat goes on through one."""
        date, time, ahead = times.split_stamp(text)
        minutes, second, ns = times.time_parts(time, ahead)
        minutes += self._order.day(date) * 1440
        day = minutes // 1440
        if not 0 <= day <= _LATEST_DAY:
            raise Damaged("is out of range")
        if second == 60 and len(self._leap_days) < _MOST_LEAPS:
            self._leap_days.add(day)
        self._has_fine_times = self._has_fine_times or bool(_FINE_TIME.search(time))
        return (minutes * 60 + second + sum(leap < day for leap in self._leap_days)) * 10**9 + ns

    def _bound_ns(self, text: str) -> int:
        if mark := _DECIMAL_MARK.search(text):
            self._decimal_mark = mark[1]
        return self._count(text, 1000)

    def _count(self, text: str, scale: int = 1) -> int:
        value = number(text, self._decimal_mark)
        if not 0 <= value < 2**31:
            raise Damaged("is out of range")
        return round(value * scale)

    def _add(self, ns: int, bound_ns: int, state: int, channel: int) -> None:
        if ns < self._last_ns - _STEP_BACK_NS:
            self._steps_back += 1
        self._last_ns = ns
        stretch = self.lost + self.untimed + self.left_out.count + self._steps_back
        self._events.extend((ns, bound_ns, state, channel, stretch))


def _state(text: str) -> int:
    name = text.lower().rstrip(".").replace("ized", "ised")
    if name not in STATES:
        raise Damaged("is not a state of the clock")
    return STATES.index(name)


def _channel(text: str) -> int:
    name = text.lower().rstrip(".").removeprefix("ch")
    if name not in _CHANNELS:
        raise Damaged("is neither A nor B")
    return _CHANNELS.index(name)
