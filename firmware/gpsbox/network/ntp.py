"""A stratum 1 NTP server (RFC 5905). It answers client requests and nothing else."""

import struct

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.network.listener import Listener

if TYPE_CHECKING:
    import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

    from gpsbox.box import Box
    from gpsbox.ports.interface import Link
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Clock, Reading

_PACKET = const(48)
_CLIENT = const(3)
_SERVER = const(4)
_INSERTING = const(1)  # leap indicators
_DELETING = const(2)
_ALARM = const(3)
_LOCKED = const(2)
_PRECISION = const(-14)  # 61 us: about what a reading takes
_DAYS_1900_TO_1970 = const(25567)
_SIXTEEN_SECONDS = const(0x100000)  # the dispersion of a clock that knows nothing
_MOST_DISTANCE = const(10000000)  # as a bound: 1 s, beyond which RFC 5905 has a client drop the server
_LONGEST_WAIT_US = const(8000000)
_REQUESTS_PER_TURN = const(2)  # a flood gets no more of the processor than this


def _timestamp(now: "Reading") -> int:
    """NTP has no second 60: it has 59 twice."""
    seconds = (now.day + _DAYS_1900_TO_1970) * 86400 + min(now.second, 86399)
    return (seconds << 32) + (now.ns << 32) // 1000000000


def is_usable(now: "Reading", waited_us: int) -> bool:
    """Whether clients will take an answer with this reading."""
    return now.state >= _LOCKED and now.bound + 10 * waited_us < _MOST_DISTANCE


def _leap_indicator(clock: "Clock", now: "Reading") -> int:
    """A leap second is announced during its last day."""
    days = clock.days
    if clock.is_guessing():
        return _ALARM
    if days.change and now.day + 1 == days.foretold:
        return _INSERTING if days.change > 0 else _DELETING
    return 0


def reply(request: bytes, now: "Reading", waited_us: int, pulse_age_s: int, leap: int = 0) -> "bytes | None":
    """The request came up to `waited_us` before `now`."""
    version = request[0] >> 3 & 7 if len(request) >= _PACKET else 0
    if not 1 <= version <= 4 or request[0] & 7 != _CLIENT:
        return None
    if now.state >= _LOCKED and leap != _ALARM:
        leap = _INSERTING if now.second >= 86400 else leap
        stratum, source = 1, b"GPS"
        dispersion = (now.bound + 10 * waited_us) * 65536 // 10000000 + 1
        stamp = _timestamp(now)
        reference = (stamp >> 32) - max(pulse_age_s, 0) << 32
    else:  # a coarse time, too, would only mislead
        leap = _ALARM
        stratum, source = 0, b"INIT"
        dispersion = _SIXTEEN_SECONDS
        stamp = _timestamp(now) if now.state else 0
        reference = 0
    era = (1 << 64) - 1  # the seconds wrap in 2036
    flags = leap << 6 | version << 3 | _SERVER
    head = struct.pack(
        "!BBBbII4sQ", flags, stratum, request[2], _PRECISION, 0, dispersion, source, reference & era
    )
    return head + request[40:48] + struct.pack("!QQ", stamp & era, stamp & era)


class Server:
    def __init__(self, box: "Box", link: "Link") -> None:
        self.listener = Listener(link, box.settings.ntp_port, False)
        self.answered = self.ignored = 0
        self.rejected = 0  # of the answers, those that clients will not take
        self.held_up = -1  # the clock's count when a request's wait alone last made one
        self._box = box
        self._empty_us = 0  # when no request was last waiting

    def poll(self, now_ms: int) -> bool:
        listener, timing = self.listener, self._box.timing
        was_open = listener.poll(now_ms)
        left = _REQUESTS_PER_TURN
        while left and listener.socket and timing:
            left -= 1
            us = timing.port.ticks_us()
            if not was_open or not listener.has_waiting():
                self._empty_us = us
                break
            self._answer(listener.socket, timing)
        return True

    def close(self) -> None:
        self.listener.close()

    def _answer(self, udp: "socket.socket", timing: "Timing") -> None:
        try:
            request, client = udp.recvfrom(_PACKET)
            now = timing.now()
            us = timing.port.ticks_us()
            waited_us = min(ticks.diff(us, self._empty_us), _LONGEST_WAIT_US)
            self._empty_us = ticks.add(us, -waited_us)  # or in a long flood it would wrap
            clock = timing.clock
            pulse_age_s = clock.seconds.count - clock.pulses.last
            packet = reply(request, now, waited_us, pulse_age_s, _leap_indicator(clock, now))
            if packet:
                udp.sendto(packet, client)
                self.answered = ticks.add(self.answered, 1)
                self._count_if_rejected(clock, now, waited_us)
                return
        except OSError:
            pass  # one client's bad address must not close the port on the rest
        self.ignored = ticks.add(self.ignored, 1)

    def _count_if_rejected(self, clock: "Clock", now: "Reading", waited_us: int) -> None:
        if not is_usable(now, waited_us):
            self.rejected = ticks.add(self.rejected, 1)
            if is_usable(now, 0):
                self.held_up = clock.seconds.count
