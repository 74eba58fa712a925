"""A FAT volume on any block device, for the boards' disk modules."""

import vfs

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any, Callable

_IO_ERROR = const(5)
_NO_DEVICE = const(19)  # also what mounting says of a volume that is not FAT


class Fuse:
    """The device as one mount sees it. After the first error it passes nothing on, for ever.

    Otherwise a file left over from that mount would write its stale sectors to the next card, when it is
    closed or collected.
    """

    def __init__(self, disk: "FatDisk", device: "Any") -> None:
        self.device = device
        self._disk = disk

    def readblocks(self, sector: int, buf: bytearray) -> int:
        return self._transfer(sector, buf, False)

    def writeblocks(self, sector: int, buf: bytearray) -> int:
        return self._transfer(sector, buf, True)

    def ioctl(self, operation: int, argument: int) -> "Any":
        return self.device.ioctl(operation, argument) if self.device else None

    def _transfer(self, sector: int, buf: bytearray, writing: bool) -> int:
        device = self.device
        if not device:
            return -_IO_ERROR
        self.device = None  # also while it waits: FAT cannot be entered twice
        try:
            result = device.writeblocks(sector, buf) if writing else device.readblocks(sector, buf)
        except OSError:
            return -_IO_ERROR
        # machine.SDCard has answered both with a bool and with an error number.
        if result is False or (result and result is not True):
            return -_IO_ERROR
        self._disk.wait()
        self.device = device
        return 0


class FatDisk:
    """`connect()` returns the block device of a freshly initialised card, or raises OSError."""

    def __init__(self, connect: "Callable[[], Any]", root: str = "/sd") -> None:
        self.on_wait: Callable[[], None] | None = None
        self._connect = connect
        self._root = root
        self._fuse: Fuse | None = None

    def wait(self) -> None:
        if self.on_wait:
            self.on_wait()

    def mount(self) -> str:
        self.unmount()
        fuse = Fuse(self, self._connect())
        try:
            vfs.mount(vfs.VfsFat(fuse), self._root)  # type: ignore[call-overload, unused-ignore]
        except OSError as error:
            first = bytearray(512)
            if error.args[0] != _NO_DEVICE or fuse.readblocks(0, first):
                raise
            # The volume's own name for itself, or the type of the first partition.
            raise ValueError("exfat" if first[3:8] == b"EXFAT" or first[450] == 7 else "unformatted")
        self._fuse = fuse
        return self._root

    def unmount(self) -> None:
        if self._fuse:
            self._fuse.device = self._fuse = None
            vfs.umount(self._root)

    def check(self, thorough: bool) -> None:
        fuse = self._fuse
        if not fuse or not fuse.device or (thorough and fuse.readblocks(0, bytearray(512))):
            raise OSError(_IO_ERROR)


def wiring(settings: "Any") -> "list[int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    numbers = [settings[key] for key in ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs")]
    if None in numbers:
        raise ValueError("unwired")
    return numbers
