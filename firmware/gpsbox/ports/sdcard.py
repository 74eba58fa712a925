"""An SD card on an SPI bus, as a block device. Every wait ends, and every answer is checked.

A failure is raised, not returned: VfsFat drops error codes in `seek`, `open(..., "a")`, `listdir` and sync.
The exception leaves FAT's cached sector half changed, so the device refuses all work from then on.
To go on, make a new one and mount that.

Some cards refuse to check CRCs, and may send none. With those, each block is read twice, and each write is
read back.
"""

import time

from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.ports.interface import Spi

_SECTOR = const(512)
_TRIES = const(3)  # noise on the wires passes; a broken card does not
_READY = const(-1)
_NO_BLOCK = const(-1)  # in place of a CRC
_READ_MS = const(300)  # the standard allows 100
_WRITE_MS = const(5000)  # the standard allows 500, but cheap cards stall; the watchdog bites at 8000

_STOP_TRANSMISSION = const(12)
_SEND_STATUS = const(13)
_READ_BLOCK = const(17)
_WRITE_BLOCK = const(24)
_WRITE_BLOCKS = const(25)

_IDLE = const(0xFF)  # what either side sends when it has nothing to say
_START = const(0xFE)
_START_OF_MANY = const(0xFC)
_COMMAND = const(0x40)
_NO_ANSWER = const(0x80)
_ANSWER_BYTES = const(10)  # an answer comes within these
_RESPONSE_BITS = const(0x1F)  # of the answer to a block
_ACCEPTED = const(5)

_DEINIT = const(2)  # ioctls
_COUNT_SECTORS = const(4)
_SECTOR_SIZE = const(5)

_EIO = const(5)
_ENODEV = const(19)
_EINVAL = const(22)
_ETIMEDOUT = const(110)


@micropython.viper
def _copy(target: ptr8, to: int, source: ptr8, at: int, count: int) -> int:
    """Return the CRC-16 of the bytes."""
    crc = 0
    to -= at
    count += at
    while at < count:
        byte = source[at]
        target[to + at] = byte
        at += 1
        byte ^= crc >> 8
        byte ^= byte >> 4
        crc = (crc << 3 ^ byte << 7 ^ byte) << 5 & 0xFFFF ^ byte
    return crc


