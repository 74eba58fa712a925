"""The card: there or not, full or not. Whoever writes to it does so under `root`."""

import os

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any, Callable

    from gpsbox.feed import Feed
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage.appendlog import AppendLog

NO_SPACE = const(28)
_LOOK_MS = const(1000)
_RESERVE = const(32768)  # with three clusters: room to finish a GPX, and to save the settings


class Card:
    """A file that was opened before `mounts` last changed is dead, and the card may be another one.

    The disk, from the port, has `mount()`, which returns the folder, or raises OSError if there is no card
    and ValueError(problem) for one of no use; `unmount()`; `check(thorough)`, which raises OSError if the
    card has gone; `discard(close)`, for a dead file; and `on_wait`, which it calls between transfers.
    """

    def __init__(self, port: "Port", settings: "Settings") -> None:
        self.root: str | None = None
        self.problem: str | None = None  # why there is no root: "missing", "failed", "ejected", "exfat"...
        self.full = False
        self.mounts = 0
        self.errors = 0
        self.slowest_ms = 0  # the longest that the receiver's bytes have had to wait for the card
        self.feed: Feed | None = None  # kept flowing during `run`
        self.busy = False  # in `run`
        self.logs: list[AppendLog] = []  # those that are open
        self.settings = settings
        self.in_flash = False
        self._port = port
        self._disk = port.device("disk", settings)
        self._on_wait = self._catch_up
        self._looked_ms = self._waiting_ms = ticks.add(port.ticks_ms(), -_LOOK_MS)
        self._room = 0  # bytes that may be written before the free space is looked up again
        self._refused_at: int | None = None  # the free space that was claimed when a write found none
        self.mount()

    def poll(self, now_ms: int) -> None:
        if 0 <= ticks.diff(now_ms, self._looked_ms) < _LOOK_MS:
            return
        self._looked_ms = now_ms
        if not self.in_flash and self.settings["log_to"] == "flash":
            self.in_flash = True  # a card stays mounted, for its gpsbox.ini
            self.unmount("missing")
        try:
            if self.root:
                self.check(self.full)
            else:
                self.mount(self.problem == "ejected")
            if self.root and self.full:
                self.run(self.spend, 0)
        except OSError as error:
            self.failed(error)

    def mount(self, only_look: bool = False) -> None:
        """An ejected card is only looked at, until it has been taken out."""
        try:
            root = make_folder(self._port.flash + "/data") if self.in_flash else self._disk.mount()
        except (OSError, ValueError) as error:
            self.problem = "missing" if isinstance(error, OSError) else error.args[0]
            self.full = False
            return
        if only_look:
            self.unmount("ejected")
            return
        self.root, self.problem = root, None
        self.mounts += 1
        self._room = 0

    def unmount(self, problem: str) -> None:
        """Nothing more reaches the card, not even from a file that is closed later."""
        self.root, self.problem = None, problem
        self.mounts += 1
        if not self.in_flash:
            self._disk.unmount()

    def failed(self, error: OSError) -> None:
        """For anyone whose write raised. The card is mounted afresh within a second."""
        if self.root:
            self.errors += 1
            if error.args and error.args[0] == NO_SPACE:
                self.full = True
                self._refused_at = -1
            self.unmount("failed")

    def discard(self, file: "Any") -> None:
        """Close a file, if there is one, that is dead or has nothing unsynced."""
        try:
            if file:
                self._disk.discard(file.close)
        except OSError:
            pass

    def check(self, thorough: bool = False) -> None:
        """Raises OSError if the card has gone. Only a thorough check asks the card itself."""
        if not self.in_flash:
            self._disk.check(thorough)

    def spend(self, count: int) -> None:
        """Note that `count` bytes were written, so that `full` is set a little before it is so."""
        self._room -= count
        if self._room <= 0 or self.full:
            free = self.free()
            if self._refused_at == -1:
                self._refused_at = free
            self.full = free <= 0 or free == self._refused_at  # a power cut leaves FAT's count too high
            self._room = min(free // 2, 1 << 29)

    def free(self) -> int:
        """Bytes that logs may still take."""
        sizes = os.statvfs(self.root or "")
        return max(0, int((sizes[4] - 3) * sizes[1]) - _RESERVE)

    def run(self, function: "Callable[[Any], Any]", argument: "Any") -> "Any":
        """Call a function that uses the card, and keep the receiver's bytes flowing while it waits.

        One flush is up to five writes, which on a slow card is far longer than the UART's buffer lasts.
        So the parts' `on_` hooks can run in the middle of it, and must never use the card themselves.
        """
        self.busy = True
        self._waiting_ms = self._port.ticks_ms()
        self._disk.on_wait = self._on_wait
        try:
            return function(argument)
        finally:
            self.busy = False
            self._disk.on_wait = None

    def _catch_up(self) -> None:
        port = self._port
        waited = ticks.diff(port.ticks_ms(), self._waiting_ms)
        if waited >= 10:
            self.slowest_ms = max(self.slowest_ms, waited)
            port.feed_watchdog()
            if self.feed:
                self.feed.pump(port.ticks_us())
            self._waiting_ms = port.ticks_ms()

    def close(self) -> None:
        self.unmount("ejected")
        self._disk.unmount()


def make_folder(path: str) -> str:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)
    return path
