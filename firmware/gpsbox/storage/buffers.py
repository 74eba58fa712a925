"""Moving bytes without a slice, which would allocate."""

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const, micropython, ptr8

if TYPE_CHECKING:
    from typing import Any, Callable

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
