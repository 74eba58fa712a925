"""An append-only file of lines, which outlasts a slow card, a pulled card and a power cut."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load, unload
from gpsbox.storage.buffers import copy, put

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.storage import Card

_PRINT = const(48)  # bytes by which the file is recognised on a card that comes back
_LARGEST = const(1000000000)  # then a new file starts: sizes stay small ints
_EARLY_MS = const(250)  # a sync takes time too


class AppendLog:
    """The file is made at the first write, as `card.root/folder/000000/000001` + `suffix`.

    Lines wait in a buffer of `capacity` bytes until they are synced. They go on in the same file if the
    same card comes back, and in a new one, under a new `header`, on any other. `lost` counts refused lines.
    """

    def __init__(self, card: "Card", folder: str, suffix: str, header: bytes, capacity: int) -> None:
        self.lost = 0
        self.path: str | None = None
        self.held = 0  # bytes that are not yet synced
        self.card = card
        self.folder, self.suffix, self.header = folder, suffix, header
        self.buffer = bytearray(capacity)
        self.size = 0  # of the file, as last synced
        self.print = bytearray(_PRINT)
        self.print_at = self.print_size = 0
        self.file: Any = None
        self._mount = -1
        self._since = -1  # when the oldest held byte was first seen
        self._rotate = False
        self._sync_step = self._sync
        card.logs.append(self)

    def write(self, buf: "bytes | bytearray", count: int) -> bool:
        """Queue the first `count` bytes, with their line end: all or none. Safe in any hook."""
        if self.held + count > len(self.buffer) or count > len(buf):
            self.lost += 1
            return False
        self.held = copy(self.buffer, self.held, buf, 0, count)
        return True

    def poll(self, now_ms: int) -> None:
        if self.file and self._mount != self.card.mounts:
            self._drop()
        if self.held:
            if self._since < 0:
                self._since = now_ms
            interval = self.card.settings["sync_interval"] - _EARLY_MS
            if self.held * 2 >= len(self.buffer) or not 0 <= ticks.diff(now_ms, self._since) < interval:
                self.sync()

    def sync(self) -> None:
        """Write what is held now, if there is a card for it. Never raises."""
        card = self.card
        if self.held and card.root and not card.full and not card.busy:
            try:
                card.run(self._sync_step, card)
            except OSError as error:
                card.failed(error)
                self._drop()

    def rotate(self) -> None:
        """What has not been written yet goes into a new file."""
        self._rotate = True

    def forget(self) -> None:
        """Let go of the file, so that it can be deleted."""
        self._drop()
        self.path = None

    def close(self) -> None:
        self.sync()
        self._drop()
        if self in self.card.logs:
            self.card.logs.remove(self)

    def _sync(self, card: "Card") -> None:
        if self._rotate or self._mount != card.mounts:
            self._drop()
        if not self.file:
            self._mount = card.mounts
            try:
                load("gpsbox.storage.reopening").open_log(self, self._rotate)
            finally:
                unload("gpsbox.storage.reopening")
                unload("gpsbox.storage.numbering")
            if not self.file:
                return
            self._rotate = False
        count, buffer = self.held, self.buffer  # more may come while the card is busy
        put(self.file, buffer, count)
        self.file.flush()
        card.check()
        self.print_at, self.print_size = self.size, copy(self.print, 0, buffer, 0, min(count, _PRINT))
        self.size += count
        self.held = copy(buffer, 0, buffer, count, self.held)
        self._since = -1
        self._rotate = self._rotate or self.size > _LARGEST
        card.spend(count)

    def _drop(self) -> None:
        self.card.discard(self.file)
        self.file = None
