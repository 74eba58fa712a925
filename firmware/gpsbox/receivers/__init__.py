"""The receiver's supervisor. It only watches; whatever talks to the receiver is in RAM while a job runs."""

from gpsbox.buffers import half_word
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import NO_RAM, Job
from gpsbox.loader import FOR_GOOD, Scope, WaitForRoom
from gpsbox.nmea.fix import LAT, LON

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.compat import ptr32
    from gpsbox.feed import Feed
    from gpsbox.health import Health
    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Pin, Port
    from gpsbox.receivers.link import Link, Result
    from gpsbox.receivers.stored import Memory
    from gpsbox.receivers.zone import ZoneGuard
    from gpsbox.settings import Settings
    from gpsbox.storage import Card
    from gpsbox.timing.clock import Days

# The state of the receiver's set-up. What mends a later one mends the earlier ones too.
_CURRENT = const(0)
_DOUBTED = const(1)  # its fix has come or gone, or skipped a while, as it would in a reset
_STARVED = const(2)  # the set-up ran out of RAM
_STALE = const(3)  # the settings have changed, or the receiver may have
_RESTARTED = const(4)  # it has said so, and the decoder's fix may still be from before

_BACKOFF_S = const(4)  # between searches for a silent receiver; it doubles while they bring no sentences
_LONGEST_BACKOFF_S = const(128)
_SETTLE_S = const(3)  # after a job, whose last answers are no sign of life
_CHECK_EVERY_S = const(10)  # at most, however often the fix comes and goes
_RECHECK_S = const(60)  # while there is no fix, whose loss would show a reset
_SKIP_MS = const(700)  # a reset delays the next fix by more than this
_HIGH_MM = const(8000000)  # receivers that are not told airborne stop from 10 km on
_BUSY_PERCENT = const(90)  # of the line
_NOMINAL_PERCENT = const(105)  # no real line carries this
_TEXT = const(16)  # where a TXT sentence's text starts
_TIME = const(4)  # a fix's slot
_FAR = const(76)  # half a degree in _coarse units: near enough for aiding, and it spares the flash
_WAIT_FOR_ROOM_MS = const(5000)  # in which a command ends, unless it is one like `watch`
_HOLD_S = const(10)  # without a job of its own, after one has run out of RAM
_RETRY_S = const(64)  # and before a new start, when the shell has let go of its RAM; it doubles


class Refused(ValueError):
    """The receiver would not carry out a command."""


class NoAnswer(ValueError):
    """The receiver did not answer. It may have carried out the command."""


class Request(Job):
    """Its `result` raises Refused, NoAnswer, or ValueError for what was not sent."""

    word: str
    args: "list[str] | None"  # None in a job of the supervisor's own
    confirm: bool
    items: "list[Result]"  # progress, or the parts of a long answer; take them as they come


