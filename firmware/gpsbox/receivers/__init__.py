"""The receiver's supervisor. It only watches; whatever talks to the receiver is in RAM while a job runs."""

import sys

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr32
from gpsbox.modules import load, unload
from gpsbox.nmea.dtm import is_wgs84
from gpsbox.nmea.fix import LAT, LON

if TYPE_CHECKING:
    from typing import Any, Callable, Container

    from gpsbox.feed import Feed
    from gpsbox.health import Health
    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Port
    from gpsbox.receivers.jobs import Job, Worker
    from gpsbox.receivers.zone import ZoneGuard
    from gpsbox.settings import Settings
    from gpsbox.storage import Card

_BACKOFF_S = const(4)  # between searches for a silent receiver; it doubles while they bring no sentences
_LONGEST_BACKOFF_S = const(128)
_SETTLE_S = const(3)  # after a job, whose last answers are no sign of life
_CHECK_EVERY_S = const(10)  # at most, however often the fix comes and goes
_FAR = const(76)  # half a degree in _coarse units: near enough for aiding, and it spares the flash
_HOLD_S = const(10)  # without chores, after one has run out of RAM
_RETRY_S = const(64)  # and before a new start, when the shell has let go of its RAM; it doubles
_QUEUE_MODULES = ("gpsbox.receivers.jobs", "gpsbox.receivers.link")
NO_RAM = "there is not enough free RAM for that; switch off a part of the box"


class Refused(ValueError):
    """The receiver would not carry out a command."""


class NoAnswer(ValueError):
    """The receiver did not answer. It may have carried out the command."""


@micropython.viper
def _coarse(slots: ptr32, slot: int) -> int:
    return slots[slot] >> 16 & 0xFFFF


def _far(slots: "ptr32", slot: int, before: int) -> bool:
    return (_coarse(slots, slot) - before + _FAR) & 0xFFFF > 2 * _FAR


