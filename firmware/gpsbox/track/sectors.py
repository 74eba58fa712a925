"""Gathers text, so that the card gets whole aligned sectors, several to a write."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.buffers import copy, put

if TYPE_CHECKING:
    from typing import Any

_SECTOR = const(512)
_SIZE = const(2560)


class Sectors:
    """Text is added by writing it into `buf` at `count`, after `make_room`."""

    def __init__(self) -> None:
        self.buf = bytearray(_SIZE)
        self.count = 0
        self.position = 0  # of buf's start, in the file
        self._file: Any = None

    def begin(self, file: "Any", position: int) -> None:
        self._file, self.position, self.count = file, position, 0

    def make_room(self, count: int) -> bool:
        """Return whether that took a write."""
        if self.count + count <= _SIZE:
            return False
        self._write(self.count - (self.position + self.count) % _SECTOR)
        return True

    def add(self, text: bytes) -> None:
        """At most 2 kB."""
        self.make_room(len(text))
        self.count = copy(self.buf, self.count, text, 0, len(text))

    def sync(self) -> None:
        """The text stays in `buf`."""
        self._write(self.count)
        self._file.flush()

    def _write(self, count: int) -> None:
        self._file.seek(self.position)
        put(self._file, self.buf, count)
        self.position += count
        self.count = copy(self.buf, 0, self.buf, count, self.count)