def _coarse(slots: "ptr32", slot: int) -> int:
    return half_word(slots, slot, 16)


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
        days: "Callable[[], Days | None]",
    ) -> None:
        self.port, self.settings, self.feed, self.card, self.utc = port, settings, feed, card, utc
        self.decoder, self.health = feed.decoder, health
        self.days = days

        # What the jobs have learned.
        self.ready = False  # the first search and configuration have ended
        self.found = False
        self.dialect: str | None = None  # a name in tables/dialects.txt
        self.own_datum: str | None = None  # as the receiver has it; None is WGS84
        self.configured = False  # it has settings to lose
        self.silent_resets = False
        self.aided = False  # since its last fix
        self.reset_due = False  # its reset pin has not been tried in this outage
        self.resting: str | None = None  # why its silence is no fault; link.py has the reasons
        self.rest_s = 0  # until a timed sleep ends
        self.edge: str | None = None  # of its pulse, if the box has set that
        self.antenna: str | None = None  # as the receiver has last reported it; antenna.py has the words
        self.motion: str | None = None  # its model, if the box has set or read that
        self.high = False  # at its last fix, so that it needs to be airborne
        self.banners: list[bytes] = []  # how the sentences start that announce a reset
        self.restarts_by: dict[str, int] = {}  # how often in a row a command of rx_send has restarted it
        self.widen_at = 0  # the second from which a busy line is made faster; 0 is never
        self.leap_due = 0  # the second at which a u-blox is next asked about leap seconds
        self.problems: list[str] = []
        self.memory: Memory = {}
        self.kept: dict[str, list[str]] = {}  # the fields of commands that cannot be read back
        self.pins: dict[str, Pin | None] = {}  # by their settings' names
        self.guard: ZoneGuard | None = None
        self.link: Link | None = None  # of the running job

        self._state = _CURRENT
        self._queue: list[Request] = []
        self._second = health.seconds
        self._idle_s = 0
        self._backoff_s = _BACKOFF_S
        self._retry_s = _RETRY_S
        self._valid = False
        self._set_up_at = 0  # in the health's seconds
        self._time_ms = self._step_ms = 0  # of the last fix, and since the one before
        self._lat = self._lon = -1
        self._antenna_state: Callable[[bytearray, int], str | None] | None = None
        self._is_wgs84: Callable[[bytearray, int], bool] | None = None
        self._add("start")
        self._step()  # which guards the first fix

    @property
    def datum(self) -> "str | None":
        """That of the positions; None is WGS84. The setting overrules the receiver."""
        name = self.settings.datum or self.own_datum
        return None if name == "WGS84" else name

    def request(self, word: str, *args: object, confirm: bool = False) -> Request:
        """Queue what the shell's `rx WORD ARG...` does. It runs while the box is polled."""
        return self._add(word, list(map(str, args)), confirm)

    def poll(self, now: int) -> bool:
        try:
            if self._queue:
                self._step()
            if self._second != self.health.seconds:
                self._each_second()
        except MemoryError:  # with no room even to begin a job, or to say so
            self._idle_s = -_HOLD_S
            self._state = max(self._state, _STARVED)
        return bool(self._queue)

    def _each_second(self) -> None:
        self._second = self.health.seconds
        self._count_second()
        self.review_leap(False)
        alt_mm = self.decoder.fix.alt_mm if self._valid else None
        if alt_mm is not None:
            self.high = alt_mm > _HIGH_MM
        word = None if self._queue else self._due()
        if word:
            self._add(word)

    def on_line(self, line: bytearray, count: int) -> None:
        if self.link:
            self.link.hear(line, count)
        if self.guard:
            self.guard.hear(line, count)

    def on_other(self, line: bytearray, count: int) -> None:
        for banner in self.banners:
            if line.startswith(banner):
                self._state = _RESTARTED
                self._valid = False  # the loss of the fix is no further news
                self.motion = self.antenna = None
        if line.startswith(b"ANT", _TEXT) or line.startswith(b"$PGTOP,") or line.startswith(b"PCD,", 1):
            antenna_state = self._antenna_state or self._load_antenna_state()
            self.antenna = antenna_state(line, count) or self.antenna
        elif line.startswith(b"DTM,", 3):
            if not self._is_wgs84:
                with FOR_GOOD:
                    from gpsbox.nmea.dtm import is_wgs84
                self._is_wgs84 = is_wgs84
            self.own_datum = None if self._is_wgs84(line, count) else self.own_datum or "local"

    def _load_antenna_state(self) -> "Callable[[bytearray, int], str | None]":
        """Most receivers report with every fix, so it stays. A u-blox only reports changes."""
        stays = self.dialect != "ublox"
        with FOR_GOOD if stays else Scope():
            from gpsbox.receivers.antenna import antenna_state
        if stays:
            self._antenna_state = antenna_state
        return antenna_state

    def on_fix(self, fix: "Fix") -> None:
        if fix.valid != self._valid:
            self._valid = fix.valid
            self.review_leap(True)
            self.aided = self.aided and not fix.valid
            if self._state <= _DOUBTED:
                just_set_up = fix.valid and self.health.seconds - self._set_up_at <= _SETTLE_S
                doubted = (self.configured and not just_set_up) or (self.silent_resets and not fix.valid)
                self._state = _DOUBTED if doubted else _CURRENT
        if self.configured and self._has_skipped(fix):
            self._state = max(self._state, _DOUBTED)

    def _has_skipped(self, fix: "Fix") -> bool:
        """A hot start can be over before any sentence has said that the fix was lost."""
        usual_ms = max(self._step_ms, 1000 * self.health.asked_s)
        self._step_ms = fix.slots[_TIME] - self._time_ms
        self._time_ms = fix.slots[_TIME]
        unprompted = self._step_ms <= 1000 * self._idle_s  # no command has had a part in it
        return fix.valid and unprompted and usual_ms > 0 and self._step_ms > usual_ms + _SKIP_MS

    def on_setting(self, key: str) -> bool:
        if key.startswith("rx_") or key in ("receiver", "baud", "baud_search"):
            self.mark_stale()
            return True
        return key == "datum"

    def review_leap(self, reset: bool) -> None:
        """A u-blox's leap count is unsure until it is asked, and again whenever it may have been reset."""
        days = self.days()
        if not days:
            return
        if self.dialect and self.dialect != "ublox":
            days.source = None
        elif not days.source or (reset and days.source == "known"):
            days.source = "unsure"
            self.leap_due = 0

    def is_busy(self) -> bool:
        """A job that still waits for room is not."""
        return bool(self.link)

    def is_stale(self) -> bool:
        return self._state >= _STALE

    def mark_stale(self) -> None:
        self._state = max(self._state, _STALE)

    def mark_current(self) -> bool:
        """A set-up begins. Return whether the receiver has announced a restart since the last."""
        restarted = self._state == _RESTARTED
        self._state = _CURRENT
        self._set_up_at = self.health.seconds
        return restarted

    def starve(self, what: str) -> None:
        """The fixes flow on, `status` tells, and the start is tried again later."""
        self.ready = True
        self._state = max(self._state, _STARVED)
        problem = "%s: %s" % (what, NO_RAM)
        if problem not in self.problems:
            self.problems.append(problem)

    def close(self) -> None:
        while self._queue:
            try:
                self._queue.pop().cancel("the receiver's driver was stopped")
            except MemoryError:
                self.feed.decoder = self.decoder  # a download may have had the line
        if self.guard:
            self.guard.leave()
        try:
            with Scope():
                from gpsbox.receivers.stored import save_place

                save_place(self, 0)
        except MemoryError:
            pass  # the next start only takes longer

    def _add(self, word: str, args: "list[str] | None" = None, confirm: bool = False) -> Request:
        job = Request(self._run())
        job.word, job.args, job.confirm = word, args, confirm
        job.items = []
        self._queue.append(job)
        return job

    def _run(self) -> "Steps[Result | None]":
        """The supervisor's own jobs wait for a gap between commands, unless one waits for them."""
        wait = WaitForRoom(_WAIT_FOR_ROOM_MS)
        while self.ready and self._queue[-1].args is None and not wait.is_over(self.port.ticks_ms()):
            yield None
        from gpsbox.receivers.requests import run

        return (yield from run(self, self._queue[0]))

    def _step(self) -> None:
        job = self._queue[0]
        job.step()
        if job.done:
            self._queue.pop(0)
            self._idle_s = min(self._idle_s, 0)
            self._follow_up(job)

    def _follow_up(self, job: Request) -> None:
        starved = isinstance(job.error, MemoryError)
        if job.args is not None:
            if starved:
                job.error = ValueError(NO_RAM)
            if self.feed.decoder is not self.decoder:
                self._add("start")  # a download has failed to give the line back to the live decoder
        elif starved:
            self._idle_s = -_HOLD_S
            self.starve("start")
        else:
            job.result()  # nobody waits for it, so its error is the driver's crash

    def _count_second(self) -> None:
        self._idle_s = 0 if self._queue else self._idle_s + 1
        if self.rest_s:
            self.rest_s -= 1
            if not self.rest_s:
                self.resting = None

    def _due(self) -> "str | None":
        """The job that should run now, if any."""
        idle = self._idle_s
        if idle < 0:
            return None
        if self.resting:
            return "find" if idle >= _SETTLE_S and not self.health.quiet_s else None
        if self._state == _STARVED and idle >= self._retry_s:
            self._retry_s *= 2
            return "start"
        word = self._search() or self._check()
        if word:
            return word
        if 0 < self.widen_at <= self._second and _BUSY_PERCENT <= self.health.load.percent < _NOMINAL_PERCENT:
            return "widen"
        slots = self.decoder.fix.slots
        if self._valid and (self._lat < 0 or _far(slots, LAT, self._lat) or _far(slots, LON, self._lon)):
            self._lat, self._lon = _coarse(slots, LAT), _coarse(slots, LON)
            return "remember"
        # Only while all else is well, as each job puts off the others.
        running = self._valid and self._state == _CURRENT and not self.health.quiet_s
        due = self.dialect == "ublox" and self._second >= self.leap_due
        return "leap" if running and due and self.days() else None

    def _check(self) -> "str | None":
        """Above its height limit, a receiver that was reset has no fix until it is made airborne again."""
        idle, settings = self._idle_s, self.settings
        lost = self.configured and self.found and not self._valid
        urgent = lost and (settings.rx_motion or settings.rx_send)
        if self._state == _DOUBTED:
            return "check" if urgent or idle >= _CHECK_EVERY_S else None
        flying = self.high or settings.rx_motion == "airborne"
        return "recheck" if lost and idle >= (_CHECK_EVERY_S if urgent and flying else _RECHECK_S) else None

    def _search(self) -> "str | None":
        idle, health = self._idle_s, self.health
        if self.is_stale() or min(health.noisy_s, idle) >= _SETTLE_S or not (self.found or health.quiet_s):
            return "find"
        # At a rate that has worked, one garbled burst may be a plug going in.
        forgiven = 1 if self.feed.baud == health.heard_baud else 0
        if not self.found and health.garbled_bursts > forgiven:
            return "retune" if self.settings.baud_search else None
        if health.silent() and min(health.quiet_s, idle) >= self._backoff_s:
            self._backoff_s = min(2 * self._backoff_s, _LONGEST_BACKOFF_S)
            return "revive"
        if not health.output.age_s and idle > _SETTLE_S:
            self._backoff_s = _BACKOFF_S
        return None
