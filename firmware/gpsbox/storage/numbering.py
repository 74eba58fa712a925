"""Files are numbered, and a name starts with its number: so names sort by time, whatever any clock says.

A subfolder holds a hundred numbers, because FAT reads through a whole folder to find or add a name.
"""

import os

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any, BinaryIO, Iterator

    from gpsbox.storage.appendlog import AppendLog

_PER_FOLDER = const(100)
_COMPARED = const(256)  # bytes at a time
_LAST = const(999999)
_NO_SUCH_FILE = const(2)
_NO_SPACE = const(28)
_NOT_A_FOLDER = const(20)


def subfolder(folder: str, number: int) -> str:
    return "%s/%06d" % (folder, number - number % _PER_FOLDER)


def number_of(name: str) -> int:
    """-1 for a name that is not of our making."""
    digits = name[:6]
    return int(digits) if len(digits) == 6 and not digits.strip("0123456789") and name[6:7] in "_." else -1


def names(folder: str) -> "Iterator[str]":
    """One at a time, so that no number of files takes more RAM."""
    try:
        entries = os.ilistdir(folder) if MICROPYTHON else os.listdir(folder)  # type: ignore[attr-defined, unused-ignore]
    except OSError as error:
        if error.args[0] in (_NO_SUCH_FILE, _NOT_A_FOLDER):
            return
        raise
    for entry in entries:
        yield entry if isinstance(entry, str) else entry[0]


def sizes(folder: str) -> "Iterator[tuple[str, int]]":
    """Of the numbered files. FAT's listing has the sizes; asking for each would read the folder again."""
    entries: Any = os.ilistdir(folder) if MICROPYTHON else [(name,) for name in os.listdir(folder)]  # type: ignore[attr-defined, unused-ignore]
    for entry in entries:
        name = entry[0]
        if number_of(name) >= 0 and "." in name:
            yield name, entry[3] if len(entry) > 3 else size_of(folder + "/" + name)


def subfolder_below(folder: str, limit: int) -> int:
    """The number of the last subfolder below `limit`, or -1."""
    best = -1
    for name in names(folder):
        number = number_of(name)
        if len(name) == 6 and best < number < limit and not number % _PER_FOLDER:
            best = number
    return best


def latest(folder: str, suffix: str = "") -> "tuple[int, str]":
    """The number and path of the last file whose name ends in `suffix`; (0, "") if there is none."""
    start = subfolder_below(folder, _LAST)
    while start >= 0:
        best, path = -1, ""
        for name in names(subfolder(folder, start)):
            number = number_of(name)
            if best < number and start <= number < start + _PER_FOLDER and name.endswith(suffix):
                best, path = number, subfolder(folder, start) + "/" + name
        if path:
            return best, path
        start = subfolder_below(folder, start)
    return 0, ""


def make_folder(path: str) -> str:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)
    return path


def _make_folders(root: str, folder: str) -> str:
    for part in folder.strip("/").split("/"):
        root = make_folder(root + "/" + part)
    return root


def fresh(root: str, folder: str) -> str:
    """The start of a path, up to the number, that no file has. Its folders are made."""
    root = _make_folders(root, folder)
    number = latest(root)[0] + 1
    if number > _LAST:
        raise OSError(_NO_SPACE)
    return "%s/%06d" % (make_folder(subfolder(root, number)), number)


def size_of(path: str) -> int:
    """-1 if there is no such file."""
    try:
        return int(os.stat(path)[6])
    except OSError as error:
        if error.args[0] in (_NO_SUCH_FILE, _NOT_A_FOLDER):
            return -1
        raise


def open_log(log: "AppendLog", rotate: bool) -> None:
    """Find the log's file again on a card that has come back, or start the next one.

    Leaves `log.file` at the place for the held bytes; or None, if the card is full or another call is needed.
    """
    log.card.spend(0)
    if log.card.full:
        return
    if log.path and not rotate and log.size <= size_of(log.path) <= log.size + log.held:
        log.file = file = open(log.path, "r+b", buffering=0)
        if _is_ours(log, file):
            file.seek(log.size)  # what a failed sync left there is written again, the same
            return
        file.close()
    root = log.card.root or ""
    if log.card.disk.QUEUES and size_of(root + "/" + log.folder) < 0:
        _make_folders(root, log.folder)  # FAT clears a whole cluster for each, which is enough for one turn
        return
    path = fresh(root, log.folder) + log.suffix
    log.file = file = open(path, "ab", buffering=0)
    file.write(log.header)  # synced with the first lines
    log.path = path
    log.size = len(log.header)
    log.sample_size = 0


def _is_ours(log: "AppendLog", file: "BinaryIO") -> bool:
    """Another card may have a file of the same name."""
    file.seek(log.sample_at)
    if file.read(log.sample_size) != log.sample[: log.sample_size]:
        return False
    file.seek(log.size)
    for at in range(0, log.held, _COMPARED):
        text = file.read(_COMPARED)
        if text != log.buffer[at : at + len(text)]:
            return False
    return True
