"""Opens a file for reading, gzip or not. Its first bytes tell which, whatever its name."""

import gzip
import io
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from gpsbox_tools.errors import UserError

_GZIP_MAGIC = b"\x1f\x8b\x08"


@contextmanager
def open_unpacked(path: str | os.PathLike[str]) -> Iterator[io.BufferedReader]:
    """Like `open(path, "rb")`. Damage in a gzip file raises UserError when it is reached."""

    def refuse(fault: str) -> None:
        raise UserError(f"{path}: {fault}")

    with open(path, "rb") as file:
        yield unpacked(file, refuse)


def unpacked(file: io.BufferedReader, on_damage: Callable[[str], None]) -> io.BufferedReader:
    """A damaged gzip file ends where the damage is, and `on_damage` is told."""
    return io.BufferedReader(_Gunzip(file, on_damage)) if file.peek().startswith(_GZIP_MAGIC) else file


class _Gunzip(io.RawIOBase):
    def __init__(self, file: io.BufferedReader, on_damage: Callable[[str], None]) -> None:
        self._gzip = gzip.GzipFile(fileobj=file, mode="rb")
        self._on_damage = on_damage
        self._damaged = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return 0 if self._damaged else self._gzip.readinto1(buffer)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            self._damaged = True
            self._on_damage(f"its gzip data is {'cut short' if isinstance(error, EOFError) else 'damaged'}")
            return 0
