"""NTP's interleaved mode (RFC 9769): an answer tells when the one before it really left."""

from struct import pack_into

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import ROOMY
from gpsbox.network.ntp import Answers

if TYPE_CHECKING:
    from gpsbox.timing import Timing

_PACKET = const(48)
_ORIGIN = const(24)  # where the timestamps start
_RECEIVE = const(32)
_TRANSMIT = const(40)
_LAST_BYTE = const(7)  # of a timestamp: 60 ns in all
_CLIENT = const(3)

_SLOTS = 36 if ROOMY else 20
_BASIC_SLOTS = const(4)  # answers to clients that have not asked go round in these first ones


def _may_interleave(request: bytes) -> bool:
    return request[0] & 7 == _CLIENT and request[_RECEIVE:_TRANSMIT] != request[_TRANSMIT:]


class KeptAnswers(Answers):
    """Writes each answer in a slot, where it then stays with the time at which it really left.

    The last byte of its receive timestamp is odd and names the slot. A client asks for the interleaved mode
    by sending that timestamp back as the origin. Its answer is written over the old one, but for that time.
    """

    def __init__(self, precision: int) -> None:
        super().__init__(precision)
        self._head = self.packet  # has what a turn's answers have in common
        self._slots = [bytearray(_PACKET) for _ in range(_SLOTS)]
        self._kept_us = [0] * _SLOTS  # how far a slot's times may be from UTC; 0 if they are of no use
        self._slot = self._basic_slot = self._other_slot = self._steps = 0

    def set_time(self, timing: "Timing") -> None:
        self.packet = self._head
        Answers.set_time(self, timing)
        if timing.clock.steps != self._steps:
            self._steps = timing.clock.steps
            self._kept_us = [0] * _SLOTS

    def begin(self, request: bytes, came_us: int) -> None:
        self._choose_slot(request)
        packet = self.packet = self._slots[self._slot]
        pack_into("24s", packet, 0, self._head)
        Answers.begin(self, request, came_us)
        if self.interleaved:
            packet[_ORIGIN:_RECEIVE] = request[_RECEIVE:_TRANSMIT]
        if self.is_synchronised:
            packet[_RECEIVE + _LAST_BYTE] = 2 * self._slot + 1

    def claim(self, doubt_us: int) -> None:
        """The client may use the earlier answer's timestamps too."""
        if self.interleaved:
            doubt_us = max(doubt_us, self._kept_us[self._slot] - self.bound_us)
        Answers.claim(self, doubt_us)

    def keep(self, doubt_us: int) -> None:
        self._kept_us[self._slot] = self.bound_us + doubt_us if self.is_synchronised and doubt_us >= 0 else 0

    def _choose_slot(self, request: bytes) -> None:
        self.interleaved = False
        self._slot = request[_ORIGIN + _LAST_BYTE] >> 1
        if not (request[_ORIGIN + _LAST_BYTE] & 1 and _may_interleave(request)):
            self._slot = self._basic_slot = (self._basic_slot + 1) % _BASIC_SLOTS
        elif self._is_kept(self._slot, request[_ORIGIN:_RECEIVE]):
            self.interleaved = True
        else:
            self._other_slot = (self._other_slot + 1) % (_SLOTS - _BASIC_SLOTS)
            self._slot = _BASIC_SLOTS + self._other_slot

    def _is_kept(self, slot: int, origin: bytes) -> bool:
        return slot < _SLOTS and self._kept_us[slot] > 0 and self._slots[slot][_RECEIVE:_TRANSMIT] == origin
