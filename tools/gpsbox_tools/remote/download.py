"""One file's way from the box. It grows as NAME.part, and takes its own name only once it is whole."""

import binascii
import itertools
import os
import re
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.link import Link

_END_BYTES = 1024  # as a GPX file grows, its closing tags are written over; they are within this of its end
_HEAD_BYTES = 4096  # a GPX file starts with this much room for waypoints, which is filled in later
_SAMPLE_BYTES = 4096
_CLOSING_TAGS = re.compile(rb"(\s*</\w+>)*\s*\Z")
_BLOCK = 1 << 20
# A request costs a Pico 0.4 s, so long ones are faster. But what follows a garbled piece is wasted, and the
# box finishes its answer even if the pull is interrupted, which the next visit has to wait for.
_REQUEST_S = 5
_SHORTEST_REQUEST = 32768
_TRIES = 4  # in a row that get no further


class Garbled(UserError):
    def __init__(self) -> None:
        super().__init__("the box's answers keep arriving garbled. Try another cable or USB port.")


class Download:
    def __init__(self, link: Link, name: str, size: int, path: Path) -> None:
        self.path = path
        self._link = link
        self._name = name
        self._size = size
        self._part = path.with_name(path.name + ".part")
        self._head = _HEAD_BYTES if _is_gpx(path) else 0

    def is_current(self) -> bool:
        """Logs only change at their ends, so those and the size tell, without reading the whole card."""
        if not self.path.is_file() or self.path.stat().st_size != self._size:
            return False
        ends = ((0, min(self._head, self._size)), (max(0, self._size - _SAMPLE_BYTES), self._size))
        return all(self._matches(self.path, start, end) for start, end in ends)

    def fetch(self, on_progress: Callable[[int], object]) -> str:
        """Returns a line that says what was done."""
        start = self._resume()
        with self._part.open("r+b") as part:
            part.truncate(start)
            part.seek(start)
            self._read_all(part, on_progress)
            if self._head:
                self._finish_gpx(part, on_progress)
            done = f"{self._name}: {part.tell() - start} bytes" + (
                f", after the first {start}" if start else ""
            )
            part.flush()
            os.fsync(part.fileno())
        if self.path.exists() and not _continues(self._part, self.path):
            done += f"; the copy that was here differs, and is now {_set_aside(self.path).name}"
        self._part.replace(self.path)
        return done

    def _finish_gpx(self, part: BinaryIO, on_progress: Callable[[int], object]) -> None:
        for _ in range(_TRIES):
            # It has no closing tags while the box is in the middle of adding to it.
            if _end_of(part).rstrip().endswith(b"</gpx>"):
                break
            part.truncate(part.seek(max(0, part.tell() - _END_BYTES)))
            self._read_all(part, on_progress)
        part.flush()
        head = min(self._head, part.tell())
        if not self._matches(self._part, 0, head):
            part.seek(0)
            self._read_all(part, lambda at: None, head)
            part.seek(0, os.SEEK_END)

    def _resume(self) -> int:
        """Make the part file, and return how much of it is right."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if self._part.exists():
            count = self._verified(self._part)
            if count is not None:
                return count
            _set_aside(self._part)  # it may be all that is left of another card's log
        count = self._verified(self.path) if self.path.exists() else None
        if count:
            shutil.copyfile(self.path, self._part)
        else:
            self._part.touch()
        return count or 0

    def _verified(self, path: Path) -> int | None:
        """How much of a local file can be kept; None if it is not the start of the box's."""
        count = max(0, path.stat().st_size - _END_BYTES)
        return count if count <= self._size and self._matches(path, self._head, count) else None

    def _matches(self, path: Path, start: int, end: int) -> bool:
        if start >= end:
            return True
        crc = 0
        with path.open("rb") as file:
            file.seek(start)
            for at in range(start, end, _BLOCK):
                crc = binascii.crc32(file.read(min(_BLOCK, end - at)), crc)
        for _ in range(_TRIES):
            for report in list(self._link.reports(f'file sum "{self._name}" {start} {end - start}')):
                if "crc" in report:
                    return report == {"bytes": end - start, "crc": crc}
        raise Garbled

    def _read_all(self, part: BinaryIO, on_progress: Callable[[int], object], end: int = 1 << 40) -> None:
        tries, count = 0, _SHORTEST_REQUEST
        while tries < _TRIES:
            before, began = part.tell(), time.perf_counter()
            if self._read_on(part, on_progress, min(end - before, count)) or part.tell() >= end:
                return
            bytes_per_s = (part.tell() - before) / (time.perf_counter() - began)
            count = max(_SHORTEST_REQUEST, round(bytes_per_s * _REQUEST_S))
            tries = tries + 1 if part.tell() == before else 0
        raise Garbled

    def _read_on(self, part: BinaryIO, on_progress: Callable[[int], object], count: int) -> bool:
        """Write the pieces up to the first bad one. Return whether that reached the file's end."""
        whole = False
        for piece in self._link.reports(f'file read "{self._name}" {part.tell()} {count}'):
            try:
                data = binascii.a2b_base64(piece["data"])
            except (KeyError, TypeError, ValueError):
                continue
            if piece.get("at") == part.tell() and piece.get("crc") == binascii.crc32(data):
                part.write(data)
                on_progress(part.tell())
                whole = piece.get("end") is True
        return whole


def _continues(new: Path, old: Path) -> bool:
    """Whether the new file has all that the old one has, but for a GPX file's blanks and closing tags."""
    with new.open("rb") as new_file, old.open("rb") as old_file:
        length, head = old.stat().st_size, 0
        if _is_gpx(old):
            end = _end_of(old_file)
            length -= len(end) - len(_CLOSING_TAGS.sub(b"", end))
            head = min(_HEAD_BYTES, length)
            old_file.seek(0)
            pairs = itertools.zip_longest(old_file.read(head), new_file.read(head))
            if any(was not in (now, ord(" ")) for was, now in pairs):
                return False
        counts = (min(_BLOCK, length - at) for at in range(head, length, _BLOCK))
        return all(new_file.read(count) == old_file.read(count) for count in counts)


def _is_gpx(path: Path) -> bool:
    return path.suffix.lower() == ".gpx"


def _end_of(file: BinaryIO) -> bytes:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _END_BYTES))
    return file.read()


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.old{number}") for number in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))
