"""The settings' values. The tables of keys and the code for gpsbox.ini are only in RAM while in use."""

import os

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load, unload

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.settings.kinds import Key

NAME = "/gpsbox.ini"
COPY = "/gpsbox.new"  # stands in while a save is unfinished
TOPICS = ("box", "pins", "receiver", "timing", "log")


def size(path: str) -> int:
    """-1 if there is no such file."""
    try:
        return int(os.stat(path)[6])
    except OSError:
        return -1


def find_file(folder: str) -> "str | None":
    # Notepad adds .txt to a new file's name, and Windows hides that.
    for name in (NAME, COPY, NAME + ".txt"):
        if size(folder + name) > 0:
            return folder + name
    return None


def table() -> "list[Key]":
    return [key for topic in TOPICS for key in load("gpsbox.settings.keys." + topic).KEYS]


class Settings:
    """`settings[name]` is a key's checked value; None if it is not set."""

    def __init__(self, defaults: "dict[str, str]") -> None:
        self.problems: list[str] = []  # one line for each thing wrong in a file
        self.texts: dict[str, str] = {}  # what the user has written, by key
        self.unsaved: list[str] = []  # keys changed since the files were read
        self.folder: str | None = None  # of the file that `save` writes
        self._defaults = defaults  # the board's, which go before the tables'
        self._values: dict[str, Any] = {}
        for key in self.keys().values():
            self._parse(key, self.default(key))

    def __getitem__(self, name: str) -> "Any":
        return self._values.get(name)

    def keys(self) -> "dict[str, Key]":
        return {key[0]: key for key in table()}

    def default(self, key: "Key") -> str:
        return self._defaults.get(key[0], key[2])

    def change(self, key: "Key", text: str) -> None:
        """Raises ValueError, which says what is allowed, and then changes nothing."""
        self._parse(key, text or self.default(key))
        self.texts[key[0]] = text

    def restore(self, name: str) -> None:
        self.change(self.keys()[name], "")

    def read(self, folder: str) -> bool:
        """Take in the folder's gpsbox.ini, and return whether it has one. Never raises: see `problems`."""
        path = find_file(folder)
        if path:
            load("gpsbox.settings.ini").read(self, path)
        if path or self.folder is None:
            self.folder = folder
        return bool(path)

    def rest(self) -> None:
        for module in ("keys", "kinds", "ini", "text", "wiring"):
            unload("gpsbox.settings." + module)
        unload("gpsbox.spelling")

    def _parse(self, key: "Key", text: str) -> None:
        value = key[1](text) if text else None
        if value is not None:
            self._values[key[0]] = value
        elif key[0] in self._values:
            del self._values[key[0]]
