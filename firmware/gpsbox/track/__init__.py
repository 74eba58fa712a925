"""The track logger: fix -> record -> filter -> backlog -> writer -> CSV -> mirror -> GPX.

This part decides which fixes are logged, and how they are marked. It never waits for the card.
"""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.track.backlog import Backlog
from gpsbox.track.odometer import Odometer
from gpsbox.track.pace import Pace
from gpsbox.track.records import WORDS, pack
from gpsbox.track.writer import Writer

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.feed import Feed
    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card
    from gpsbox.storage.appendlog import AppendLog
    from gpsbox.track.filter import Filter

_TURN = const(6)  # every 64 ms: slow enough that a button's bounce is never seen
_LOOK = const(9)  # every 512 ms, at the state

# What the LED does in each state: a bit for each 128 ms.
_LIT = const(0xFFFF)
_BLINKS = {"stopped": 0, "no fix": 0x0001, "logging": _LIT, "fault": 0x5555}

_LIMITS = const("min_interval min_distance max_interval max_distance max_hdop min_sats")


class Logger:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
        card: "Card",
        datum: "Callable[[], str | None]",
    ) -> None:
        mode = settings["log_start"]
        self.logging: bool = mode != "off" if card.logging is None else card.logging
        self.has_fix = False
        self.mark: bytes | None = None  # the name for the next valid fix; b"" numbers it
        self.marks = 0
        self.poor = 0  # fixes left out for their quality
        self.backlog = Backlog(settings["log_buffer"])
        self.filter: Filter | None = None  # loaded only once a limit is set
        self.odometer = Odometer()
        self.pace = Pace()
        self.writer = Writer(card, self.backlog, mode.startswith("continue"))
        self.raw: AppendLog | None = None
        if settings["log_nmea"]:
            log = load("gpsbox.storage.appendlog").AppendLog
            self.raw = self.writer.raw = log(card, "logs/raw", ".nmea", b"", settings["uart_buffer"])
            self.on_bytes = self._on_bytes
        self._once = mode.endswith("once")
        self._port, self._feed, self.card, self._datum = port, feed, card, datum
        self._record = words(WORDS)
        self._looked_ms = -1
        self._blinks = 0
        self._led = port.output(settings, "pin_led", 0)
        self._button = port.input(settings, "pin_button")
        self._pressed = True  # one that is held at the start is not a press
        self._filter()

    @property
    def path(self) -> "str | None":
        """The current or last CSV."""
        return self.writer.path

    @property
    def state(self) -> str:
        card = self.card
        if not self.logging or card.problem == "ejected":
            return "stopped"
        if not card.root or card.full or (card.failing and self.backlog.count):
            return "fault"
        return "logging" if self.has_fix else "no fix"

    def start(self, name: str) -> None:
        """Start a new log with the next fix."""
        self.logging = True
        self.odometer, self.filter, self.poor = Odometer(), None, 0
        self._filter()
        self.backlog.start_log()
        self.writer.name = name
        self.writer.continuing = False

    def _filter(self) -> None:
        settings = self.card.settings
        for key in _LIMITS.split():
            if settings[key] and not self.filter:
                self.filter = load("gpsbox.track.filter").Filter(settings)

    def on_fix(self, fix: "Fix") -> None:
        missed = self.pace.note(fix, self._port.ticks_ms(), self._feed.overflows)
        if self.card.in_flash and not self.pace.broken:
            missed = self.pace.gap  # erasing flash stops the UART's interrupt, and no buffer shows that
        if missed and self.has_fix and self.logging:
            self.backlog.lose(missed)
        self.has_fix = fix.valid
        if not fix.valid or self.pace.broken:
            self.backlog.start_segment()
        if self.filter:
            self.filter.wait(self.pace.step_ms)
        if self.logging and fix.valid:
            pack(self._record, fix)
            if not self.filter or self.filter.is_good(fix):
                self.odometer.add(self._record)
            elif self.mark is None:
                self.poor += 1
                return
            if not self.filter or self.filter.admits(self._record, self.mark is not None):
                self._add()

    def _add(self) -> None:
        name = b"" if self.mark is None else self.mark or ("mark %d" % (self.marks + 1)).encode()
        if self.backlog.add(self._record, self._datum(), name):
            self.writer.add(self.pace.heard_ms)
            if name:
                self.mark = None
                self.marks += 1

    def _on_bytes(self, buf: bytearray, count: int) -> None:
        if self.logging and self.raw:
            self.raw.write(buf, count)

    def poll(self, now_ms: int) -> bool:
        if self.raw:
            self.raw.poll(now_ms)
        if self.writer.working:
            self.writer.step()
        if (now_ms ^ self._looked_ms) >> _TURN:
            self._turn(now_ms)
        return self.writer.working or self.raw is not None

    def _turn(self, now_ms: int) -> None:
        self.writer.poll(now_ms)
        if self._button:
            was, self._pressed = self._pressed, not self._button.value()
            if self._pressed and not was and self.logging and self.mark is None:
                self.mark = b""
        look, self._looked_ms = (now_ms ^ self._looked_ms) >> _LOOK, now_ms
        if look:
            self._look(now_ms)
        if (look or self._blinks != _LIT) and self._led:
            self._led.value(self._blinks >> (now_ms >> 7 & 15) & 1)

    def _look(self, now_ms: int) -> None:
        if self.has_fix and self.pace.is_silent(now_ms):
            self.has_fix = False
        self._blinks = _BLINKS[self.state]
        if self._once and self.backlog.saved and self.card.root:
            self._once = not load("gpsbox.track.once").use_up(self.card)
            unload("gpsbox.track.once")

    def on_setting(self, key: str) -> bool:
        if key == "log_start":
            self._once = False  # the new mode is for the next start
        if key == "sync_interval":
            self.writer.due = True  # the fixes that wait were given the old one
        if key == "log_name":
            self.writer.name = self.card.settings[key]
        self._filter()
        return key in _LIMITS.split() or key in ("log_name", "log_daily", "log_size", "sync_interval")

    def close(self) -> None:
        self.card.logging = self.logging
        self.writer.flush()
        self.writer.close_files()
        if self.raw:
            self.raw.close()
        if self._led:
            self._led.value(0)
