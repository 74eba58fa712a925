"""Decides which fixes are logged, and how they are marked. It never waits for the card: the writer does."""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.track import rows
from gpsbox.track.backlog import Backlog
from gpsbox.track.filter import Filter, Pace
from gpsbox.track.writer import Writer

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card
    from gpsbox.storage.appendlog import AppendLog

_TURN = const(6)  # every 64 ms: slow enough that a button's bounce is never seen

# What the LED does in each state: a bit for each 128 ms.
_BLINKS = {"stopped": 0, "no fix": 0x0001, "logging": 0xFFFF, "fault": 0x5555}

_AT_ONCE = (
    "log_name log_daily log_size sync_interval min_interval min_distance max_interval max_distance"
    " max_hdop min_sats"
)


class Logger:
    def __init__(
        self, port: "Port", settings: "Settings", card: "Card", datum: "Callable[[], str | None]"
    ) -> None:
        mode = settings["log_start"]
        self.logging = mode != "off"
        self.has_fix = False
        self.mark: bytes | None = None  # the name for the next valid fix; b"" numbers it
        self.marks = 0
        self.backlog = Backlog(settings["log_buffer"])
        self.filter = Filter(settings)
        self.pace = Pace()
        self.writer = Writer(card, self.backlog, mode.startswith("continue"))
        self.raw: AppendLog | None = None
        if settings["log_nmea"]:
            log = load("gpsbox.storage.appendlog").AppendLog
            self.raw = self.writer.raw = log(card, "logs/raw", ".nmea", b"", settings["uart_buffer"])
            self.on_bytes = self._keep_bytes
        self._once = mode.endswith("once")
        self._port, self._card, self._datum = port, card, datum
        self._record = words(rows.WORDS)
        self._last_turn = -1
        self._led = port.output(settings, "pin_led", 0)
        self._button = port.input(settings, "pin_button")
        self._pressed = True  # one that is held at the start is not a press

    @property
    def path(self) -> "str | None":
        """The current or last CSV."""
        return self.writer.path

    @property
    def state(self) -> str:
        card = self._card
        if not self.logging or card.problem == "ejected":
            return "stopped"
        if not card.root or card.full or (card.failing and self.backlog.count):
            return "fault"
        return "logging" if self.has_fix else "no fix"

    def start(self, name: str) -> None:
        """Start a new log with the next fix."""
        self.logging = True
        self.filter = Filter(self._card.settings)
        self.backlog.start_log()
        self.writer.name = name
        self.writer.continuing = False

    def on_fix(self, fix: "Fix") -> None:
        feed = self._card.feed
        missed = self.pace.note(fix, self._port.ticks_ms(), feed.overflows if feed else 0)
        if self._card.in_flash and not self.pace.broken:
            missed = self.pace.gap  # erasing flash stops the UART's interrupt, and no buffer shows that
        if missed and self.has_fix and self.logging:
            self.backlog.lose(missed)
        self.has_fix = fix.valid
        if not fix.valid or self.pace.broken:
            self.backlog.start_segment()
        if self.logging:
            self.filter.wait(self.pace.step_ms)
            if fix.valid:
                rows.pack(self._record, 0, fix)
                if self.filter.admits(fix, self._record, self.mark is not None):
                    self._add()

    def _add(self) -> None:
        name = b"" if self.mark is None else self.mark or ("mark %d" % (self.marks + 1)).encode()
        if self.backlog.add(self._record, self._datum(), name):
            if self.backlog.since_ms < 0:
                self.backlog.since_ms = self.pace.heard_ms
            if name:
                self.mark = None
                self.marks += 1

    def _keep_bytes(self, buf: bytearray, count: int) -> None:
        if self.logging and self.raw:
            self.raw.write(buf, count)

    def poll(self, now_ms: int) -> bool:
        if self.raw:
            self.raw.poll(now_ms)
        if self.writer.working:
            self.writer.step()
        if now_ms >> _TURN != self._last_turn:
            self._last_turn = now_ms >> _TURN
            self._turn(now_ms)
        return self.writer.working or self.raw is not None

    def _turn(self, now_ms: int) -> None:
        self.writer.consider(now_ms)
        if self._button:
            was, self._pressed = self._pressed, not self._button.value()
            if self._pressed and not was and self.logging and self.mark is None:
                self.mark = b""
        if self._last_turn & 1:
            return
        if self.has_fix and self.pace.is_silent(now_ms):
            self.has_fix = False
        if self._led:
            self._led.value(_BLINKS[self.state] >> (now_ms >> 7 & 15) & 1)
        if self._once and self.backlog.saved and self._card.root:
            self._once = not load("gpsbox.track.once").use_up(self._card)
            unload("gpsbox.track.once")

    def on_setting(self, key: str) -> bool:
        if key == "log_start":
            self._once = False  # the new mode is for the next start
        if key == "log_name":
            self.writer.name = self._card.settings[key]
        return key in _AT_ONCE.split()

    def close(self) -> None:
        self.writer.flush()
        self.writer.close_files()
        if self.raw:
            self.raw.close()
        if self._led:
            self._led.value(0)
