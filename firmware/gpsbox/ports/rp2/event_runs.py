"""Writes a run of waiting events straight from the counters' rings into the event log's buffer.

One edge takes a millisecond on its way through the clock. Those in the next few ms differ from it only in
their ns and their channel, so their rows are made from its row, by machine code.
"""

import time

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32, words

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.rp2.capture import Counters, Ring
    from gpsbox.timing import Timing
    from gpsbox.timing.events import EventLog

_LONGEST_US = const(30000)  # of a run; the products below then fit 32 bits
_HALF_SECOND_NS = const(500000000)  # the clock's estimate and its bound change at these
_SETTLED_US = const(100)  # an edge this old is in its ring, and so are all before it
_MASK = const(0x3FFFFFFF)  # of a stamp
_NS_PER_COUNT_AT_1_MHZ = const(2000)
_ZERO = const(48)
_LETTER_A = const(65)

# The places in the job that the machine code is given. It updates the first three, and each ring's _TAKEN.
_AT = const(0)  # in the buffer
_LAST_NS = const(1)
_ROWS = const(2)
_END = const(3)
_STAMP = const(4)  # the model row's, and its ns
_NS = const(5)
_MHZ = const(6)
_QUARTER_PPB = const(7)
_LENGTH = const(8)  # of a row
_NS_END = const(9)  # in it
_HAS_LETTER = const(10)  # just before its line end
_RINGS = const(11)  # for each of the two:
_FIRST = const(0)
_SIZE = const(1)
_TAIL = const(2)
_WAITING = const(3)
_TAKEN = const(4)
_PER_RING = const(5)


@micropython.viper
def _head(job: ptr32, ring: int, memory: ptr32) -> int:
    """The counts from the model row's edge to the ring's next."""
    if job[ring + _TAKEN] == job[ring + _WAITING]:
        return _MASK
    place = (job[ring + _TAIL] + job[ring + _TAKEN]) & (job[ring + _SIZE] - 1)
    return (job[_STAMP] - memory[job[ring + _FIRST] + place]) & _MASK


@micropython.viper
def _write_row(job: ptr32, counts: int, channel: int, model: ptr8, buffer: ptr8):  # type: ignore[no-untyped-def]
    mhz, at, length = job[_MHZ], job[_AT], job[_LENGTH]
    ns = counts // mhz * _NS_PER_COUNT_AT_1_MHZ + counts % mhz * _NS_PER_COUNT_AT_1_MHZ // mhz
    ns += job[_NS] - (ns // 1000 * job[_QUARTER_PPB] + 125000) // 250000
    job[_LAST_NS] = ns
    for place in range(length):
        buffer[at + place] = model[place]
    for place in range(9):
        tens = ns // 10
        buffer[at + job[_NS_END] - 1 - place] = _ZERO + ns - 10 * tens
        ns = tens
    if job[_HAS_LETTER]:
        buffer[at + length - 2] = _LETTER_A + channel
    job[_AT] = at + length
    job[_ROWS] += 1
    job[_RINGS + channel * _PER_RING + _TAKEN] += 1


class EventRuns:
    def __init__(self, timing: "Timing", events: "EventLog") -> None:
        self._timing, self._events = timing, events
        self._counters: Counters = timing.capture  # type: ignore[assignment]
        self._job = words(_RINGS + 2 * _PER_RING)
        self._job[_MHZ] = self._counters.mhz

    def follow(self, channel: int, length: int, ns_end: int) -> None:
        """The model row has just been written, for the edge last taken. Its ns end at `ns_end`."""
        job = self._job
        job[_LENGTH], job[_NS_END] = length, ns_end
        job[_HAS_LETTER] = self._timing.has_two_inputs
        if self._events.stamper.reading.state and not self._needs_each_edge():
            self._write(self._counters.rings[channel], self._counters.rings[1], self._counters.rings[2])

    def _needs_each_edge(self) -> bool:
        outputs = self._timing.outputs
        others = "trace" in outputs or "watch" in outputs or "measure" in outputs
        return others or self._timing.settings.event_dead_time > 0

    @micropython.native
    def _write(self, taken: "Any", first: "Ring | None", second: "Ring | None") -> None:
        job, events = self._job, self._events
        reading = events.stamper.reading
        job[_STAMP] = taken.memory[taken.first + (taken.tail - 1 & taken.size - 1)]
        job[_NS], job[_QUARTER_PPB] = reading.ns, self._timing.clock.seconds.ppb >> 2
        job[_AT], job[_END], job[_ROWS] = events.log.held, events.full, 0
        age_us = min(ticks.diff(time.ticks_us(), self._counters.us) - _SETTLED_US, _LONGEST_US)
        most_us = min(age_us, (_HALF_SECOND_NS - reading.ns % _HALF_SECOND_NS) // 1001 - 1)
        self._note(_RINGS, first)
        self._note(_RINGS + _PER_RING, second)
        self._merge((first or taken).memory, (second or taken).memory, most_us * job[_MHZ] // 2)
        if job[_ROWS] and not (_has_overflowed(first) or _has_overflowed(second)):
            if first:
                first.skip(job[_RINGS + _TAKEN])
            if second:
                second.skip(job[_RINGS + _PER_RING + _TAKEN])
            events.log.held, reading.ns = job[_AT], job[_LAST_NS]
            events.count_lines(job[_ROWS])

    def _note(self, at: int, ring: "Ring | None") -> None:
        job = self._job
        job[at + _TAKEN] = job[at + _WAITING] = 0
        if ring:
            job[at + _FIRST], job[at + _SIZE], job[at + _TAIL] = ring.first, ring.size, ring.tail
            job[at + _WAITING] = ring.left - ring.dma.count

    @micropython.native
    def _merge(self, first: ptr32, second: ptr32, most_counts: int) -> None:
        job, model, buffer = self._job, self._events.row, self._events.log.buffer
        while job[_AT] <= job[_END]:
            a, b = _head(job, _RINGS, first), _head(job, _RINGS + _PER_RING, second)
            if a > most_counts and b > most_counts:
                return
            _write_row(job, a if a <= b else b, 0 if a <= b else 1, model, buffer)


def _has_overflowed(ring: "Ring | None") -> bool:
    return bool(ring and ring.left - ring.dma.count >= ring.size)
