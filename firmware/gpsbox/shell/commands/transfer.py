"""The box's side of `gpsbox pull`."""

import binascii
import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.exports import FOLDERS, is_exported, is_plain

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item

_IS_FOLDER = const(0x4000)
_PIECE = const(256)
_LAST_PIECE = const(512)  # the most; the least is longer than a GPX file's closing tags
_SUM_STEP = const(1024)
_SIGN_OF_LIFE = const(65536)  # bytes summed between two, for a client that waits on a long file
_MOST_DIGITS = const(20)
_NO_SUCH_FILE = const(2)


def _root(box: "Box") -> str:
    if not box.card.root:
        raise ValueError("there is no card to read; see status")
    return box.card.root


def _list(box: "Box", args: "list[str]") -> "Steps[None]":
    root = _root(box)
    waiting = list(FOLDERS)
    files = total = 0
    while waiting:
        name = waiting.pop()
        try:
            mode, _, _, _, _, _, size = os.stat(root + "/" + name)[:7]
        except OSError as error:
            if error.args[0] != _NO_SUCH_FILE:  # it is not there yet, or was deleted meanwhile
                raise
            continue
        if mode & _IS_FOLDER:
            parts = sorted(os.listdir(root + "/" + name), reverse=True)
            waiting.extend([name + "/" + part for part in parts if is_plain(part)])
        else:
            files += 1
            total += size
            yield {"name": name, "size": size}, "%10d %s" % (size, name)
        yield None
    yield {"files": files, "bytes": total}, "%10d in %d files" % (total, files)


class _Stretch:
    """The NAME START COUNT of a command."""

    def __init__(self, box: "Box", args: "list[str]") -> None:
        if not is_exported(args[0]):
            raise ValueError("NAME must be one that file list shows")
        if not (args[1].isdigit() and args[2].isdigit() and len(args[1] + args[2]) <= _MOST_DIGITS):
            raise ValueError("START and COUNT must be whole numbers of bytes")
        self.at = int(args[1])
        self.end = self.at + int(args[2])
        self.size = 0
        self._file: BinaryIO | None = None
        self._card = box.card
        self._mounts = box.card.mounts
        self._path = _root(box) + "/" + args[0]

    def open(self) -> None:
        """An open file does not see the log grow, so this is also the way to catch up."""
        self.close()
        self.size = os.stat(self._path)[6]
        self._file = open(self._path, "rb")
        self._file.seek(min(self.at, self.size))  # some systems cannot seek far past the end

    def check(self) -> None:
        if self._card.mounts != self._mounts:
            raise ValueError("the card was taken out or failed; see status")

    def read(self, count: int) -> bytes:
        data = self._file.read(count) if self._file else b""
        self.at += len(data)
        return data

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()


def _sum(box: "Box", args: "list[str]") -> "Steps[None]":
    stretch = _Stretch(box, args)
    start, crc = stretch.at, 0
    try:
        stretch.open()
        while data := stretch.read(min(_SUM_STEP, stretch.end - stretch.at)):
            crc = binascii.crc32(data, crc)
            is_due = stretch.at % _SIGN_OF_LIFE < len(data)
            yield {"at": stretch.at} if is_due else None
            stretch.check()
    finally:
        stretch.close()
    yield {"bytes": stretch.at - start, "crc": crc}


def _read(box: "Box", args: "list[str]") -> "Steps[None]":
    """The end is read in one turn, since a growing GPX file's closing tags are written over."""
    stretch = _Stretch(box, args)
    last = False
    try:
        while not last and stretch.at < stretch.end:
            stretch.check()
            if stretch.size - stretch.at <= _LAST_PIECE:
                stretch.open()
                last = stretch.size - stretch.at <= _LAST_PIECE
            at = stretch.at
            data = stretch.read(_LAST_PIECE if last else _PIECE)
            if not data and not last:
                raise ValueError("the file has become shorter")
            text = binascii.b2a_base64(data).decode().strip()
            yield {"at": at, "data": text, "crc": binascii.crc32(data), "end": last}
    finally:
        stretch.close()


def _echo(box: "Box", args: "list[str]") -> "Item":
    return "<%s>" % args[0]


COMMANDS: "dict[str, Handler]" = {
    "file list": _list,
    "file sum": _sum,
    "file read": _read,
    "file echo": _echo,
}
