"""A card as one mount sees it: writes can be queued, and after the first error nothing passes.

One flush is up to five writes, which on a slow card take far longer than the UART's buffer lasts. Queued,
they go out one per poll, in their order, and neighbours go in one write.

Without the cut-off, a file left over from this mount would write its stale sectors to the next card, when it
is closed or collected.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.buffers import copy

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.fatdisk import FatDisk

_SECTOR = const(512)
_IO_ERROR = const(5)


class Spool:
    def __init__(self, disk: "FatDisk", device: "Any") -> None:
        self.device = device  # None during a transfer, and for ever if that fails
        self._disk = disk

    def readblocks(self, sector: int, buf: bytearray) -> None:
        device, disk = self._take(), self._disk
        if device:
            self._confirm(device, device.readblocks(sector, buf))
            for index in range(disk.queued):
                at = disk.sectors[index] - sector
                if 0 <= at < len(buf) // _SECTOR:
                    copy(buf, at * _SECTOR, disk.queue, index * _SECTOR, (index + 1) * _SECTOR)

    def writeblocks(self, sector: int, buf: bytearray) -> None:
        disk = self._disk
        if disk.spooling and self.device:
            for at in range(0, len(buf), _SECTOR):
                if disk.queued and disk.sectors[disk.queued - 1] == sector:
                    disk.queued -= 1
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
            self._confirm(device, device.writeblocks(sector, buf))

    def ioctl(self, operation: int, argument: int) -> "Any":
        return self.device.ioctl(operation, argument) if self.device else None

    def drain(self) -> None:
        """Write the oldest run of neighbours."""
        device, disk = self._take(), self._disk
        sectors, count = disk.sectors, 1
        while count < disk.queued and sectors[count] == sectors[0] + count:
            count += 1
        self._confirm(device, device.writeblocks(sectors[0], disk.runs[count]))
        copy(disk.queue, 0, disk.queue, count * _SECTOR, disk.queued * _SECTOR)
        disk.queued -= count
        for index in range(disk.queued):
            sectors[index] = sectors[index + count]

    def _take(self) -> "Any":
        """Errors are raised, because FAT drops a returned one in a seek or a listing."""
        device, self.device = self.device, None
        if not device and not self._disk.discarding:
            raise OSError(_IO_ERROR)
        return device

    def _confirm(self, device: "Any", result: object) -> None:
        # machine.SDCard has answered with a bool, and with an error number.
        if result is False or (result and result is not True):
            raise OSError(_IO_ERROR)
        self.device = device
        if self._disk.on_wait:
            self._disk.on_wait()
