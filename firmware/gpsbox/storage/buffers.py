"""Moving bytes towards a file without a slice, which would allocate."""

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const, micropython, ptr8

if TYPE_CHECKING:
    from typing import Any, Callable

_SECTOR = const(512)
_SIZE = const(896)  # a sector, and the longest piece of text
_PIECE = const(511)
_NO_SPACE = const(28)


@micropython.viper
def _copy(target: ptr8, to: int, source: ptr8, start: int, end: int) -> int:
    while start < end:
        target[to] = source[start]
        to += 1
        start += 1
    return to


# copy(target, to, source, start, end) returns where the copy ends. It checks no bounds.
copy: "Callable[[bytearray, int, bytes | bytearray, int, int], int]" = _copy  # type: ignore[assignment]


def put(file: "Any", buf: bytearray, count: int) -> None:
    """Write the first `count` bytes. Given less than a sector at a time, FAT keeps the sectors in order."""
    for at in range(0, count, _PIECE):
        size = min(_PIECE, count - at)
        if (file.write(buf, at, size) if MICROPYTHON else file.write(buf[at : at + size])) != size:
            raise OSError(_NO_SPACE)


class Sectors:
    """Passes text on in whole aligned sectors. Add it by writing into `buf` at `count`, after `make_room`."""

    def __init__(self) -> None:
        self.buf = bytearray(_SIZE)
        self.count = 0
        self.position = 0  # of buf's start, in the file
        self.file: Any = None

    def begin(self, file: "Any", position: int) -> None:
        self.file, self.position, self.count = file, position, 0

    def make_room(self, count: int) -> None:
        """For at most 384 bytes."""
        if self.count + count > _SIZE:
            self.write((self.position + self.count) % _SECTOR)

    def add(self, text: bytes) -> None:
        self.make_room(len(text))
        self.count = copy(self.buf, self.count, text, 0, len(text))

    def write(self, keep: int = 0) -> None:
        """Write all but the last `keep` bytes. With none kept, the text is still in `buf`."""
        count = self.count - keep
        self.file.seek(self.position)
        put(self.file, self.buf, count)
        self.position += count
        self.count = copy(self.buf, 0, self.buf, count, self.count)
