"""Moves the backlog to the card, a short step per poll: first the CSV, then the GPX."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load, unload
from gpsbox.storage.buffers import Sectors, copy
from gpsbox.track.records import MAX_ROW

if TYPE_CHECKING:
    from typing import Any, Generator

    from gpsbox.storage import Card
    from gpsbox.storage.appendlog import AppendLog
    from gpsbox.track.backlog import Backlog
    from gpsbox.track.mirror import Mirror

    # A job yields None to pause, True to wait until all is on the card, or a job, whose result it is sent.
    # That is `yield from` without its cost in stack, of which a Pico has 8 kB for this, FAT and the driver.
    Job = Generator[Any, Any, Any]

_SETTLE = const(True)
_PRINT = const(32)  # a row's first bytes, by which the log is recognised on a card that comes back
_EARLY_MS = const(250)  # a sync takes time too
_ROWS_PER_STEP = const(6)
_FLUSH_STEPS = const(2000)  # far more than a full backlog takes; an old GPX can be mended next time
# Those that others import come first: loading takes time and stack.
_FOR_THE_OCCASION = const("storage.numbering track.gpx track.mending track.files")


class Writer:
    def __init__(self, card: "Card", backlog: "Backlog", continuing: bool) -> None:
        self.card, self.backlog = card, backlog
        self.working = False  # in mid-round: `step` is due
        self.due = False  # a round is, as soon as there is a card for it
        self._deadline = -1  # for the oldest fix that no round has taken up
        self.continuing = continuing  # the card's last log is to go on
        self.path: str | None = None
        self.resumable = False  # `path` goes on if its card comes back
        self.mount = -1  # the one that the files belong to
        self.raw: AppendLog | None = None
        self.out = Sectors()
        self.mirror: Mirror | None = None
        if card.settings.log_gpx:
            self.mirror = load("gpsbox.track.mirror").Mirror(self)
        # The CSV, as last synced.
        self.csv: Any = None
        self.size = self.segment = self.print_at = 0
        self.day = -1
        self.print = bytearray(_PRINT)
        self._jobs: list[Job] = []
        self.result: Any = None

    def add(self, now_ms: int) -> None:
        """A fix has joined the backlog."""
        if not self.csv or self.backlog.count * 3 >= self.backlog.capacity:
            self.due = True
        elif self._deadline < 0:
            self._deadline = ticks.add(now_ms, self.card.settings.sync_interval - _EARLY_MS)

    def poll(self, now_ms: int) -> None:
        """Start a round if one is due."""
        card = self.card
        if self._deadline >= 0 and ticks.diff(now_ms, self._deadline) >= 0:
            self._deadline, self.due = -1, True
        elif self._deadline < 0 and self.backlog.ready() and not self.working:
            self.due = True  # they were held when their round came
        if self.mount != card.mounts or (self.due and card.root and not card.full):
            self.working = True

    def step(self) -> None:
        card, jobs = self.card, self._jobs
        if self.mount != card.mounts:  # whatever was in hand belonged to the last mount
            self.close_files()
            self.mount, self.working = card.mounts, bool(card.root)
            self._jobs, self.result = [self._work()], None
        elif not card.is_writing():
            card.disk.spooling = True
            try:
                wish, self.result = jobs[-1].send(self.result), None
                card.gathering = wish is not _SETTLE
                if wish and wish is not _SETTLE:
                    jobs.append(wish)
            except StopIteration as end:
                jobs.pop()
                self.result = end.value
            except OSError as error:
                card.failed(error)
            except BaseException:
                self.mount = -1  # the jobs are dead; `flush` can still start afresh
                raise
            finally:
                card.disk.spooling = False

    def is_done(self, goal: int) -> bool:
        """Whether the first `goal` fixes are in both files, or cannot get there now. Hurries them if not."""
        card = self.card
        if card.root and not self.working:
            behind = self.mirror is not None and self.mirror.is_behind() and self.backlog.saved <= goal
            self.working = (
                self.mount != card.mounts or behind or (self.backlog.saved < goal and not card.full)
            )
        return not card.root or not self.working

    def flush(self) -> None:
        """Write what waits now, if there is a card for it. This blocks."""
        goal = self.backlog.saved + self.backlog.ready()
        for _ in range(_FLUSH_STEPS):
            self.card.settle()
            if self.is_done(goal):
                break
            self.step()

    def close_files(self) -> None:
        self.card.discard(self.csv)
        self.csv = None
        if self.mirror:
            self.card.discard(self.mirror.file)
            self.mirror.file, self.mirror.count = None, 0

    def ends_before(self, index: int, size: int) -> bool:
        """Whether a record of the backlog belongs in a new log."""
        backlog, settings = self.backlog, self.card.settings
        if backlog.starts_log(index) or size >= settings.log_size * 1000:
            return True
        day = backlog.day(index)
        if self.day < 0:
            self.day = day
        return bool(settings.log_daily) and 0 <= day != self.day

    def _work(self) -> "Job":
        """One generator for all the rounds of a mount, since making one allocates."""
        card, backlog, out, mirror = self.card, self.backlog, self.out, self.mirror
        afresh = True
        while True:
            if afresh or (backlog.ready() and (not self.csv or self.ends_before(0, self.size))):
                for module in _FOR_THE_OCCASION.split():
                    load("gpsbox." + module)
                    yield
                yield load("gpsbox.track.files").prepare(self, afresh)
                afresh = False
                self.rest()
            self.due = False
            if self.csv and backlog.ready() and not card.full:
                out.begin(self.csv, self.size)
                backlog.segment = self.segment
                count = last = 0
                while count < backlog.ready() and not (
                    count and self.ends_before(count, out.position + out.count)
                ):
                    out.make_room(MAX_ROW)
                    last = out.count
                    out.count = backlog.format(out.buf, last, count)
                    count += 1
                    if not count % _ROWS_PER_STEP:
                        yield
                self._deadline, self.due = -1, count < backlog.ready()
                print_at = out.position + last
                length = out.count
                out.write()
                yield
                self.csv.flush()
                yield _SETTLE
                card.check(False, self.path)
                copy(self.print, 0, out.buf, last, last + _PRINT)
                written = out.position - self.size
                if mirror and mirror.done == self.size and written == length <= len(mirror.text):
                    mirror.count = copy(mirror.text, 0, out.buf, 0, length)  # no need to read them back
                self.size, self.segment, self.print_at = out.position, backlog.segment, print_at
                backlog.release(count)
                card.failing = False
                card.spend(written)
            if mirror and mirror.is_behind():
                mirror.begin()
                while mirror.add():
                    if card.disk.QUEUES:  # a folder gets it all at once, so that its GPX is never seen torn
                        yield
                mirror.finish()
                yield
                mirror.file.flush()
                self.due = self.due or mirror.is_behind()
            yield _SETTLE
            self.working = False
            yield _SETTLE

    def rest(self) -> None:
        for module in (_FOR_THE_OCCASION + " track.notes track.labels").split():
            unload("gpsbox." + module)
