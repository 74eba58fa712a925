"""Fixes on their way to the card. They stay here until they are synced, so a pulled card loses none.

A record is known by its `index` among those that wait, or by its `row`, which never changes.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.rows import DAY, FLAGS, TIME, WORDS, format_row, keep

if TYPE_CHECKING:
    from gpsbox.track.interface import Record

# Further bits of a record's flags.
_NEW_SEGMENT = const(1 << 18)
_NEW_LOG = const(1 << 19)
_DATUM = const(20)  # from this bit on: an index into the datums
_MOST_DATUMS = const(255)
_MOST_LOST = const(0x3FFFFFFF)  # a small int
_NO_NOTE = const((0, b""))

# How far apart two fixes may be for a date to carry from one to the other.
_PAUSE_MS = const(21600000)
_STEP_BACK_MS = const(300000)
_DAY_MS = const(86400000)


def midnights(earlier_ms: int, later_ms: int) -> "int | None":
    """How many days a fix is before the next, by their times of day; None if that cannot be told."""
    step = later_ms - earlier_ms
    days = (_DAY_MS // 2 - step) // _DAY_MS
    return days if -_STEP_BACK_MS <= step + days * _DAY_MS <= _PAUSE_MS else None


class Backlog:
    """When it is full the newest fixes are lost, and the next one that fits says how many."""

    def __init__(self, capacity: int, log_name: str) -> None:
        self.capacity = capacity
        self.count = 0
        self.held = 0  # the newest records, which are not to be written yet
        self.saved = self.lost = 0  # since the start
        self.segment = 0  # of the row last formatted
        self.datum: str | None = None  # of the newest record
        self.undated = False  # a record has come without a date since the last one with
        self.log_name = log_name  # for a log that starts with the oldest record
        self._coming_names: list[str] = []  # the log names that hold from the next records on, one each
        self._log_names: dict[int, str] = {}  # by the record from which each holds
        self._records = words(capacity * WORDS)
        self._first = 0
        self._formatted = 0  # the oldest records, which may be on the card already and so must not change
        self._flags = _NEW_SEGMENT  # for the next record
        self._unmarked = 0  # losses that no record tells of yet
        self._notes: dict[int, tuple[int, bytes]] = {}  # the rare cells, lost and name, by record
        self._datums: list[str | None] = [None]

    def next_row(self) -> int:
        return ticks.add(self.saved, self.count)

    def ready(self) -> int:
        return self.count - self.held

    def hold_from(self, row: int) -> None:
        self.held = max(self.held, min(self.count, ticks.diff(self.next_row(), row)))

    def start_segment(self) -> None:
        self._flags |= _NEW_SEGMENT

    def name_logs(self, name: str, start: bool) -> None:
        """Name later logs, and perhaps `start` one. One that has been started keeps its name."""
        if start:
            self._flags |= _NEW_SEGMENT | _NEW_LOG
        started = self._coming_names[:1] if self._flags & _NEW_LOG and not start else []
        self._coming_names = started + [name]

    def lose(self, row: int, count: int) -> None:
        """Fixes are missing before a row: the next one, or one that is held."""
        self.lost = min(self.lost + count, _MOST_LOST)
        index = ticks.diff(row, self.saved)
        if self._formatted <= index < self.count:
            start = self._start(index)
            lost, name = self._notes.get(start, _NO_NOTE)
            self._notes[start] = (min(lost + count, _MOST_LOST), name)
        else:
            self._unmarked = min(self._unmarked + count, _MOST_LOST)

    def carry_date_back(self, day: int, time_ms: int) -> None:
        """Date the records that came without one, from a fix that follows them."""
        records = self._records
        self.undated = False
        for index in range(self.count - 1, self._formatted - 1, -1):
            start = self._start(index)
            earlier_ms = records[start + TIME]
            if earlier_ms >= 0:
                days = midnights(earlier_ms, time_ms)
                if days is None or records[start + DAY] >= 0:
                    return
                day, time_ms = day - days, earlier_ms
                records[start + DAY] = day

    def add(self, record: "Record", datum: "str | None", name: bytes) -> bool:
        """Return whether there was room. It imports nothing, so it needs next to no free RAM."""
        if self.count == self.capacity:
            self.lose(self.next_row(), 1)
            self.start_segment()
            return False
        if datum != self.datum:
            self.datum = datum
            self.start_segment()
        if datum not in self._datums and len(self._datums) >= _MOST_DATUMS:
            datum = "unknown"
        if datum not in self._datums:
            self._datums.append(datum)
        start = self._start(self.count)
        keep(self._records, start, record)
        self._records[start + FLAGS] |= self._flags | self._datums.index(datum) << _DATUM
        if name or self._unmarked:
            self._notes[start] = (self._unmarked, name)
        if self._coming_names:
            self._log_names[start] = self._coming_names.pop(0)
        if record[DAY] < 0:
            self.undated = True
        self._flags = self._unmarked = 0
        self.count += 1
        return True

    def release(self, count: int) -> None:
        """The oldest `count` are safe on the card."""
        if self._notes or self._log_names:
            for index in range(count):
                start = self._start(index)
                self._notes.pop(start, None)
                self.log_name = self._log_names.pop(start, self.log_name)
        self._first = (self._first + count) % self.capacity
        self.count -= count
        self.held = min(self.held, self.count)
        self._formatted = max(0, self._formatted - count)
        self.saved = ticks.add(self.saved, count)

    def day(self, index: int) -> int:
        return self._records[self._start(index) + DAY]

    def starts_log(self, index: int) -> bool:
        return bool(self._records[self._start(index) + FLAGS] & _NEW_LOG)

    def log_started(self) -> None:
        """The oldest record has been given its new log."""
        start = self._start(0)
        self.log_name = self._log_names.pop(start, self.log_name)
        self._records[start + FLAGS] &= ~_NEW_LOG

    def format(self, buf: bytearray, at: int, index: int) -> int:
        """Write a row at `at` and return its end. Rows go in order, after `segment` has been set."""
        start = self._start(index)
        self._formatted = max(self._formatted, index + 1)
        flags = self._records[start + FLAGS]
        if flags & _NEW_SEGMENT or not self.segment:
            self.segment += 1
        lost, name = self._notes.get(start, _NO_NOTE)
        datum = self._datums[flags >> _DATUM]
        return format_row(buf, at, self._records, start, self.segment, lost, datum, name)

    def _start(self, index: int) -> int:
        return (self._first + index) % self.capacity * WORDS
