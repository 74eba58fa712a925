"""Fixes on their way to the card. They stay here until they are synced, so a pulled card loses none."""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.track.records import DAY, FLAGS, WORDS, format_row, keep

if TYPE_CHECKING:
    from typing import Any

# Further bits of a record's flags.
_NEW_SEGMENT = const(1 << 18)
_NEW_LOG = const(1 << 19)
_FRAME = const(20)  # from this bit on: an index into the frames
_COUNTS = const(0x3FFFFFFF)  # they wrap, to stay small ints


class Backlog:
    """When it is full the newest fixes are lost, and the next one that fits says how many."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.count = 0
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

    def start_segment(self) -> None:
        self._flags |= _NEW_SEGMENT

    def start_log(self) -> None:
        self._flags |= _NEW_SEGMENT | _NEW_LOG

    def lose(self, count: int) -> None:
        self.lost = min(self.lost + count, _COUNTS)
        self._unmarked = min(self._unmarked + count, _COUNTS)
        self._flags |= _NEW_SEGMENT

    def add(self, record: "Any", datum: "str | None", name: bytes) -> bool:
        if self.count == self.capacity:
            self.lose(1)
            return False
        if name or datum != self.datum:
            name = self._label(datum, name)
        start = self._start(self.count)
        keep(self.records, start, record)
        self.records[start + FLAGS] |= self._flags | self._frame << _FRAME
        if name or self._unmarked:
            self.notes[start] = (self._unmarked, name)
        self._flags = self._unmarked = 0
        self.count += 1
        return True

    def release(self, count: int) -> None:
        """The oldest `count` are safe on the card."""
        if self.notes:
            for index in range(count):
                self.notes.pop(self._start(index), None)
        self.first = (self.first + count) % self.capacity
        self.count -= count
        self.saved = (self.saved + count) & _COUNTS

    def day(self, index: int) -> int:
        return self.records[self._start(index) + DAY]

    def starts_log(self, index: int) -> bool:
        return bool(self.records[self._start(index) + FLAGS] & _NEW_LOG)

    def log_started(self) -> None:
        self.records[self._start(0) + FLAGS] &= ~_NEW_LOG

    def format(self, buf: bytearray, at: int, index: int) -> int:
        """Write a row at `at` and return its end. Rows go in order, after `segment` has been set."""
        start = self._start(index)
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
