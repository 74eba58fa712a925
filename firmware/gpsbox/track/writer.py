"""Moves the backlog to the card, a short step per poll: first the CSV, then the GPX."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load, unload
from gpsbox.storage.buffers import copy
from gpsbox.track.rows import MAX_ROW
from gpsbox.track.sectors import Sectors

if TYPE_CHECKING:
    from typing import Any, Iterator

    from gpsbox.storage import Card
    from gpsbox.storage.appendlog import AppendLog
    from gpsbox.track.backlog import Backlog
    from gpsbox.track.mirror import Mirror

PRINT = const(32)  # a row's first bytes, by which the log is recognised on a card that comes back
_EARLY_MS = const(250)  # a sync takes time too
_ROWS_PER_STEP = const(6)
_FLUSH_ROUNDS = const(8)
_FOR_THE_OCCASION = "track.files track.mending track.notes track.gpx track.labels storage.numbering"


class Writer:
    def __init__(self, card: "Card", backlog: "Backlog", continuing: bool) -> None:
        self.card, self.backlog = card, backlog
        self.working = False  # in mid-round: `step` is due
        self.failing = False  # from an error to the next good sync
        self.continuing = continuing  # the card's last log is to go on
        self.name: str = card.settings["log_name"]
        self.path: str | None = None
        self.resumable = False  # `path` goes on if its card comes back
        self.mount = -1  # the one that the files belong to
        self.raw: AppendLog | None = None
        self.out = Sectors()
        self.mirror: Mirror | None = None
        if card.settings["log_gpx"]:
            self.mirror = load("gpsbox.track.mirror").Mirror(self)
        # The CSV, as last synced.
        self.csv: Any = None
        self.size = self.segment = self.print_at = 0
        self.day = -1
        self.print = bytearray(PRINT)
        self._job = self._work()

    def consider(self, now_ms: int) -> None:
        """Start a round if one is due."""
        card, backlog = self.card, self.backlog
        if self.mount != card.mounts or (self.mirror and self.mirror.is_behind()):
            self.working = True
        elif backlog.count and card.root and not card.full:
            waited = ticks.diff(now_ms, backlog.since_ms) if backlog.since_ms >= 0 and self.csv else -1
            interval = card.settings["sync_interval"] - _EARLY_MS
            if not 0 <= waited < interval or backlog.count * 3 >= backlog.capacity:
                self.working = True

    def step(self) -> None:
        card = self.card
        if self.mount != card.mounts:  # whatever was in hand belonged to the last mount
            self.close_files()
            self.mount, self.working, self._job = card.mounts, bool(card.root), self._work()
            return
        try:
            card.run(next, self._job)
        except OSError as error:
            self.failing = True
            card.failed(error)

    def flush(self) -> None:
        """Write what waits now, if there is a card for it. This blocks."""
        backlog, card = self.backlog, self.card
        goal = backlog.saved + backlog.count
        for _ in range(_FLUSH_ROUNDS):
            self.working = bool(card.root) and not card.busy
            while self.working:
                self.step()
            if backlog.saved >= goal and not (self.mirror and self.mirror.is_behind()):
                break

    def close_files(self) -> None:
        self.card.discard(self.csv)
        self.csv = None
        if self.mirror:
            self.card.discard(self.mirror.file)
            self.mirror.file = None

    def ends_before(self, index: int, size: int) -> bool:
        """Whether a record of the backlog belongs in a new log."""
        backlog, settings = self.backlog, self.card.settings
        if backlog.starts_log(index) or size >= settings["log_size"] * 1000:
            return True
        day = backlog.day(index)
        if self.day < 0:
            self.day = day
        return bool(settings["log_daily"]) and 0 <= day != self.day

    def _work(self) -> "Iterator[None]":
        """One generator for all the rounds of a mount, since making one allocates."""
        card, backlog, out, mirror = self.card, self.backlog, self.out, self.mirror
        fresh_mount = True
        while True:
            if fresh_mount or (backlog.count and (not self.csv or self.ends_before(0, self.size))):
                yield from load("gpsbox.track.files").prepare(self, fresh_mount)
                fresh_mount = False
                self.rest()
            if self.csv and backlog.count and not card.full:
                out.begin(self.csv, self.size)
                backlog.segment = self.segment
                count = last = 0
                while count < backlog.count and not (
                    count and self.ends_before(count, out.position + out.count)
                ):
                    wrote = out.make_room(MAX_ROW)
                    last = out.count
                    out.count = backlog.format(out.buf, last, count)
                    count += 1
                    if wrote or not count % _ROWS_PER_STEP:
                        yield
                self._sync(count, last)
                yield
            if mirror and mirror.is_behind():
                mirror.begin()
                while mirror.add():
                    yield
                mirror.sync()
            self.working = False
            yield

    def _sync(self, count: int, last: int) -> None:
        """`count` rows are on their way, and the last starts at `last` in the buffer."""
        backlog, out = self.backlog, self.out
        if count == backlog.count:
            backlog.since_ms = -1
        print_at = out.position + last
        out.sync()
        self.card.check()
        copy(self.print, 0, out.buf, last, last + PRINT)
        written = out.position - self.size
        self.size, self.segment, self.print_at = out.position, backlog.segment, print_at
        backlog.release(count)
        self.failing = False
        self.card.spend(written)

    def rest(self) -> None:
        for module in _FOR_THE_OCCASION.split():
            unload("gpsbox." + module)
