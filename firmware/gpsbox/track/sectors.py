"""Gathers text, and passes it on in whole aligned sectors."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.buffers import copy, put

if TYPE_CHECKING:
    from typing import Any

_SECTOR = const(512)
_SIZE = const(1280)  # a sector, and the longest point


class Sectors:
    """Text is added by writing it into `buf` at `count`, after `make_room`."""

    def __init__(self) -> None:
        self.buf = bytearray(_SIZE)
        self.count = 0
        self.position = 0  # of buf's start, in the file
        self._file: Any = None

    def begin(self, file: "Any", position: int) -> None:
        self._file, self.position, self.count = file, position, 0

    def make_room(self, count: int) -> None:
        """For at most 768 bytes."""
        if self.count + count > _SIZE:
            self.write((self.position + self.count) % _SECTOR)

    def add(self, text: bytes) -> None:
        self.make_room(len(text))
        self.count = copy(self.buf, self.count, text, 0, len(text))

    def write(self, keep: int = 0) -> None:
        """Write all but the last `keep` bytes. With none kept, the text is still in `buf`."""
        count = self.count - keep
        self._file.seek(self.position)
        put(self._file, self.buf, count)
        self.position += count
        self.count = copy(self.buf, 0, self.buf, count, self.count)