class Receiver:
    """For use from outside: `ready`, `dialect`, `datum` and `request`."""

    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
        health: "Health",
        card: "Card",
        utc: "Callable[[], tuple[int, int] | None]",
    ) -> None:
        self.ready = False  # the first search and configuration have ended
        self.dialect: str | None = None  # "itrax", "mtk", "nemerix" or "nmea"
        self.own_datum: str | None = None  # as the receiver has it; None is WGS84
        self.port, self.settings, self.feed, self.card, self.utc = port, settings, feed, card, utc
        self.decoder, self.health = feed.decoder, health
        self.found = False
        self.stale = False  # it has restarted, or the settings have changed
        self.restarted = False  # it has said so, and the decoder's fix may still be from before
        self.configured = False  # it has settings to lose
        self.aided = False  # since its last fix
        self.starved = False  # a chore has run out of RAM
        self.resting: str | None = None  # why its silence is no fault
        self.rest_s = 0  # until a timed sleep ends
        self.problems: list[str] = []
        self.kept: dict[str, Any] = {}  # what outlives a job
        self.guard: ZoneGuard | None = None
        self._worker: Worker | None = None
        self._second = health.seconds
        self._idle_s = 0
        self._backoff_s = _BACKOFF_S
        self._valid = self._doubt = False
        self._lat = self._lon = -1
        self._retry_s = _RETRY_S
        self._work("start")

    @property
    def datum(self) -> "str | None":
        """That of the positions; None is WGS84. The setting overrules the receiver."""
        name: str | None = self.settings.datum or self.own_datum
        return None if name == "WGS84" else name

    def request(self, word: str, *args: object, confirm: bool = False) -> "Job":
        """Queue what the shell's `rx WORD ARG...` does. It runs while the box is polled."""
        worker = self._jobs()
        if self.stale:
            worker.add_chore("find")
        return worker.add(word, [str(arg) for arg in args], confirm)

    def poll(self, now: int) -> bool:
        if self._worker:
            self._work(None)
        if self._second != self.health.seconds:
            self._second = self.health.seconds
            self._count_second()
            chore = None if self._worker else self._chore()
            if chore:
                self._work(chore)
        return self._worker is not None

    def on_line(self, line: bytearray, count: int) -> None:
        if self._worker:
            self._worker.link.hear(line, count)
        if self.guard:
            self.guard.hear(line, count)

    def on_other(self, line: bytearray, count: int) -> None:
        if line.startswith(b"$PMTK010,001"):
            self.stale = self.restarted = True
        elif line.startswith(b"DTM,", 3):
            self.own_datum = None if is_wgs84(line, count) else self.own_datum or "local"

    def on_fix(self, fix: "Fix") -> None:
        if fix.valid != self._valid:
            # An iTrax or a Nemerix does not announce a reset, but it loses its fix.
            self._valid = fix.valid
            self._doubt = self.configured or (not fix.valid and self.dialect in ("itrax", "nemerix"))
            self.aided = self.aided and not fix.valid

    def on_setting(self, key: str) -> bool:
        ours = key.startswith("rx_") or key in ("receiver", "baud", "baud_search")
        self.stale = self.stale or ours
        return ours or key == "datum"

    def release(self, keep: "Container[str]" = ()) -> None:
        """Let go of the code that jobs have loaded, except what a queue of them still needs."""
        for name in list(sys.modules):
            needed = name in keep or (self._worker and name in _QUEUE_MODULES)
            if name.startswith("gpsbox.receivers.") and not needed:
                unload(name)

    def starve(self, what: str) -> None:
        """The fixes flow on, `status` tells, and the start is tried again later."""
        self.ready = self.starved = True
        problem = "%s: %s" % (what, NO_RAM)
        if problem not in self.problems:
            self.problems.append(problem)

    def close(self) -> None:
        self._jobs().close()

    def _work(self, chore: "str | None") -> None:
        idle_s = 0
        try:
            if chore:
                self._jobs().add_chore(chore)
            if self._jobs().step():
                return
        except MemoryError:
            if self._worker:
                self._worker.give_up(NO_RAM)
            idle_s = -_HOLD_S
        self._worker = None
        self._idle_s = idle_s
        self.release()
        if idle_s:
            self.starve("start")

    def _jobs(self) -> "Worker":
        self._worker = self._worker or load("gpsbox.receivers.jobs").Worker(self)
        return self._worker

    def _count_second(self) -> None:
        self._idle_s = 0 if self._worker else self._idle_s + 1
        if self.rest_s:
            self.rest_s -= 1
            self.resting = self.resting if self.rest_s else None

    def _chore(self) -> "str | None":
        idle, health = self._idle_s, self.health
        if idle < 0:
            return None
        if self.resting:
            return "find" if idle >= _SETTLE_S and not health.quiet_s else None
        if self.starved and idle >= self._retry_s:
            self._retry_s *= 2
            return "start"
        search = self._search()
        if search:
            return search
        if self._doubt and idle >= _CHECK_EVERY_S:
            self._doubt = False
            return "check"
        slots = self.decoder.fix.slots
        if self._valid and (self._lat < 0 or _far(slots, LAT, self._lat) or _far(slots, LON, self._lon)):
            self._lat, self._lon = _coarse(slots, LAT), _coarse(slots, LON)
            return "remember"
        return None

    def _search(self) -> "str | None":
        """The chore that looks for the receiver, if one is due."""
        idle, health = self._idle_s, self.health
        if self.stale or min(health.noisy_s, idle) >= _SETTLE_S or not (self.found or health.quiet_s):
            return "find"
        # At a rate that has worked, one garbled burst may be a plug going in.
        if not self.found and health.garbled_bursts > (self.feed.baud == health.heard_baud):
            return "retune" if self.settings.baud_search else None
        if health.silent() and min(health.quiet_s, idle) >= self._backoff_s:
            self._backoff_s = min(2 * self._backoff_s, _LONGEST_BACKOFF_S)
            return "revive"
        if not health.output.age_s and idle > _SETTLE_S:
            self._backoff_s = _BACKOFF_S
        return None
