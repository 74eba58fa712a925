"""The box's side of `gpsbox pull`."""

import binascii
import os

from gpsbox.buffers import put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.exports import FOLDERS, is_exported, is_plain

if TYPE_CHECKING:
    from io import BufferedReader

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item

_IS_FOLDER = const(0x4000)
_PIECE = const(512)  # a sector
_LEAST_LAST_PIECE = const(256)  # longer than a GPX file's closing tags
_LONGEST_LINE = const(768)  # a piece as JSON: 684 bytes of base64, 30 digits and 45 others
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
    yield {"files": files, "bytes": total}, "%10d in %d file%s" % (total, files, "" if files == 1 else "s")


class _Stretch:
    """The NAME START COUNT of a command."""

    def __init__(self, box: "Box", args: "list[str]", most_read: int) -> None:
        if not is_exported(args[0]):
            raise ValueError("NAME must be one that file list shows")
        if not (args[1].isdigit() and args[2].isdigit() and len(args[1] + args[2]) <= _MOST_DIGITS):
            raise ValueError("START and COUNT must be whole numbers of bytes")
        self.at = int(args[1])
        self.end = self.at + int(args[2])
        self.size = 0
        self._file: BufferedReader | None = None
        self._buffer = memoryview(bytearray(most_read))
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

    def read(self, count: int) -> memoryview:
        """Up to `count` bytes, which last until the next call."""
        count = self._file.readinto(self._buffer[:count]) if self._file else 0
        self.at += count
        return self._buffer[:count]

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()


def _sum(box: "Box", args: "list[str]") -> "Steps[None]":
    stretch = _Stretch(box, args, _SUM_STEP)
    start, crc = stretch.at, 0
    try:
        stretch.open()
        while data := stretch.read(min(_SUM_STEP, stretch.end - stretch.at)):
            crc = binascii.crc32(data, crc)
            is_due = stretch.at % _SIGN_OF_LIFE < len(data)
            box.hurried = True
            yield {"at": stretch.at} if is_due else None
            stretch.check()
    finally:
        stretch.close()
    yield {"bytes": stretch.at - start, "crc": crc}


def _read(box: "Box", args: "list[str]") -> "Steps[None]":
    """The end is read in one turn, since a growing GPX file's closing tags are written over."""
    assert box.shell
    stretch = _Stretch(box, args, _PIECE)
    line = bytearray(_LONGEST_LINE) if box.shell.session().json else None
    last = False
    try:
        while not last and stretch.at < stretch.end:
            stretch.check()
            if stretch.size - stretch.at <= _PIECE:
                stretch.open()
                last = stretch.size - stretch.at <= _PIECE
            at = stretch.at
            data = stretch.read(_PIECE if last else min(_PIECE, stretch.size - at - _LEAST_LAST_PIECE))
            if not data and not last:
                raise ValueError("the file has become shorter")
            box.console.send()  # the host has had time to make room, so this saves a turn
            text = binascii.b2a_base64(data, newline=False)  # type: ignore[call-arg, arg-type, unused-ignore]
            crc = binascii.crc32(data)
            if line:
                yield _json_line(line, at, text, crc, last)
            else:
                yield {"at": at, "data": text.decode(), "crc": crc, "end": last}
    finally:
        stretch.close()


def _json_line(line: bytearray, at: int, text: bytes, crc: int, last: bool) -> memoryview:
    """json.dumps takes longer than the card does, and so does collecting the copies that rendering makes."""
    end = put_text(line, 0, b'{"at": %d, "data": "' % at)
    end = put_text(line, end, text)
    end = put_text(line, end, b'", "crc": %d, "end": %s}\r\n' % (crc, b"true" if last else b"false"))
    return memoryview(line)[:end]


def _echo(box: "Box", args: "list[str]") -> "Item":
    return "<%s>" % args[0]


COMMANDS: "dict[str, Handler]" = {
    "file list": _list,
    "file sum": _sum,
    "file read": _read,
    "file echo": _echo,
}
