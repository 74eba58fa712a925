"""A FAT volume on any block device, for the boards' disk modules."""

import gc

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

    def readblocks(self, sector: int, buf: bytearray) -> None:
        self._transfer(sector, buf, False)

    def writeblocks(self, sector: int, buf: bytearray) -> None:
        self._transfer(sector, buf, True)

    def ioctl(self, operation: int, argument: int) -> "Any":
        return self.device.ioctl(operation, argument) if self.device else None

    def _transfer(self, sector: int, buf: bytearray, writing: bool) -> None:
        """Errors are raised, because FAT drops a returned one in a seek or a listing."""
        device, disk = self.device, self._disk
        if device:
            self.device = None  # also while it waits: FAT cannot be entered twice
            result = device.writeblocks(sector, buf) if writing else device.readblocks(sector, buf)
            # machine.SDCard has answered with a bool, and with an error number.
            if result is True or (not result and result is not False):
                disk.wait()
                self.device = device
                return
        if not disk.discarding:
            raise OSError(_IO_ERROR)


class FatDisk:
    """`connect()` returns the block device of a freshly initialised card, or raises OSError."""

    def __init__(self, connect: "Callable[[], Any]", root: str = "/sd") -> None:
        self.on_wait: Callable[[], None] | None = None
        self.discarding = False
        self._connect = connect
        self._root = root
        self._fuse: Fuse | None = None
        # A file does not keep its volume from being collected, so the last one is kept for its stragglers.
        self._volume: Any = None
        self._last_volume: Any = None

    def wait(self) -> None:
        if self.on_wait:
            self.on_wait()

    def mount(self) -> str:
        self.unmount()
        fuse = Fuse(self, self._connect())
        volume = vfs.VfsFat(fuse)  # type: ignore[arg-type, unused-ignore]
        try:
            vfs.mount(volume, self._root)
        except OSError as error:
            if error.args[0] != _NO_DEVICE:
                raise
            first = bytearray(512)
            fuse.readblocks(0, first)
            # The volume's own name for itself, or the type of the first partition.
            raise ValueError("exfat" if first[3:8] == b"EXFAT" or first[450] == 7 else "unformatted")
        self._fuse, self._volume = fuse, volume
        return self._root

    def unmount(self) -> None:
        if self._fuse:
            self._fuse.device = None
            self._fuse = None
            vfs.umount(self._root)
            self.discard(gc.collect)
            self._last_volume, self._volume = self._volume, None

    def discard(self, close: "Callable[[], object]") -> None:
        """A file whose close fails stays open, and the collector complains. So let it seem to succeed."""
        self.discarding = True
        try:
            close()
        finally:
            self.discarding = False

    def check(self, thorough: bool) -> None:
        if not self._fuse or not self._fuse.device:
            raise OSError(_IO_ERROR)
        if thorough:
            self._fuse.readblocks(0, bytearray(512))


def wiring(settings: "Any") -> "list[int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    numbers = [settings[key] for key in ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs")]
    if None in numbers:
        raise ValueError("unwired")
    return numbers
