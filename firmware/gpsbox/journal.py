"""What went wrong, and when: two files of bounded size in flash, which outlive a restart."""

import os

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Callable, Iterator

_FILE_BYTES = const(4096)
_NOTE_CHARS = const(200)


class Journal:
    def __init__(self, folder: str, timestamp: "Callable[[], str]") -> None:
        self.count = 0  # notes since the start
        self.last = ""
        self._path = folder + "/journal.txt"
        self._older = folder + "/journal.old"
        self._timestamp = timestamp

    def note(self, text: str) -> None:
        """Never raises. A repeat is only counted, to spare the flash."""
        self.count += 1
        try:
            text = " ".join(text.split())[:_NOTE_CHARS]
            if text == self.last:
                return
            self.last = text
            with open(self._path, "a") as file:
                file.write("%s %s\n" % (self._timestamp(), text))
            if os.stat(self._path)[6] > _FILE_BYTES:
                os.rename(self._path, self._older)
        except (OSError, MemoryError):
            pass  # `count` still tells of it

    def lines(self) -> "Iterator[str]":
        """Oldest first."""
        for path in (self._older, self._path):
            try:
                os.stat(path)  # to look for a file by opening it would take 1.2 kB in one piece
                with open(path) as file:
                    for line in file:
                        yield line.strip()
            except (OSError, UnicodeError):
                pass
