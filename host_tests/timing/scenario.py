"""A simulated crystal, receiver and capture, which give a trace and the true time of each of its events."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor
from random import Random
from typing import NamedTuple

from gpsbox_tools.timing.replay import Replay

NS = 1_000_000_000
STATES = ("unsynchronised", "coarse", "locked", "holdover")
GPS_EPOCH = datetime(1980, 1, 6, tzinfo=UTC)
PLACE = "6016.3072,N,02458.3772,E"
FILLER = "GPGSV,3,1,12,01,40,083,46,02,17,308,41,12,07,344,39,14,22,228,45"


def sentence(body):
    return f"${body}*{reduce(xor, body.encode(), 0):02X}".encode()


def edge_noise_ns(kind, random):
    """How late a stamp is, and its step; None if the edge is lost."""
    if kind == "pio":
        return random.uniform(-15, 15) + 8, 16
    if kind == "hard":
        return random.uniform(0, 400_000 if random.random() < 0.02 else 2000), 1000
    if random.random() < 0.02:
        return None
    return random.uniform(0, 1e7) if random.random() < 0.15 else random.expovariate(1 / 30_000), 1000


class Row(NamedTuple):
    t: float  # true seconds since the start
    state: str
    error_us: float | None
    bound_us: float | None
    time: tuple[int, int, int]  # day, second and ns, as read


@dataclass
class Scenario:
    """The functions take the true time in seconds since the start."""

    kind: str = "pio"
    seconds: int = 60
    seed: int = 1
    start: datetime = datetime(2026, 12, 20, 12, tzinfo=UTC)
    leap_at: int | None = None  # the second that is 23:59:60
    drift_ppm: Callable = lambda t: 0
    false_pulses: float = 0
    missing_pulses: float = 0
    pulses: Callable = lambda t: [0]  # ns from the second to each of its edges
    rate_hz: int = 1
    every_s: int = 1  # between the seconds that have fixes
    letters: Callable = lambda t: ("A", "A", 1)  # a valid fix's status, mode and GGA quality
    fix_offset_ms: int = 0
    delay_ms: Callable = lambda t: 130  # to the first sentence's last byte
    jitter_ms: float = 15
    line_gap_ms: float = 7
    valid: Callable = lambda t: True  # None: no sentences at all
    wrong_by_s: Callable = lambda t: 0  # of the sentences' time
    baud: int | None = (
        None  # if set, sentences queue on a line of this speed, and `delay_ms` is to their start
    )
    fillers: Callable = lambda t: 0  # further sentences in an epoch
    queue_bytes: int = 2048
    gps_minus_utc: int | None = None  # if set, $PFST,PPS is sent
    sawtooth_ns: int = 15
    events_hz: float = 1
    not_before: tuple | None = None
    notes: list = field(default_factory=list)

    def trace(self):
        """The entries in order, and the true ns of each event."""
        random = self._random = Random(self.seed)
        self._make_crystal()
        self._free_at = 0
        entries, truth = [], []
        for second in range(self.seconds):
            late = 0
            if self.gps_minus_utc is not None:
                late = random.randint(-self.sawtooth_ns, self.sawtooth_ns)
                entries += self._announcement(second, late)
            entries += self._pulses(second, late)
            for epoch in range(0 if second % self.every_s else self.rate_hz):
                entries += self._epoch(second, self.fix_offset_ms + 1000 * epoch // self.rate_hz)
            for _ in range(int(self.events_hz + random.random())):
                truth.append(second * NS + random.randrange(NS))
        truth.sort()
        entries += [(self.local_ns(true_ns), "event", b"") for true_ns in truth]
        return sorted(entries), truth

    def text(self):
        lines = [
            f"{ns // 1000}.{ns % 1000:03} {kind} {line.decode()}".strip()
            for ns, kind, line in self.trace()[0]
        ]
        return "\n".join([f"# gpsbox trace 1 capture={self.kind}", *lines, ""])

    def run(self):
        entries, truth = self.trace()
        replay = Replay(self.kind, self.not_before, self.notes.append)
        rows = []
        for entry in entries:
            replay.take(*entry)
            if entry[1] == "event":
                rows.append(self._judge(replay.reading, truth[len(rows)]))
        self.clock = replay.clock
        return rows

    def local_ns(self, true_ns):
        second, rest = divmod(round(true_ns), NS)
        gained = self._gained[second + 1]
        return self._origin + round(true_ns + gained + (self._gained[second + 2] - gained) * rest / NS)

    def _make_crystal(self):
        """Off by up to 50 ppm, with a random walk of 0.5 ppb/√s and ±0.2 ppm over 20 minutes."""
        random = self._random
        self._origin = random.randrange(NS, 2**30 * 1000)
        ppb, phase = random.uniform(-50_000, 50_000), random.uniform(0, math.tau)
        self._gained = [0.0]
        for t in range(self.seconds + 600):
            ppb += random.gauss(0, 0.5)
            thermal = 200 * math.sin(math.tau * t / 1200 + phase)
            self._gained.append(self._gained[-1] + ppb + thermal + 1000 * self.drift_ppm(t))

    def _pulses(self, second, late):
        random = self._random
        edges = [] if random.random() < self.missing_pulses else [late + ns for ns in self.pulses(second)]
        if random.random() < self.false_pulses:
            edges.append(random.randrange(NS))
        for ns in edges:
            if noise := edge_noise_ns(self.kind, random):
                yield self.local_ns(second * NS + ns + noise[0]) // noise[1] * noise[1], "pps", b""

    def _epoch(self, second, ms):
        t = second + ms / 1000
        valid = self.valid(t)
        if valid is None:
            return
        leaps = self.leap_at is not None and second >= self.leap_at
        shown = self.start + timedelta(seconds=second - leaps + self.wrong_by_s(t), milliseconds=ms)
        time = f"{shown:%H%M}{shown.second + (second == self.leap_at):02}.{shown.microsecond // 1000:03}"
        status, mode, quality = self.letters(t) if valid else ("V", "N", 0)
        bodies = [
            f"GPRMC,{time},{status},{PLACE},0.0,0.0,{shown:%d%m%y},,,{mode}",
            f"GPGGA,{time},{PLACE},{quality},08,1.1,42.2,M,18.6,M,,",
        ] + [FILLER] * self.fillers(t)
        at = t * NS + (self.delay_ms(t) + self._random.uniform(0, self.jitter_ms)) * 1e6
        for index, line in enumerate(map(sentence, bodies)):
            if not self.baud:
                yield self.local_ns(at + index * self.line_gap_ms * 1e6), "rx", line
            elif (self._free_at - at) * self.baud / 10 / NS < self.queue_bytes:
                self._free_at = max(self._free_at, at) + (len(line) + 2) * 10 * NS / self.baud
                yield self.local_ns(self._free_at), "rx", line

    def _announcement(self, second, late):
        gps = int((self.start - GPS_EPOCH).total_seconds()) + second + self.gps_minus_utc
        line = sentence(f"PFST,PPS,{gps // 604800},{gps % 604800},9,{late * 100}")
        return [(self.local_ns((second - 0.2) * NS), "rx", line)] if second else []

    def _judge(self, reading, true_ns):
        time = (reading.day, reading.second, reading.ns)
        if not reading.state:
            return Row(true_ns / NS, STATES[0], None, None, time)
        second = reading.day * 86400 + reading.second - int(self.start.timestamp())
        second += self.leap_at is not None and second >= self.leap_at and reading.second != 86400
        error_us = (second * NS + reading.ns - true_ns) / 1000
        return Row(true_ns / NS, STATES[reading.state], error_us, reading.bound / 10, time)


def percentile(values, share):
    values = sorted(values)
    return values[min(int(share * len(values)), len(values) - 1)]


def beyond_bound(rows):
    return [row for row in rows if row.bound_us is not None and abs(row.error_us) > row.bound_us]


def between(rows, start, end=math.inf):
    return [row for row in rows if start <= row.t < end]


def states(rows):
    return {row.state for row in rows}


def text_ns(utc):
    """Since 1970, of a time as the box writes it."""
    return int(datetime.fromisoformat(utc[:19] + "Z").timestamp()) * NS + int(utc[20:29])
