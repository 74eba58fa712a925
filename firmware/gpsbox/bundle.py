"""Mounts bundle.bin, which holds the package's compiled modules and tables, as a read-only file system.

A file of its own for each would waste half a block apiece, and take longer to find. Nothing imports this
module: `gpsbox flash` installs it, with the VERSION, in place of the package's __init__.py.

In 32-bit little-endian words, the bundle has the index's size in bytes; the index, which is the CRC-32 of
each member's path; and each member's offset. Then come the members, padding to a whole piece, and the CRC-32
of it all. A member has no length: an .mpy file tells its own, and a table ends with a line that is a NUL.
A long table that is seldom read is compressed with zlib, which a high bit of its offset says.
"""

import gc
import io
import sys
from binascii import crc32

import vfs

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Iterator

_BUNDLE = const("/lib/gpsbox/bundle.bin")
_MOUNT_POINT = const("/.g")  # short, because each module's path stays interned
_SHORT_MODULES = const("/.g/m")  # the internal ones, which the installer has renamed, and `boards`
_WORD = const(4)
_COMPRESSED = const(1 << 24)
_PIECE = const(512)
_CRC_OF_A_WHOLE_FILE = const(0x2144DF1C)  # of any data that ends with its own CRC-32
_FILE = const(0x8000)
_FOLDER = const(0x4000)
_ENOENT = const(2)
_EROFS = const(30)
_GET_BUFFER_SIZE = const(11)  # what `import` asks of a stream
_LARGEST_BUFFER = const(128)


class Member(io.IOBase):
    """They share one open file. Opening another takes 1.2 kB in one piece, which a used heap may lack."""

    def __init__(self, file: "io.BufferedReader", at: int) -> None:
        self.file = file
        self.at = at

    def readinto(self, buf: bytearray) -> int:
        self.file.seek(self.at)
        count: int = self.file.readinto(buf)
        self.at += count
        return count

    def readline(self) -> bytes:  # type: ignore[override, unused-ignore]
        self.file.seek(self.at)
        line: bytes = self.file.readline()
        self.at += len(line)
        return line

    def ioctl(self, request: int, argument: int) -> int:
        return _LARGEST_BUFFER if request == _GET_BUFFER_SIZE else 0

    def close(self) -> None:
        """The file stays open for the next."""


class Bundle:
    def mount(self, readonly: bool, mkfs: bool) -> None:
        self.file = open(_BUNDLE, "rb")
        self.index: bytes = self.file.read(self.read_word())

    def read_word(self) -> int:
        return int.from_bytes(self.file.read(_WORD), "little")

    def find(self, path: str) -> int:
        at = self.index.find(crc32(path.encode()).to_bytes(_WORD, "little"))
        if at < 0:
            raise OSError(_ENOENT)
        return at

    def stat(self, path: str) -> "list[int]":
        self.find(path)
        return [_FILE if "." in path else _FOLDER] + [0] * 9

    def open(self, path: str, mode: str) -> object:
        if mode not in "rb":
            raise OSError(_EROFS)
        self.file.seek(_WORD + len(self.index) + self.find(path))
        at = self.read_word()
        if at < _COMPRESSED:
            return Member(self.file, at)
        from deflate import ZLIB, DeflateIO

        file = open(_BUNDLE, "rb")  # its own: inflating reads a byte at a time
        file.seek(at - _COMPRESSED)
        return DeflateIO(file, ZLIB, 0, True)

    # For tools that walk every file system, this one is empty.
    def ilistdir(self, path: str) -> "Iterator[str]":
        return iter(())

    def statvfs(self, path: str) -> "list[int]":
        return [0] * 10


def check() -> None:
    crc, buf = 0, bytearray(_PIECE)
    try:
        with open(_BUNDLE, "rb") as file:
            while file.readinto(buf):
                crc = crc32(buf, crc)
    except OSError:
        crc = 0
    if crc != _CRC_OF_A_WHOLE_FILE:
        raise ImportError(_BUNDLE + " is damaged or missing. Run: gpsbox flash")


check()
del check
gc.collect()  # so that what stays does not land above the check's garbage
if _MOUNT_POINT not in [path for _, path in vfs.mount()]:
    vfs.mount(Bundle(), _MOUNT_POINT)
if _SHORT_MODULES not in sys.path:
    sys.path.insert(0, _SHORT_MODULES)
__path__ = _MOUNT_POINT
