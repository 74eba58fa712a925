"""Edges that wait between their handler and the clock. One side moves `_head`, the other `_tail`."""

from array import array

from gpsbox.compat import const, words

_FEW = const(16)  # 16 s of pulses; sizes are powers of two
_MANY = const(512)  # 2.5 s of events at 200 a second


class EdgeRing:
    delay_ns = 0
    problem: "str | None" = None

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.lost = self.us = self.ns = self.late_us = 0
        self.listening = False
        self._ring = words(2 * _FEW)  # for each edge: its ticks, then a detail and the channel
        self._head = self._tail = 0

    def put(self, channel: int, us: int, detail: int) -> None:
        """Allocates nothing, so a hard handler may call it."""
        if channel and not self.listening:
            return
        ring, head = self._ring, self._head
        following = (head + 2) & (len(ring) - 1)
        if following == self._tail:
            self.lost = (self.lost + 1) & 0x3FFFFFFF
        else:
            ring[head] = us
            ring[head + 1] = detail << 1 | channel
            self._head = following

    def pop(self) -> int:
        """Set `us`, and return the detail and the channel; or -1."""
        ring, tail = self._ring, self._tail
        if tail == self._head:
            return -1
        self.us = ring[tail]
        entry = ring[tail + 1]
        self._tail = (tail + 2) & (len(ring) - 1)
        return entry

    def listen(self, events: bool) -> None:
        if events and len(self._ring) < 2 * _MANY:
            self.replace(words(2 * _MANY))
        self.listening = events

    def replace(self, ring: "array[int]") -> None:
        old, self._ring = self._ring, ring
        tail, head = self._tail, self._head
        self._tail = 0
        self._head = (head - tail) & (len(old) - 1)
        for at in range(self._head):
            ring[at] = old[(tail + at) & (len(old) - 1)]
