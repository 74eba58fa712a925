"""Points that have to wait, on disk rather than in memory."""

import marshal
from collections.abc import Iterator
from typing import IO

from gpsbox_tools.convert.point import Point


class Shelf:
    def __init__(self) -> None:
        self.count = 0
        self._file: IO[bytes] | None = None

    def add(self, point: Point) -> None:
        if not self._file:
            from tempfile import TemporaryFile  # slow to import

            self._file = TemporaryFile()  # noqa: SIM115
        marshal.dump(tuple(point), self._file)
        self.count += 1

    def take_all(self) -> Iterator[Point]:
        if self._file:
            with self._file as file:
                file.seek(0)
                for _ in range(self.count):
                    yield Point(*marshal.load(file))

    def __del__(self) -> None:
        if self._file:
            self._file.close()
