"""A FAT volume on any block device, with a queue of sectors between the two.

One flush is up to five writes, which on a slow card take far longer than the UART's buffer lasts. Queued,
they go out one per poll, in their order, and neighbours go in one write.
"""

import gc

import vfs

from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import ROOMY, Scope

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.ports.interface import BlockDevice

_SECTOR = const(512)
_STEP = const(4)  # sectors that one step of a writer may queue: two of its own, and two of the FAT
_GATHERED = 4 if ROOMY else 2  # sectors of a track that may wait for their neighbours
_IO_ERROR = const(5)


class FatDisk:
    """`connect(was_empty)` starts the card afresh and returns it, or None for an empty slot."""

    QUEUES = True

    def __init__(
        self, connect: "Callable[[bool], BlockDevice | None]", root: str = "/sd", tracks: bool = True
    ) -> None:
        self.gathers = _GATHERED if tracks or ROOMY else 0
        size = self.gathers + _STEP
        self.on_wait: Callable[[], None] | None = None
        self.discarding = self.spooling = False
        self.queued = 0
        self.queue = bytearray(size * _SECTOR)
        self.sectors = [0] * size
        # The queue's first sectors, by their count: slicing later would allocate.
        self.runs: list[bytearray] = []
        for count in range(size + 1):
            self.runs.append(memoryview(self.queue)[: count * _SECTOR])  # type: ignore[arg-type]
        self._connect = connect
        self._was_empty = False
        self.root = root
        self._spool: Spool | None = None
        # A file does not keep its volume from being collected, so the last one is kept for its stragglers.
        self._volume: object = None
        self._older: object = None

    def mount(self) -> "str | None":
        self.unmount()
        was_empty = self._was_empty
        self._was_empty = False
        device = self._connect(was_empty)
        if not device:
            self._was_empty = True
            return None
        spool = Spool(self, device)
        with Scope():
            from gpsbox.ports.mounting import mount

            self._volume = mount(spool, self.root)
        self._spool = spool
        return self.root

    def unmount(self) -> None:
        if self._spool:
            self._spool.device = None
            self._spool = None
            self.queued = 0
            vfs.umount(self.root)
            self.discard(gc.collect)
            self._older = self._volume
            self._volume = None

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
            self._spool.readblocks(0, bytearray(_SECTOR))


class Spool:
    """The card as one mount sees it: after the first error nothing passes.

    Otherwise a file left over from this mount would write its stale sectors to the next card, when it is
    closed or collected.
    """

    def __init__(self, disk: FatDisk, device: "BlockDevice") -> None:
        self.device: BlockDevice | None = device  # None during a transfer, and for ever if that fails
        self.disk = disk
        self.start = 0  # the card's sector that FAT knows as 0

    def readblocks(self, sector: int, buf: bytearray) -> None:
        device = self._take()
        disk = self.disk
        if device:
            self._confirm(device, device.readblocks(self.start + sector, buf))
            for index in range(disk.queued):
                at = disk.sectors[index] - sector
                if 0 <= at < len(buf) // _SECTOR:
                    copy(buf, at * _SECTOR, disk.queue, index * _SECTOR, (index + 1) * _SECTOR)

    def writeblocks(self, sector: int, buf: bytearray) -> None:
        disk = self.disk
        if disk.spooling and self.device:
            for at in range(0, len(buf), _SECTOR):
                if disk.queued and disk.sectors[disk.queued - 1] == sector:
                    disk.queued -= 1  # the newer data takes its place
                elif disk.queued == len(disk.sectors):
                    self.drain()
                disk.sectors[disk.queued] = sector
                copy(disk.queue, disk.queued * _SECTOR, buf, at, at + _SECTOR)
                disk.queued += 1
                sector += 1
            return
        while self.device and disk.queued:
            self.drain()
        device = self._take()
        if device:
            self._confirm(device, device.writeblocks(self.start + sector, buf))

    def ioctl(self, operation: int, argument: int) -> "int | None":
        return self.device.ioctl(operation, argument) if self.device else None

    def drain(self) -> None:
        """Write the oldest run of neighbours."""
        device = self._take()
        disk = self.disk
        sectors = disk.sectors
        count = 1
        while count < disk.queued and sectors[count] == sectors[0] + count:
            count += 1
        if device:
            self._confirm(device, device.writeblocks(self.start + sectors[0], disk.runs[count]))
        copy(disk.queue, 0, disk.queue, count * _SECTOR, disk.queued * _SECTOR)
        disk.queued -= count
        for index in range(disk.queued):
            sectors[index] = sectors[index + count]

    def _take(self) -> "BlockDevice | None":
        """Errors are raised, because FAT drops a returned one in a seek or a listing."""
        device = self.device
        self.device = None
        if not device and not self.disk.discarding:
            raise OSError(_IO_ERROR)
        return device

    def _confirm(self, device: "BlockDevice", result: object) -> None:
        # machine.SDCard has answered with a bool, and with an error number.
        if result is False or (result and result is not True):
            raise OSError(_IO_ERROR, "the card failed to read or write")
        self.device = device
        if self.disk.on_wait:
            self.disk.on_wait()
