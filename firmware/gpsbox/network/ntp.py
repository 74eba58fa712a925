"""A stratum 1 NTP server (RFC 5905).

A timestamp is 64 bits, so it is worked out in pieces that are small ints. The functions that run for
each request have few variables, so that their frames do not come from the heap.
"""

from struct import pack_into

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import ROOMY
from gpsbox.network.listener import Listener

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.ports.interface import Link, PacketStamps, Port, Request
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Clock, Reading

# A packet's size, and where its fields start.
_PACKET = const(48)
_STRATUM = const(1)
_POLL = const(2)
_PRECISION = const(3)
_DISPERSION = const(8)
_SOURCE = const(12)
_REFERENCE = const(16)
_ORIGIN = const(24)
_RECEIVE = const(32)
_TRANSMIT = const(40)

_SYMMETRIC_ACTIVE = const(1)  # modes; each is answered with the next
_CLIENT = const(3)
_INSERTING = const(1)  # leap indicators
_DELETING = const(2)
_ALARM = const(3)
_COARSE = const(1)  # the clock's states
_LOCKED = const(2)

_DAYS_1900_TO_1970 = const(25567)
_SECOND_US = const(1000000)
_UNKNOWN_US = const(16000000)  # the dispersion of a clock that knows nothing
_MOST_US = const(1000000)  # beyond which RFC 5905 has a client drop the server
_MOST_COARSE_US = const(1500000)  # a coarse time is always beyond that, but ntpd takes this much
_LONGEST_WAIT_US = const(8000000)

_REQUESTS_PER_TURN = const(2)
_STREAM_US = const(20000)  # turns stay short for this long after a request
_WORK_PER_REST = const(4)  # so a flood gets four fifths of the processor at most


def usable_doubt_us(now: "Reading", coarse: bool) -> int:
    """Clients take an answer with this reading if its ticks are in less doubt than this."""
    if now.state < (_COARSE if coarse else _LOCKED):
        return 0
    return (_MOST_COARSE_US if now.state == _COARSE else _MOST_US) - now.bound // 10


def is_request(packet: bytes) -> bool:
    """Windows asks as a symmetric peer, unless it is told not to."""
    if len(packet) < _PACKET:
        return False
    return 1 <= packet[0] >> 3 & 7 <= 4 and packet[0] & 7 in (_CLIENT, _SYMMETRIC_ACTIVE)


def _leap_indicator(clock: "Clock", now: "Reading", coarse: bool) -> int:
    """A leap second is announced during its last day."""
    days = clock.days
    if now.state < (_COARSE if coarse else _LOCKED) or clock.is_guessing():
        return _ALARM
    if days.change and now.day + 1 == days.foretold:
        return _INSERTING if days.change > 0 else _DELETING
    return _INSERTING if now.second >= 86400 else 0


