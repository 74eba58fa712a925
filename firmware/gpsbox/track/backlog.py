"""Fixes on their way to the card. They stay here until they are synced, so a pulled card loses none."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.track.records import COURSE, DAY, FLAGS, SPEED, TIME, WORDS, format_row, keep, midnights

if TYPE_CHECKING:
    from array import array
    from typing import Any

# Further bits of a record's flags.
_NEW_SEGMENT = const(1 << 18)
_NEW_LOG = const(1 << 19)
_FRAME = const(20)  # from this bit on: an index into the frames
_COUNTS = const(0x3FFFFFFF)  # they wrap, to stay small ints


class Backlog:
    """When it is full the newest fixes are lost, and the next one that fits says how many."""

    def __init__(self, capacity: int, log_name: str) -> None:
        self.capacity = capacity
        self.count = 0
        self.held = 0  # the newest records, which are not to be written yet
        self.log_name = log_name  # for a log that starts with the oldest record
        self.saved = self.lost = 0  # since the start
        self.segment = 0  # of the row last formatted
        self.datum: str | None = None
        self.records = words(capacity * WORDS)
        self.first = 0
        self._flags = _NEW_SEGMENT  # for the next record
        self._unmarked = 0  # losses that no record tells of yet
        self.notes: dict[int, tuple[int, bytes]] = {}  # the rare cells, lost and name, by record
        self._frames = [b""]
        self._frame = 0
        self._log_names: dict[int, str] = {}  # by the record from which each holds
        self._coming_names: list[str] = []  # for the next records, one each
        self._formatted = 0  # the oldest records, which may be on the card already and so must not change
        self.undated = False  # a record has come without a date since the last one with

    def next_row(self) -> int:
        """A number for the next record, which it keeps while it waits."""
        return ticks.add(self.saved, self.count)

    def ready(self) -> int:
        return self.count - self.held

    def count_from(self, row: int) -> int:
        return min(self.count, ticks.diff(self.next_row(), row))

    def start_segment(self) -> None:
        self._flags |= _NEW_SEGMENT

    def start_log(self, name: str) -> None:
        self._flags |= _NEW_SEGMENT | _NEW_LOG
        self._coming_names = [name]

    def name_later_logs(self, name: str) -> None:
        """A log that has been started keeps its name, even if it has no fix yet."""
        self._coming_names = (self._coming_names[:1] if self._flags & _NEW_LOG else []) + [name]

    def lose(self, row: int, count: int) -> None:
        """Fixes are missing before a row: the next one, or one that is held."""
        self.lost = min(self.lost + count, _COUNTS)
        index = ticks.diff(row, self.saved)
        if self._formatted <= index < self.count:
            lost, name = self.notes.get(self._start(index), (0, b""))
            self.notes[self._start(index)] = (min(lost + count, _COUNTS), name)
        else:
            self._unmarked = min(self._unmarked + count, _COUNTS)

    def carry_date_back(self, day: int, time_ms: int) -> None:
        """Date the records that came without one, from a fix that follows them."""
        index = self.count
        self.undated = False
        while index > self._formatted:
            index -= 1
            start = self._start(index)
            earlier_ms = self.records[start + TIME]
            if earlier_ms >= 0:
                days = midnights(earlier_ms, time_ms)
                if days is None or self.records[start + DAY] >= 0:
                    return
                day, time_ms = day - days, earlier_ms
                self.records[start + DAY] = day

    def fill_in_motion(self, record: "array[int]") -> None:
        """Give a record's speed and course to the waiting one of the same time."""
        for index in range(self._formatted, self.count):
            start = self._start(index)
            if self.records[start + TIME] == record[TIME]:
                self.records[start + SPEED], self.records[start + COURSE] = record[SPEED], record[COURSE]

    def add(self, record: "Any", datum: "str | None", name: bytes) -> bool:
        if self.count == self.capacity:
            self.lose(self.next_row(), 1)
            self.start_segment()
            return False
        if name or datum != self.datum:
            name = self._label(datum, name)
        start = self._start(self.count)
        keep(self.records, start, record)
        self.records[start + FLAGS] |= self._flags | self._frame << _FRAME
        if name or self._unmarked:
            self.notes[start] = (self._unmarked, name)
        if self._coming_names:
            self._log_names[start] = self._coming_names.pop(0)
        self.undated = self.undated or record[DAY] < 0
        self._flags = self._unmarked = 0
        self.count += 1
        return True

    def release(self, count: int) -> None:
        """The oldest `count` are safe on the card."""
        if self.notes or self._log_names:
            for index in range(count):
                self.notes.pop(self._start(index), None)
                self.log_name = self._log_names.pop(self._start(index), self.log_name)
        self.first = (self.first + count) % self.capacity
        self.count -= count
        self.held, self._formatted = min(self.held, self.count), max(0, self._formatted - count)
        self.saved = (self.saved + count) & _COUNTS

    def day(self, index: int) -> int:
        return self.records[self._start(index) + DAY]

    def starts_log(self, index: int) -> bool:
        return bool(self.records[self._start(index) + FLAGS] & _NEW_LOG)

    def log_started(self) -> None:
        self.log_name = self._log_names.pop(self._start(0), self.log_name)
        self.records[self._start(0) + FLAGS] &= ~_NEW_LOG

    def format(self, buf: bytearray, at: int, index: int) -> int:
        """Write a row at `at` and return its end. Rows go in order, after `segment` has been set."""
        start = self._start(index)
        self._formatted = max(self._formatted, index + 1)
        flags = self.records[start + FLAGS]
        if flags & _NEW_SEGMENT or not self.segment:
            self.segment += 1
        lost, name = self.notes.get(start, (0, b""))
        return format_row(
            buf, at, self.records, start, self.segment, lost, self._frames[flags >> _FRAME], name
        )

    def _start(self, index: int) -> int:
        return (self.first + index) % self.capacity * WORDS

    def _label(self, datum: "str | None", name: bytes) -> bytes:
        labels = load("gpsbox.track.labels")
        unload("gpsbox.track.labels")
        if datum != self.datum:
            self._frame = labels.frame_index(self._frames, datum)
            self.datum = datum
            self._flags |= _NEW_SEGMENT
        return bytes(labels.name_cell(name))
