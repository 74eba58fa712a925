"""NTP clients with a perfect clock, on the emulated wire. So an offset is the box's error."""

import struct
from itertools import count
from types import SimpleNamespace
from typing import NamedTuple

from host_tests.network.peer import ADDRESS

FIELDS = ("flags", "stratum", "poll", "precision", "delay", "dispersion", "id", "reference", "origin")
SECONDS_1900_TO_1970 = 2_208_988_800
NS = 10**9


def parse(packet):
    names = (*FIELDS, "received", "sent")
    return SimpleNamespace(**dict(zip(names, struct.unpack("!BBBbII4sQ8sQQ", packet), strict=True)))


def request(transmit, origin=0, receive=b"", flags=0x23):
    return struct.pack("!BxB21xQ8s8s", flags, 6, origin, receive, transmit)


def unix_ns(timestamp):
    return (timestamp * NS >> 32) - SECONDS_1900_TO_1970 * NS


class Sample(NamedTuple):
    error_us: float
    claim_us: float  # the root dispersion, with nothing added for the round trip
    interleaved: bool


class Exchange(NamedTuple):
    asked_ns: int
    received: int  # the box's timestamp
    answered_ns: int


class Client:
    """Times a request by its first bit and an answer by its last. A usable answer adds a sample."""

    def __init__(self, box, interleaved=False, address=ADDRESS):
        self.box, self.interleaved = box, interleaved
        self.samples = []
        self.asked = 0
        self.udp = box.peer.udp(address=address)
        self.udp.on_datagram = self._hear
        self._cookies = (number.to_bytes(8) for number in count(1))
        self._open = {}  # by the origin that an answer will have: when it was asked, and the exchange before
        self._last = None

    def ask(self, at_ns=None):
        transmit, receive = next(self._cookies), next(self._cookies)
        before = self._last if self.interleaved else None
        packet = request(transmit, before.received, receive) if before else request(transmit)
        asked_ns = self.udp.send(packet, 123, at_ns).start_ns
        self._open[transmit], self._open[receive] = (asked_ns, None), (asked_ns, before)
        self.asked += 1

    def _hear(self, datagram):
        answer = parse(datagram.data)
        asked_ns, before = self._open.pop(answer.origin)  # so a second answer is an error
        self._last = Exchange(asked_ns, answer.received, datagram.end_ns)
        if answer.flags >> 6 != 3:
            timed = before or self._last
            there = unix_ns(timed.received) - self.box.utc_ns(timed.asked_ns)
            back = unix_ns(answer.sent) - self.box.utc_ns(timed.answered_ns)
            self.samples.append(Sample((there + back) / 2000, answer.dispersion / 0.065536, bool(before)))


def wait_for_lock(box):
    client = Client(box)
    for _ in range(60):
        client.ask()
        box.pico.run(0.5)
        if len(client.samples) > 4:
            return
    raise TimeoutError(box.command("status"))


def ask_at_random(box, clients, requests, per_second, chance):
    """The clients take turns, at instants as independent as those of many computers."""
    for number in range(requests):
        box.pico.run(chance.expovariate(per_second))
        clients[number % len(clients)].ask()
    box.pico.run(0.2)
    return [sample for client in clients for sample in client.samples]


def ask_steadily(box, client, seconds, per_second):
    start_ns = box.pico.now_ns
    for number in range(round(seconds * per_second)):
        client.ask(start_ns + number * NS // per_second)
    box.pico.run(seconds + 0.1)
    return client.samples