class SDCard:
    """`spi` is like machine.SPI, and `cs` like an output Pin. Raises OSError if no card starts.

    Only the block protocol is for users; the other plain names are shared with sdstart.py.
    A transfer's state is in attributes, because a frame of more than 11 words would borrow heap.
    """

    def __init__(self, spi: "Spi", cs: "Callable[[int], object]") -> None:
        self.spi = spi
        self.cs = cs
        self._packet = bytearray(_SECTOR + 2)  # SPI takes no offset, and a slice would allocate
        self.shift = 0  # from a sector's number to its address
        self.checks_crcs = False
        self._byte = bytearray(1)
        self._frame = bytearray(6)
        self._deadline = self._at = 0  # _at is where in the caller's buffer the transfer is
        self._tries = _READY  # or those left to the transfer
        try:
            with Scope():
                from gpsbox.ports.sdstart import start

                self.sectors: int = start(self)
        finally:
            self._release()

    def readblocks(self, sector: int, buf: bytearray) -> None:
        self._begin(sector, len(buf))
        while self._at < len(buf):
            self.allow(_READ_MS)
            if not self.read(_READ_BLOCK, sector, self._packet):
                self._retry("the card failed to read")
            else:
                copy(buf, self._at, self._packet, 0, _SECTOR)  # its CRC has been checked
                sector += 1
                self._at += _SECTOR
                self._tries = _TRIES
        self._end()

    def writeblocks(self, sector: int, buf: bytearray) -> None:
        """Returns once the card has stored the sectors and reported no fault."""
        self._begin(sector, len(buf))
        self.allow(_WRITE_MS)
        while not (self._write(sector, buf) and (self.checks_crcs or self._reads_back(sector, buf))):
            self._retry("the card failed to write")
        self._end()

    def ioctl(self, operation: int, argument: int) -> int:
        if operation == _DEINIT:  # files that are still open must not reach the next card
            self._tries = 0
        if operation == _COUNT_SECTORS:
            return self.sectors
        return _SECTOR if operation == _SECTOR_SIZE else 0

    def _begin(self, sector: int, count: int) -> None:
        if self._tries != _READY:
            raise OSError(_ENODEV, "the card is gone")
        self._tries = _TRIES  # it is never ready again if anything raises, Ctrl-C too
        self._at = 0
        if count % _SECTOR or not 0 <= sector <= self.sectors - count // _SECTOR:
            raise OSError(_EINVAL, "no such sector")

    def _retry(self, text: str) -> None:
        self._tries -= 1
        if not self._tries:
            self._release()
            raise OSError(_EIO, text)

    def _end(self) -> None:
        self._release()
        self._tries = _READY

    def _write(self, sector: int, buf: bytearray) -> bool:
        many = len(buf) > _SECTOR
        if self.command(_WRITE_BLOCKS if many else _WRITE_BLOCK, sector):
            return False
        self._at = 0
        while self._at < len(buf) and self._send(_START_OF_MANY if many else _START, buf):
            self._at += _SECTOR
        if many:
            if self._at < len(buf):
                self.command(_STOP_TRANSMISSION, 0)
            else:
                self.spi.write(b"\xfd\xff")  # the stop token; the card turns busy a byte later
            self.wait(True)
        # A fault in programming, or a card pulled while it was busy, shows only here.
        faults = self.command(_SEND_STATUS, 0) | self.exchange(_IDLE)
        return not faults and self._at == len(buf)

    def _send(self, token: int, buf: bytearray) -> bool:
        crc = _copy(self._packet, 0, buf, self._at, _SECTOR)
        self._packet[_SECTOR] = crc >> 8
        self._packet[_SECTOR + 1] = crc & 0xFF
        self.exchange(_IDLE)
        self.exchange(token)
        self.spi.write(self._packet)
        accepted = self.exchange(_IDLE) & _RESPONSE_BITS == _ACCEPTED
        self.wait(True)
        return accepted

    def _reads_back(self, sector: int, buf: bytearray) -> bool:
        self._at = 0
        while self._at < len(buf):
            crc = _copy(self._packet, 0, buf, self._at, _SECTOR)
            if self._receive(_READ_BLOCK, sector, self._packet) != crc:
                return False
            sector += 1
            self._at += _SECTOR
        return True

    def read(self, command: int, argument: int, packet: bytearray) -> bool:
        """Read a block and its CRC into `packet`. Return whether it came intact."""
        crc = self._receive(command, argument, packet)
        if self.checks_crcs:
            return crc == packet[-2] << 8 | packet[-1]
        return crc != _NO_BLOCK and crc == self._receive(command, argument, packet)

    def _receive(self, command: int, argument: int, packet: bytearray) -> int:
        """Return the CRC of the block as it came."""
        if self.command(command, argument):
            return _NO_BLOCK
        token = self.wait(False)
        self.spi.readinto(packet, _IDLE)  # after a garbled token too, or the card would still be sending
        return _copy(packet, 0, packet, 0, len(packet) - 2) if token == _START else _NO_BLOCK

    def command(self, number: int, argument: int) -> int:
        """Return the card's R1 flags; 0xFF if it does not answer."""
        self.cs(0)
        # No write is left unfinished, so a low line is not a busy card. Without a card it may well be low.
        if self.exchange(_IDLE) == _IDLE or self.exchange(_IDLE) == _IDLE:
            self.spi.write(self._encode(number, argument))
            for _ in range(_ANSWER_BYTES):
                if not self.exchange(_IDLE) & _NO_ANSWER:
                    return self._byte[0]
        return _IDLE

    def _encode(self, number: int, argument: int) -> bytearray:
        """The argument is shifted a byte at a time, because a byte address can outgrow a small int."""
        frame = self._frame
        frame[0] = _COMMAND | number
        for at in range(4):
            low_bit = 8 * at - self.shift
            frame[4 - at] = (argument >> low_bit if low_bit >= 0 else argument % 256 << -low_bit) & 0xFF
        crc = 0
        for at in range(5):  # CRC-7, a byte at a time, in the upper seven bits
            crc ^= frame[at]
            crc ^= crc >> 4 ^ crc >> 7
            crc = (crc ^ crc << 3) << 1 & 0xFF
        frame[5] = crc | 1
        return frame

    def exchange(self, byte: int) -> int:
        self.spi.readinto(self._byte, byte)
        return self._byte[0]

    def allow(self, ms: int) -> None:
        """Set the time that all the following waits have between them."""
        self._deadline = time.ticks_add(time.ticks_ms(), ms)

    def pause(self) -> None:
        if time.ticks_diff(time.ticks_ms(), self._deadline) > 0:
            self._release()
            raise OSError(_ETIMEDOUT, "the card timed out")
        time.sleep_ms(1)

    def wait(self, idle: bool) -> int:
        """Wait for the card to fall idle, or to stop being so. Return the byte that shows it."""
        spins = 6 if idle else 16  # a read, or a block among many, is not worth a sleep; storing is
        while (self.exchange(_IDLE) == _IDLE) != idle:
            spins -= 1
            if spins < 0:
                self.pause()
        return self._byte[0]

    def _release(self) -> None:
        self.cs(1)
        self.exchange(_IDLE)  # a card lets go of MISO only on a further clock
