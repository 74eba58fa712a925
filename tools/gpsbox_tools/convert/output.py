"""Where output goes. A file takes its name only once it is complete."""

import os
import shutil
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Self

from gpsbox_tools.convert.source import status_of
from gpsbox_tools.errors import UserError


class Spool:
    """Output that has to wait for its turn, on disk rather than in memory."""

    def __enter__(self) -> Self:
        from tempfile import TemporaryFile  # slow to import

        self._file = TemporaryFile()
        self.write = self._file.write
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def pour(self, out: BinaryIO) -> None:
        self._file.seek(0)
        shutil.copyfileobj(self._file, out, 4096)
        self._file.seek(0)
        self._file.truncate()


@contextmanager
def open_output(name: str | None, inputs: Sequence[str]) -> Iterator[BinaryIO]:
    if name is None or name == "-":
        with suppress(OSError):  # it need not be a file at all
            _refuse_an_input("standard output", os.fstat(sys.stdout.fileno()), inputs)
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = Path(name)
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        with path.open("wb") as file:
            yield file
        return
    if path.exists():
        _refuse_an_input(name, path.stat(), inputs)
    if path.exists() and not os.access(path, os.W_OK):
        raise UserError(f"{name} is read-only")
    with _replacing(path.resolve(), name) as file:
        yield file


def _refuse_an_input(name: str, status: os.stat_result, inputs: Sequence[str]) -> None:
    if stat.S_ISREG(status.st_mode) and any(os.path.samestat(status, status_of(path)) for path in inputs):
        raise UserError(f"{name} is {'an' if len(inputs) > 1 else 'the'} input: name another file after -o")


@contextmanager
def _replacing(path: Path, name: str) -> Iterator[BinaryIO]:
    draft = path.with_name(f".gpsbox-{os.urandom(4).hex()}.part")
    try:
        file = draft.open("xb")
    except OSError as error:
        raise UserError(f"cannot write {name}: {error.strerror}") from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
