"""Sends a file from the card, or a range of it, as it was at one moment.

A log only grows, but for two things in a GPX file: new points are written over its closing tags, and
waypoints go into the blank room at its start. So the file as it was at any earlier size can be put together
again, and its ETag, which is that size and a checksum of both ends, proves that it has been.
"""

import binascii
import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.network.web_replies import head
from gpsbox.network.web_request import Refusal
from gpsbox.storage.exports import is_exported

if TYPE_CHECKING:
    from typing import Generator

    from gpsbox.box import Box
    from gpsbox.network.web_replies import Reply
    from gpsbox.network.web_request import Request

CLOSING_TAGS = b"</trkseg>\n</trk>\n</gpx>\n"
_BEFORE_CLOSING_TAGS = b"-->\n"  # the end of the comment with which each round of points ends
_PIECE = const(2048)  # bytes in a turn, which take a Pico 12 ms to read and send
_ENDING = const(64)  # bytes that are read at once and kept
_WAYPOINT_ROOM = const(4096)
_SEEK_STEP = const(1 << 21)  # FAT finds a place by following the file's clusters, which takes time
_TURNS_FOR_WRITER = const(2000)
_KIND = const(0xF000)
_REGULAR_FILE = const(0x8000)
_CARD_ERRORS = const((5, 19))
_TYPES = {b"csv": b"text/csv; charset=utf-8", b"gpx": b"application/gpx+xml"}


def download(box: "Box", request: "Request", name: bytes) -> "Reply":
    suffix = name.rpartition(b".")[2].lower()
    is_gpx = suffix == b"gpx"
    path = _path(box, name)
    for _ in range(_TURNS_FOR_WRITER if is_gpx else 0):
        if not (box.logger and box.logger.writer.working):
            break
        yield None  # in mid-round, a GPX file has no closing tags
    file = _Snapshot(box, path, is_gpx)
    try:
        span = yield from _choose(file, request)
        start, end = span or (0, file.size)
        lines = b"Content-Length: %d\r\nETag: %s\r\n" % (end - start, file.tag)
        lines += b"Accept-Ranges: bytes\r\nContent-Disposition: attachment\r\n"
        if span:
            lines += b"Content-Range: bytes %d-%d/%d\r\n" % (start, end - 1, file.size)
        status = b"206 Partial Content" if span else b"200 OK"
        yield head(status, _TYPES.get(suffix, b"application/octet-stream"), lines)
        if request.method == b"HEAD":
            return
        yield from file.seek(start)
        while start < end:
            if box.card.is_writing():
                yield None  # the track comes first
            else:
                piece = file.piece(start, end)
                start += len(piece)
                yield piece
    finally:
        file.close()


def _no_such_file() -> Refusal:
    return Refusal(b"404 Not Found", b"There is no such log.")


def _path(box: "Box", name: bytes) -> str:
    try:
        text = name.decode()
    except UnicodeError:
        text = ""
    if not is_exported(text):
        raise _no_such_file()
    if not box.card.root:
        raise Refusal(b"503 Service Unavailable", b"There is no card to read; see the status.")
    return box.card.root + "/" + text


def _size(path: str) -> int:
    try:
        mode, _, _, _, _, _, size = os.stat(path)[:7]
    except OSError as error:
        if error.args[0] in _CARD_ERRORS:
            raise
        mode = size = 0
    if mode & _KIND != _REGULAR_FILE:
        raise _no_such_file()
    return int(size)


def _choose(file: "_Snapshot", request: "Request") -> "Generator[None, None, tuple[int, int] | None]":
    """Settle which size of the file is sent. Return the range's start and end, or None for all of it."""
    wanted, tag = request.headers.get(b"range"), request.headers.get(b"if-range")
    yield from file.take(file.size)
    if not wanted or request.method == b"HEAD":
        return None
    if tag is not None and tag != file.tag:
        earlier, present = _number(tag[1:].partition(b"-")[0]), (file.size, file.ending, file.tag)
        if earlier is not None and earlier < file.size:
            yield from file.take(earlier)
        if tag != file.tag:
            file.size, file.ending, file.tag = present
            return None
    span = _span(wanted, file.size)
    if span and tag is None and (yield from file.once_ended_at(span[0])):
        raise Refusal(b"409 Conflict", b"The end of your copy has been written over: download it afresh.")
    return span


