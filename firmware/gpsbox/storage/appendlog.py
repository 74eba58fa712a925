"""An append-only file of lines, which outlasts a slow card, a pulled card and a power cut."""

from gpsbox import ticks
from gpsbox.buffers import copy
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope
from gpsbox.storage import put

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.storage import Card

_NEVER = const(-1)
_SYNC_STEPS = const(5)  # send and release, for what is on its way and then for the rest; and make a folder
_SAMPLE = const(48)  # bytes by which the file is recognised on a card that comes back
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
        self.folder = folder
        self.suffix = suffix
        self.header = header
        self.buffer = bytearray(capacity)
        self.size = 0  # of the file, as last synced
        self.sample = bytearray(_SAMPLE)
        self.sample_at = self.sample_size = 0
        self.file: BinaryIO | None = None
        self._mount = _NEVER
        self._since = _NEVER  # when the oldest held byte was first seen
        self._rotate = False
        self._sent = 0  # held bytes that are on their way to the card
        card.logs.append(self)

    def write(self, buf: "bytes | bytearray", count: int) -> bool:
        """Queue the first `count` bytes, with their line end: all or none."""
        if self.held + count > len(self.buffer) or count > len(buf):
            self.lost += 1
            return False
        self.held = copy(self.buffer, self.held, buf, 0, count)
        return True

    def poll(self, now_ms: int) -> None:
        card = self.card
        if self.file and self._mount != card.mounts:
            self._drop()
        if self.held:
            if self._since == _NEVER:
                self._since = now_ms
            waited = ticks.diff(now_ms, self._since)
            early = 0 <= waited < card.settings.sync_interval - _EARLY_MS and self.held * 2 < len(self.buffer)
            if (self._sent or not early) and not card.disk.queued and not card.is_writing():
                self._step()

    def sync(self) -> None:
        """Write what is held now, if there is a card for it. This blocks, and never raises."""
        for _ in range(_SYNC_STEPS):
            self.card.settle()
            self._step()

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

    def _step(self) -> None:
        """Send what is held; or, once that is on the card, let it go."""
        card = self.card
        if self._mount != card.mounts:
            self._drop()
        card.disk.spooling = True
        try:
            if self._sent:
                self._release()
            elif self.held and card.root and not card.full:
                if self._rotate or not self.file:
                    self._drop()
                    self._mount = card.mounts
                    with Scope():
                        from gpsbox.storage.numbering import open_log

                        open_log(self, self._rotate)
                if self.file:
                    self._rotate = False
                    put(self.file, self.buffer, self.held)
                    self.file.flush()
                    self._sent = self.held
                    self._since = _NEVER
        except OSError as error:
            card.failed(error)
            self._drop()
        finally:
            card.disk.spooling = False

    def _release(self) -> None:
        count = self._sent
        buffer = self.buffer
        self.card.check(False, self.path)
        self.sample_at = self.size
        self.sample_size = copy(self.sample, 0, buffer, 0, min(count, _SAMPLE))
        self.size += count
        self.held = copy(buffer, 0, buffer, count, self.held)
        self._sent = 0
        if not self.held:
            self._since = _NEVER
        self._rotate = self._rotate or self.size > _LARGEST
        self.card.spend(count)

    def _drop(self) -> None:
        self.card.discard(self.file)
        self.file = None
        self._sent = 0
