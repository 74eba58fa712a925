"""Moves the backlog to the card in rounds, a short step per poll: first the CSV, then the GPX."""

from gpsbox import ticks
from gpsbox.buffers import copy, put_text
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import Job, subjob
from gpsbox.rows import MAX_ROW
from gpsbox.storage import put

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.jobs import Steps
    from gpsbox.storage import Card
    from gpsbox.storage.appendlog import AppendLog
    from gpsbox.track.backlog import Backlog
    from gpsbox.track.gpx import GpxWriter


SETTLE = const(True)  # yielded to wait until all that was written is on the card
_FINGERPRINT = const(32)  # a row's first bytes, by which the log is recognised on a card that comes back
_NO_DEADLINE = const(-1)
_NO_MOUNT = const(-1)
_EARLY_MS = const(250)  # a sync takes time too
_ROWS_PER_STEP = const(6)
_FLUSH_STEPS = const(2000)  # far more than a full backlog takes; an old GPX can be mended next time
_SECTOR = const(512)
_BUFFER = const(896)  # a sector, and the longest piece of text


class Sectors:
    """Passes text on in whole aligned sectors. Add it by writing into `buf` at `count`, after `make_room`."""

    def __init__(self) -> None:
        self.buf = bytearray(_BUFFER)

    def begin(self, file: "BinaryIO", position: int) -> None:
        self.file = file
        self.position = position  # of buf's start, in the file
        self.count = 0

    def make_room(self, count: int) -> None:
        """For at most 384 bytes."""
        if self.count + count > _BUFFER:
            self.write((self.position + self.count) % _SECTOR)

    def add(self, text: bytes) -> None:
        self.make_room(len(text))
        self.count = put_text(self.buf, self.count, text)

    def write(self, keep: int = 0) -> None:
        """Write all but the last `keep` bytes. With none kept, the text is still in `buf`."""
        count = self.count - keep
        self.file.seek(self.position)
        put(self.file, self.buf, count)
        self.position += count
        self.count = copy(self.buf, 0, self.buf, count, self.count)


