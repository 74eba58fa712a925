"""The receiver's transmit line: bytes paced at the baud rate, noise, and what a wrong rate makes of them."""

from collections import deque
from functools import lru_cache
from random import Random
from typing import NamedTuple

SECOND = 1_000_000_000
MILLISECOND = 1_000_000
BYTE_AT_ONE_BAUD = 10 * SECOND  # a start bit, eight data bits and a stop bit


def duration(count: int, baud: int) -> int:
    """The nanoseconds that `count` bytes take, rounded up."""
    return -(-count * BYTE_AT_ONE_BAUD // baud)


@lru_cache(maxsize=64)
def misread(data: bytes, baud: int, listener_baud: int) -> bytes:
    """What a UART at `listener_baud` samples from `data` sent at `baud`, framing errors included."""
    levels = [level for byte in data for level in (0, *(byte >> bit & 1 for bit in range(8)), 1)]
    bit_time = baud / listener_baud
    heard = bytearray()
    busy_until = 0.0
    for edge, level in enumerate(levels):
        if level or edge < busy_until or (edge and not levels[edge - 1]):
            continue
        samples = (int(edge + (bit + 1.5) * bit_time) for bit in range(8))
        heard.append(sum((at >= len(levels) or levels[at]) << bit for bit, at in enumerate(samples)))
        busy_until = edge + 9.5 * bit_time
    return bytes(heard)


class Burst(NamedTuple):
    start: int
    end: int
    baud: int
    data: bytes

    def sent_by(self, now: int) -> int:
        return min(len(self.data), max(0, (now - self.start) * self.baud // BYTE_AT_ONE_BAUD))


class Wire:
    def __init__(self, seed: int = 0) -> None:
        self.idle_at = 0
        self._bursts: deque[Burst] = deque()
        self._taken = 0  # bytes of the first burst that the host has read
        self._random = Random(seed)

    def send(self, now: int, data: bytes, baud: int, noise: float = 0.0) -> None:
        """Queue `data`. Each byte has a bit flipped with the probability `noise`."""
        if noise:
            random = self._random
            data = bytes(b ^ 1 << random.randrange(8) if random.random() < noise else b for b in data)
        start = max(now, self.idle_at)
        self.idle_at = start + duration(len(data), baud)
        self._bursts.append(Burst(start, self.idle_at, baud, data))

    def backlog(self, now: int, baud: int) -> int:
        """The bytes that wait to be sent."""
        return max(0, self.idle_at - now) * baud // BYTE_AT_ONE_BAUD

    def drained(self) -> bool:
        return not self._bursts

    def cut(self, now: int) -> None:
        """Stop in the middle of a sentence, as a reset does."""
        while self._bursts and self._bursts[-1].start >= now:
            self._bursts.pop()
        if self._bursts and (last := self._bursts[-1]).end > now:
            self._bursts[-1] = last._replace(end=now, data=last.data[: last.sent_by(now)])
        self.idle_at = min(self.idle_at, now)

    def read(self, now: int, host_baud: int) -> bytes:
        parts = []
        while self._bursts and (burst := self._bursts[0]).start < now:
            first, last = self._taken, burst.sent_by(now)
            if burst.baud == host_baud:
                parts.append(burst.data[first:last])
            elif last > first:
                heard, size = misread(burst.data, burst.baud, host_baud), len(burst.data)
                parts.append(heard[len(heard) * first // size : len(heard) * last // size])
            if now < burst.end:
                self._taken = last
                break
            self._taken = 0
            self._bursts.popleft()
        return b"".join(parts)

    def next_byte(self, now: int) -> int | None:
        """When the first stop bit after `now` ends."""
        for burst in self._bursts:
            if burst.end > now:
                return burst.start + duration(burst.sent_by(now) + 1, burst.baud)
        return None
