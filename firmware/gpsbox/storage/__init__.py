"""The card: there or not, full or not. Whoever writes to it does so under `root`."""

import os

from gpsbox import ticks
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage.appendlog import AppendLog
    from gpsbox.storage.search import Search

_NO_SPACE = const(28)
_PIECE = const(511)  # less than a sector
_SECOND_BITS = const(10)  # 1024 ms pass for a second
_TURN_MS = const(8)
_SLOW_MS = const(50)
_REST_POLLS = const(2)  # after a slow write

# Room to finish a GPX, and to save the settings.
_RESERVE = const(32768)
_RESERVED_CLUSTERS = const(3)
_MOST_ROOM = const(1 << 29)  # so that it stays a small int
_UNKNOWN = const(-1)


class Card:
    """A file that was opened before `mounts` last changed is dead, and the card may be another one.

    Its state is `problem`: None while it is mounted at `root`, and otherwise one of

    missing              the slot is empty
    failed               a write or a read went wrong; it is mounted afresh within a second
    no_ram               there was too little to mount it or write to it; it is tried again each second
    ejected              the user may take it out
    unusable             it does not start, for the driver's `reason`
    exfat, unformatted   it has no FAT volume
    unwired, miswired    the settings give no slot that can work
    """

    def __init__(self, port: "Port", settings: "Settings") -> None:
        self.root: str | None = None
        self.problem: str | None = None
        self.reason: str | None = None
        self.full = False
        self.mounts = 0
        self.errors = 0
        self.failing = False  # from an error until someone's next good sync
        self.slowest_ms = 0  # of the writes
        self.gathering = False  # more sectors will follow the queued ones at once
        self.logging: bool | None = None  # left by a logger that crashed, for the next
        self.logs: list[AppendLog] = []  # those that are open
        self.settings = settings
        self.in_flash = False
        self._port = port
        self.disk = port.disk(settings)
        self.disk.on_wait = port.feed_watchdog  # FAT can take long to count or free clusters
        self._resting = 0  # polls
        self._second = -1
        self._search: Search | None = None
        self._search_scope = Scope(lasting=True)  # what a search imports stays until a card is mounted
        self._room = 0  # bytes that may be written before the free space is looked up again
        self._refused_at: int | None = None  # the free space that was claimed when a write found none
        self.mount()

    def poll(self, now_ms: int) -> bool:
        if now_ms >> _SECOND_BITS != self._second:
            self._second = now_ms >> _SECOND_BITS
            self._look()
        if not self._resting and not self.disk.queued:
            return False
        self._drain()
        return bool(self._resting or self.disk.queued)

    def _look(self) -> None:
        if not self.in_flash and self.settings.log_to == "flash":
            self.in_flash = True  # a card stays mounted, for its gpsbox.ini
            self.unmount("missing")
        try:
            if self.root:
                self.check(self.full)
            else:
                self.mount()
            if self.root and self.full:
                self.spend(0)
                if not self.full:  # files that there was no room for are made at a mount
                    self.unmount("missing")
                    self.mount()
        except OSError as error:
            self.failed(error)

    def mount(self) -> None:
        """Take the next step in the search for a card. The first, after `unmount`, is a look."""
        try:
            with self._search_scope:
                if not self._search:
                    from gpsbox.storage import search

                    self._search = search.Search(self, self._port)
                self.root = self._search.each_second()
        except MemoryError:
            if self.problem != "ejected":
                self.problem = "no_ram"
        if self.root:
            self.problem = self._search = None
            self.mounts += 1
            self._room = 0
            self._search_scope.end()

    def unmount(self, problem: str) -> None:
        """Nothing more reaches the card, not even from a file that is closed later."""
        self.root = None
        self.problem = problem
        self.mounts += 1
        self.gathering = False
        self._search = None
        if not self.in_flash:
            self.disk.unmount()

    def failed(self, error: OSError) -> None:
        """For anyone whose write raised. The card is mounted afresh within a second."""
        if self.root:
            self.errors += 1
            self.failing = True
            if error.args and error.args[0] == _NO_SPACE:
                self.full = True
                self._refused_at = _UNKNOWN
            self.unmount("failed")

    def discard(self, file: "BinaryIO | None") -> None:
        """Close a file, if there is one, that is dead or has nothing unsynced."""
        try:
            if file:
                self.disk.discard(file.close)
        except OSError:
            pass

    def check(self, thorough: bool = False, path: "str | None" = None) -> None:
        """Raises OSError if the card has gone, or the open file `path`. Only `thorough` asks the card."""
        if not self.in_flash:
            self.disk.check(thorough, path)

    def spend(self, count: int) -> None:
        """Note that `count` bytes were written, so that `full` is set a little before it is so."""
        self._room -= count
        if self._room <= 0 or self.full:
            free = self.free()
            if self._refused_at == _UNKNOWN:
                self._refused_at = free
            self.full = free <= 0 or free == self._refused_at  # a power cut leaves FAT's count too high
            self._room = min(free // 2, _MOST_ROOM)

    def free(self) -> int:
        """Bytes that logs may still take."""
        sizes = os.statvfs(self.root or "")
        cluster_bytes = sizes[1]
        free_clusters = sizes[4]
        return max(0, int((free_clusters - _RESERVED_CLUSTERS) * cluster_bytes) - _RESERVE)

    def is_writing(self) -> bool:
        """Whether a writer has to let this poll pass."""
        return self._resting == _REST_POLLS or self.disk.queued > (self.disk.gathers if self.gathering else 0)

    def settle(self) -> None:
        """Write all that is queued now. This blocks."""
        self.gathering = False
        while self.disk.queued:
            self._drain()
        self._resting = 0

    def _drain(self) -> None:
        """After a slow write the decoder has a poll to itself, to catch up before the next."""
        if self._resting:
            self._resting -= 1
        start = self._port.ticks_ms()
        took = 0
        try:
            while not self._resting and took < _TURN_MS and self.is_writing():
                self.disk.drain()
                took = ticks.diff(self._port.ticks_ms(), start)
        except OSError as error:
            self.failed(error)
        if took > _SLOW_MS:
            self._resting = _REST_POLLS
        self.slowest_ms = max(self.slowest_ms, took)

    def close(self) -> None:
        self.unmount("ejected")
        self.disk.unmount()


def put(file: "BinaryIO", buf: bytearray, count: int) -> None:
    """Write the first `count` bytes. Given less than a sector at a time, FAT keeps the sectors in order."""
    for at in range(0, count, _PIECE):
        size = min(_PIECE, count - at)
        # MicroPython's `write` takes a range, which spares a slice.
        written = file.write(buf, at, size) if MICROPYTHON else file.write(buf[at : at + size])  # type: ignore[call-overload, call-arg, unused-ignore]
        if written != size:
            raise OSError(_NO_SPACE)