class Writer:
    def __init__(self, card: "Card", backlog: "Backlog") -> None:
        settings = card.settings
        self.card = card
        self.backlog = backlog
        self.out = Sectors()
        self.working = False  # in mid-round: `step` is due
        self.due = False  # a round is, as soon as there is a card for it
        self.lacks_ram = False  # the last round failed for that
        self._deadline = _NO_DEADLINE  # for the oldest fix that no round has taken up
        self._mount = _NO_MOUNT  # the one that the job and its files belong to
        self._job = Job(self._rounds())
        self._closed = False

        # The log, which `files` chooses and opens.
        self.continuing = settings.log_start.startswith("continue")  # the card's last log is to go on
        self.path: str | None = None
        self.resumable = False  # `path` goes on if its card comes back
        self.csv: BinaryIO | None = None

        # The CSV, as last synced.
        self.size = self.segment = self.fingerprint_at = 0
        self.day = -1
        self.fingerprint = bytearray(_FINGERPRINT)

        self.gpx: GpxWriter | None = None
        if settings.log_gpx:
            from gpsbox.track import gpx

            self.gpx = gpx.GpxWriter(self)
        self.raw: AppendLog | None = None
        if settings.log_nmea:
            from gpsbox.storage import appendlog

            self.raw = appendlog.AppendLog(card, "logs/raw", ".nmea", b"", settings.uart_buffer)

    def add(self, now_ms: int) -> None:
        """A fix has joined the backlog. The first since the start goes at once: the decoder gives it late."""
        backlog = self.backlog
        if not self.csv or not backlog.saved or backlog.count * 3 >= backlog.capacity:
            self.due = True
        elif self._deadline == _NO_DEADLINE:
            self._deadline = ticks.add(now_ms, self.card.settings.sync_interval - _EARLY_MS)

    def poll(self, now_ms: int) -> None:
        """Start a round if one is due."""
        card = self.card
        if self._deadline == _NO_DEADLINE:
            if self.backlog.count > self.backlog.held and not self.working:
                self.due = True  # they were held when their round came
        elif ticks.diff(now_ms, self._deadline) >= 0:
            self._deadline = _NO_DEADLINE
            self.due = True
        if self._mount != card.mounts or (self.due and card.root and not card.full):
            self.working = True

    def step(self) -> None:
        card = self.card
        if self._mount != card.mounts:  # whatever was in hand belonged to the last mount
            self.close_files()
            self._job.cancel()
            self._job = Job(self._rounds())
            self._mount = card.mounts
            self.working = bool(card.root)
        elif not card.is_writing():
            card.disk.spooling = True
            try:
                card.gathering = self._job.step() is not SETTLE
                if self._job.done:
                    self._job.result()  # only an error ends it
            except OSError as error:
                card.failed(error)
            except MemoryError:
                # As for a pulled card: the fixes wait, and the files are mended when it is mounted again.
                self.lacks_ram = True
                card.unmount("no_ram")
            except BaseException:
                self._mount = _NO_MOUNT  # the job is dead; `flush` can still start afresh
                raise
            finally:
                card.disk.spooling = False

    def hurry(self) -> "Steps[None]":
        """Wait until the fixes that are not held are in both files, or cannot get there now."""
        card, backlog = self.card, self.backlog
        goal = backlog.saved + backlog.ready()
        while card.root and not self._closed:
            csv_waits = backlog.saved < goal and not card.full
            gpx_waits = backlog.saved <= goal and self.gpx and self.gpx.is_behind()
            if not (self.working or csv_waits or gpx_waits or self._mount != card.mounts):
                return
            self.working = True
            yield None

    def flush(self) -> None:
        """Write what waits now, if there is a card for it. This blocks."""
        self.card.settle()
        for _ in zip(range(_FLUSH_STEPS), self.hurry()):
            self.step()
            self.card.settle()

    def close(self) -> None:
        try:
            self.flush()
        finally:
            self._closed = True
            try:
                self.close_files()
                self._job.cancel()
            finally:
                if self.raw:
                    self.raw.close()

    def close_files(self) -> None:
        self.card.discard(self.csv)
        self.csv = None
        if self.gpx:
            self.gpx.close()

    def needs_new_log(self) -> bool:
        return self.backlog.ready() > 0 and (not self.csv or self._ends_before(0, self.size))

    def _ends_before(self, index: int, size: int) -> bool:
        """Whether a record of the backlog belongs in a new log."""
        backlog, settings = self.backlog, self.card.settings
        if backlog.starts_log(index) or size >= settings.log_size * 1000:
            return True
        day = backlog.day(index)
        if self.day < 0:
            self.day = day
        return settings.log_daily and day >= 0 and day != self.day

    def _open_log(self, new_mount: bool) -> "Steps[None]":
        from gpsbox.track import files

        yield None
        yield from subjob(files.prepare(self, new_mount))

    def _rounds(self) -> "Steps[None]":
        """One generator for all the rounds of a mount, with their loops in it, since making one allocates."""
        card, backlog, out, gpx = self.card, self.backlog, self.out, self.gpx
        new_mount = True
        while True:
            if new_mount or self.needs_new_log():
                yield from subjob(self._open_log(new_mount))
                new_mount = False
            self.due = False

            if self.csv and backlog.ready() and not card.full:
                out.begin(self.csv, self.size)
                backlog.segment = self.segment
                count = last_row = 0
                while count < backlog.ready():
                    if count and self._ends_before(count, out.position + out.count):
                        break
                    out.make_room(MAX_ROW)
                    last_row = out.count
                    out.count = backlog.format(out.buf, last_row, count)
                    count += 1
                    if count % _ROWS_PER_STEP == 0:
                        yield None
                self._deadline = _NO_DEADLINE
                self.due = count < backlog.ready()
                tail = out.count
                out.write()
                yield None
                out.file.flush()
                yield SETTLE
                self._note_synced(count, last_row, tail)

            if gpx and gpx.is_behind():
                gpx.begin()
                while gpx.add_points():
                    if card.disk.QUEUES:  # a folder gets it all at once, so that its GPX is never seen torn
                        yield None
                gpx.finish()
                yield None
                out.file.flush()
                self.due = self.due or gpx.is_behind()

            yield SETTLE
            self.working = self.lacks_ram = False
            yield SETTLE

    def _note_synced(self, count: int, last_row: int, tail: int) -> None:
        """`count` rows are on the card. Their last `tail` bytes are still in `out`, with `last_row`."""
        card, out, gpx = self.card, self.out, self.gpx
        card.check(False, self.path)
        copy(self.fingerprint, 0, out.buf, last_row, last_row + _FINGERPRINT)
        self.fingerprint_at = out.position - tail + last_row
        written = out.position - self.size
        if gpx and gpx.done == self.size and written == tail <= len(gpx.text):
            gpx.count = copy(gpx.text, 0, out.buf, 0, tail)  # no need to read them back
        self.size = out.position
        self.segment = self.backlog.segment
        self.backlog.release(count)
        card.failing = False
        card.spend(written)