def _span(wanted: bytes, size: int) -> "tuple[int, int] | None":
    """A Range header that is not one range of bytes is ignored, as HTTP allows."""
    unit, _, numbers = wanted.partition(b"=")
    before, dash, after = numbers.partition(b"-")
    first, last = _number(before), _number(after)
    if unit.lower() != b"bytes" or not dash:
        return None
    if not before and last is not None:
        start, end = max(0, size - last), size
    elif first is not None and not after:
        start, end = first, size
    elif first is not None and last is not None and first <= last:
        start, end = first, min(last + 1, size)
    else:
        return None
    if start >= end:
        lines = b"Content-Range: bytes */%d\r\n" % size
        raise Refusal(b"416 Range Not Satisfiable", b"The file ends before that.", lines)
    return start, end


def _number(text: bytes) -> "int | None":
    return int(text.decode()) if text.isdigit() else None


class _Snapshot:
    """An open file, as it was when it had `size` bytes."""

    def __init__(self, box: "Box", path: str, is_gpx: bool) -> None:
        self.size = _size(path)
        self.ending = self.tag = b""
        self._is_gpx = is_gpx
        self._card = box.card
        self._mounts = box.card.mounts
        self._buffer = memoryview(bytearray(_PIECE))
        self._file = open(path, "rb", buffering=0)

    def take(self, size: int) -> "Generator[None, None, None]":
        self.size = size
        checksum = 0
        yield from self.seek(0)
        body = max(0, size - _ENDING)
        for at in range(0, min(body, _WAYPOINT_ROOM), _PIECE):
            checksum = binascii.crc32(self._read(min(body - at, _PIECE)), checksum)
            yield None
        yield from self.seek(body)
        self.ending = bytes(self._read(size - body))
        if (yield from self.once_ended_at(size)):
            self.ending = self.ending[: -len(CLOSING_TAGS)] + CLOSING_TAGS
        self.tag = b'"%d-%08x"' % (size, binascii.crc32(self.ending, checksum))

    def once_ended_at(self, size: int) -> "Generator[None, None, bool]":
        """Whether it is a GPX file whose closing tags stood just before there, and no longer do."""
        count = len(_BEFORE_CLOSING_TAGS + CLOSING_TAGS)
        if not self._is_gpx or size < _WAYPOINT_ROOM:
            return False
        yield from self.seek(size - count)
        text = bytes(self._read(count))
        return text.startswith(_BEFORE_CLOSING_TAGS) and not text.endswith(CLOSING_TAGS)

    def seek(self, position: int) -> "Generator[None, None, None]":
        self._check()
        at = self._file.tell()
        for stop in range((at if at <= position else 0) + _SEEK_STEP, position, _SEEK_STEP):
            self._file.seek(stop)
            yield None
            self._check()
        self._file.seek(position)

    def piece(self, start: int, end: int) -> "bytes | memoryview":
        """The next bytes, which begin at `start`. Whole sectors are the quickest to read."""
        body = self.size - len(self.ending)
        if start >= body:
            return self.ending[start - body : end - body]
        return self._read(min(_PIECE - start % _PIECE, min(body, end) - start))

    def close(self) -> None:
        self._card.discard(self._file)

    def _read(self, count: int) -> memoryview:
        self._check()
        piece = self._buffer[:count]
        if self._file.readinto(piece) != count:
            raise Refusal(b"409 Conflict", b"The file has become shorter.")
        return piece

    def _check(self) -> None:
        if self._card.mounts != self._mounts:
            raise Refusal(b"503 Service Unavailable", b"The card was taken out or failed; see the status.")
