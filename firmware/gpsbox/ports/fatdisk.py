"""A FAT volume on any block device, for the boards' disk modules."""

import gc

import vfs

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.spool import Spool

if TYPE_CHECKING:
    from typing import Any, Callable

_QUEUE = const(9)  # sectors: the four that Card lets gather, and the most that a step adds
_IO_ERROR = const(5)
_NO_DEVICE = const(19)  # also what mounting says of a volume that is not FAT


class FatDisk:
    """`connect()` returns the block device of a freshly initialised card, or raises OSError."""

    QUEUES = True

    def __init__(self, connect: "Callable[[], Any]", root: str = "/sd") -> None:
        self.on_wait: Callable[[], None] | None = None
        self.discarding = self.spooling = False
        self.queued = 0
        self.queue = bytearray(_QUEUE * 512)
        self.sectors = [0] * _QUEUE
        self.runs = [memoryview(self.queue)[: count * 512] for count in range(_QUEUE + 1)]
        self._connect = connect
        self._root = root
        self._spool: Spool | None = None
        # A file does not keep its volume from being collected, so the last one is kept for its stragglers.
        self._volume: Any = None
        self._last_volume: Any = None

    def mount(self) -> str:
        self.unmount()
        spool = Spool(self, self._connect())
        volume = vfs.VfsFat(spool)  # type: ignore[arg-type, unused-ignore]
        try:
            vfs.mount(volume, self._root)
        except OSError as error:
            if error.args[0] != _NO_DEVICE:
                raise
            first = bytearray(512)
            spool.readblocks(0, first)
            # The volume's own name for itself, or the type of the first partition.
            raise ValueError("exfat" if first[3:8] == b"EXFAT" or first[450] == 7 else "unformatted")
        self._spool, self._volume = spool, volume
        return self._root

    def unmount(self) -> None:
        if self._spool:
            self._spool.device = None
            self._spool, self.queued = None, 0
            vfs.umount(self._root)
            self.discard(gc.collect)
            self._last_volume, self._volume = self._volume, None

    def drain(self) -> None:
        if self._spool:
            self._spool.drain()

    def discard(self, close: "Callable[[], object]") -> None:
        """A file whose close fails stays open, and the collector complains. So let it seem to succeed."""
        self.discarding = True
        try:
            close()
        finally:
            self.discarding = False

    def check(self, thorough: bool, path: "str | None") -> None:
        if not self._spool or not self._spool.device:
            raise OSError(_IO_ERROR)
        if thorough:
            self._spool.readblocks(0, bytearray(512))


def wiring(settings: "Any") -> "list[int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    numbers = [settings[key] for key in ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs")]
    if None in numbers:
        raise ValueError("unwired")
    return numbers
