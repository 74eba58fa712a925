"""The desktop's card is a folder. Moving the folder away pulls the card."""

import os

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.ports.desktop import Port
    from gpsbox.settings import Settings

_NO_SUCH_FILE = const(2)
_NO_DEVICE = const(19)
_FOLDER = const(0x4000)


class Folder:
    QUEUES = False
    queued = 0

    def __init__(self, path: str) -> None:
        self._path = path

    def mount(self) -> str:
        if not os.stat(self._path)[0] & _FOLDER:
            raise OSError(_NO_DEVICE)
        return self._path

    def unmount(self) -> None:
        """A folder stays where it is."""

    def discard(self, close: "Callable[[], object]") -> None:
        close()

    def check(self, thorough: bool, path: "str | None") -> None:
        """A computer goes on taking writes to a file that has been moved or deleted."""
        path = path or self._path
        try:
            os.rename(path, path)  # changes nothing, and unlike stat allocates nothing
        except OSError as error:
            if error.args[0] == _NO_SUCH_FILE:
                raise


def create(port: "Port", settings: "Settings") -> Folder:
    return Folder(port.card)