class Answers:
    """Writes the answers, one at a time."""

    interleaved = False  # whether the one in hand is; ntp_interleaved.py adds that mode

    def __init__(self, precision: int) -> None:
        self.packet = bytearray(_PACKET)
        self.packet[_PRECISION] = precision & 255

    def set_time(self, timing: "Timing") -> None:
        """Read the clock once, for all the answers of a turn."""
        self._us = timing.port.ticks_us()
        now, clock = timing.read(self._us), timing.clock
        self.usable_doubt_us = usable_doubt_us(now, timing.settings.ntp_coarse)
        self._leap = _leap_indicator(clock, now, timing.settings.ntp_coarse)
        self.is_synchronised = self._leap != _ALARM
        self.bound_us = now.bound // 10 + 2 if self.is_synchronised else _UNKNOWN_US  # two roundings
        self._ppm = clock.seconds.ppb // 1000
        self._fraction_us = now.ns // 1000 if now.state else -1
        # The seconds since 1900, as their upper 16 bits and a rest. A day is 675 times 128 s.
        days = (now.day + _DAYS_1900_TO_1970) * 675
        self._upper = days >> 9
        self._rest_s = ((days & 511) << 7) + min(now.second, 86399)  # NTP has no second 60: it has 59 twice
        self.packet[_STRATUM] = self.is_synchronised
        pack_into("8s", self.packet, _SOURCE, b"GPS" if self.is_synchronised else b"INIT")  # and zeros
        if self.is_synchronised:
            last = (clock.dated if now.state == _COARSE else clock.pulses).last
            self._put_seconds(_REFERENCE, min(last - clock.seconds.count, 0))

    def begin(self, request: bytes, came_us: int) -> None:
        """Write all but the transmit timestamp and the dispersion."""
        packet = self.packet
        packet[0] = self._leap << 6 | (request[0] & 63) + 1
        packet[_POLL] = request[_POLL]
        packet[_ORIGIN:_RECEIVE] = request[_TRANSMIT:]
        self.put_time(came_us, _RECEIVE)

    def claim(self, doubt_us: int) -> None:
        """Make the dispersion cover timestamps whose ticks may be this far out."""
        us = self.bound_us + doubt_us
        pack_into("!I", self.packet, _DISPERSION, (us * 1024 + 15624) // 15625)  # in 1/65536 s

    def put_time(self, us: int, at: int = _TRANSMIT) -> None:
        if self._fraction_us < 0:
            pack_into("8s", self.packet, at, b"")  # zeros, for no time at all
            return
        us = ticks.diff(us, self._us)
        us += self._fraction_us - (us // 1000 * self._ppm + 500) // 1000
        self._put_seconds(at, us // _SECOND_US)
        us = us % _SECOND_US * 1024  # 2**16 / 10**6 is 1024 / 15625
        pack_into("!HH", self.packet, at + 4, us // 15625, (us % 15625 << 8) // 15625 << 8)

    def keep(self, doubt_us: int) -> None:
        """The answer has gone, and now holds the time of that. With a negative doubt, it has not gone."""

    def _put_seconds(self, at: int, seconds: int) -> None:
        """`seconds` are from the reading's. They wrap in 2036."""
        seconds += self._rest_s
        pack_into("!HH", self.packet, at, (self._upper + (seconds >> 16)) & 0xFFFF, seconds & 0xFFFF)


class TickStamps:
    """The stamps of a link that has none: a request came at some time since the socket was last empty."""

    precision = -14  # 61 us: about what a reading takes
    kind = "software"

    def __init__(self, port: "Port") -> None:
        self.send_doubt_us = 0  # as long as the last send took
        self._port = port
        self._empty_us = port.ticks_us()

    def receive(self, listener: Listener, requests: "list[Request]") -> None:
        while len(requests) < _REQUESTS_PER_TURN:
            us = self._port.ticks_us()
            if not listener.has_waiting():
                self._empty_us = us
                return
            packet = listener.receive(_PACKET)
            if not packet:
                return
            us = ticks.add(self._port.ticks_us(), -1)  # so that it is before the answer's time
            waited_us = min(ticks.diff(us, self._empty_us) + 1, _LONGEST_WAIT_US)
            self._empty_us = ticks.add(us, 1 - waited_us)  # or in a long flood it would wrap
            requests.append((packet, us, waited_us))

    def send(self, answers: Answers, listener: Listener, client: object, doubt_us: int) -> bool:
        begun_us = self._port.ticks_us()
        if not answers.interleaved:
            answers.put_time(begun_us)
        us = self._port.ticks_us()
        sent = listener.send(answers.packet, client)
        self.send_doubt_us = ticks.diff(self._port.ticks_us(), begun_us)
        answers.put_time(us)
        answers.keep(doubt_us + self.send_doubt_us if sent else -1)
        return sent

    def close(self) -> None:
        pass


def _answers_for(stamps: "PacketStamps") -> Answers:
    """The interleaved mode gains little without stamps on the wire, so a small heap is then spared it."""
    if ROOMY or stamps.kind == "pio":
        try:
            from gpsbox.network.ntp_interleaved import KeptAnswers

            return KeptAnswers(stamps.precision)
        except ImportError:
            pass  # it comes with mip's network package
    return Answers(stamps.precision)


class Server:
    def __init__(self, box: "Box", link: "Link") -> None:
        self.listener = Listener(link, box.settings.ntp_port, False)
        self.answered = self.ignored = self.interleaved = 0
        self.rejected = 0  # of the answers, those that clients will not take
        self.held_up = -1  # the clock's count when a request's wait alone last made one
        self._box = box
        self._requests: list[Request] = []
        self._done_us = self._rest_us = -1  # when the last request was answered, and the pause that is due
        self.stamps: PacketStamps = link.packet_stamps() or TickStamps(box.port)
        try:
            self._answers = _answers_for(self.stamps)
        except MemoryError:
            self.stamps.close()
            raise

    def poll(self, now_ms: int) -> bool:
        box = self._box
        self.listener.poll(now_ms)
        us = box.port.ticks_us()
        if self._done_us >= 0 and ticks.diff(us, self._done_us) > self._rest_us + _STREAM_US:
            self._done_us = -1
        if self._done_us < 0 or ticks.diff(us, self._done_us) >= self._rest_us:
            self.stamps.receive(self.listener, self._requests)
        if self._requests:
            self._answer_all()
            self._done_us = box.port.ticks_us()
            self._rest_us = ticks.diff(self._done_us, us) // _WORK_PER_REST
        if self._done_us >= 0:
            box.hurried = True
        return True

    def close(self) -> None:
        self.stamps.close()
        self.listener.close()

    def _answer_all(self) -> None:
        timing = self._box.timing
        if timing:
            self._answers.set_time(timing)
        for request in self._requests:
            if timing and is_request(request[0][0]) and self._answer(request):
                self._count(timing, request[2])
            else:
                self.ignored = ticks.add(self.ignored, 1)
        self._requests.clear()

    def _answer(self, request: "Request") -> bool:
        answers, doubt_us = self._answers, request[2]
        answers.begin(request[0][0], request[1])
        answers.claim(doubt_us if answers.interleaved else doubt_us + self.stamps.send_doubt_us)
        return self.stamps.send(answers, self.listener, request[0][1], doubt_us)

    def _count(self, timing: "Timing", doubt_us: int) -> None:
        self.answered = ticks.add(self.answered, 1)
        if self._answers.interleaved:
            self.interleaved = ticks.add(self.interleaved, 1)
        if doubt_us >= self._answers.usable_doubt_us:
            self.rejected = ticks.add(self.rejected, 1)
            if self._answers.usable_doubt_us > 0:
                self.held_up = timing.clock.seconds.count
