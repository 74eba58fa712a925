"""The track logger: fix -> record -> filter -> backlog -> writer -> CSV -> mirror -> GPX.

This part decides which fixes are logged, and how they are marked. It never waits for the card.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.modules import load, unload
from gpsbox.nmea import Decoder
from gpsbox.track.backlog import Backlog
from gpsbox.track.odometer import Odometer
from gpsbox.track.pace import Pace
from gpsbox.track.records import DAY, SPEED, TIME, WORDS, pack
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

_DATE_WAIT_MS = const(10000)  # for which a log's first fixes are held, if they have no date
_LATELY_MS = const(60000)  # for which a loss is news
_BRIDGED = const(2)  # fixes that may be missing within a segment

_LIMITS = const("min_interval min_distance max_interval max_distance max_hdop min_sats")


def _hhmmss(time_ms: int) -> bytes:
    return ("%02d%02d%02d" % (time_ms // 3600000, time_ms // 60000 % 60, time_ms // 1000 % 60)).encode()


class Logger:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
        card: "Card",
        datum: "Callable[[], str | None]",
    ) -> None:
        mode = settings.log_start
        self.logging: bool = mode != "off" if card.logging is None else card.logging
        self.has_fix = False
        self.mark: bytes | None = None  # the name for the next valid fix; b"" numbers it
        self.marks = 0
        self.poor = 0  # fixes left out for their quality
        # Lost in the present spell, which ends after a minute and five periods without a loss.
        self.lost_on_line = self.lost_at_card = 0
        self._lost_ms = self._raw_lost = 0
        self._log_is_empty = True
        self._undated_row = self._undated_ms = -1  # the first of the fixes that wait for a date
        self._late_rmc = b""  # see `on_line`
        self._rmc_awaited = False
        self.backlog = Backlog(settings.log_buffer, settings.log_name)
        self.filter: Filter | None = None  # loaded only once a limit is set
        self.odometer = Odometer()
        self.pace = Pace(self._on_loss)
        self.writer = Writer(card, self.backlog, mode.startswith("continue"))
        self.raw: AppendLog | None = None
        if settings.log_nmea:
            log = load("gpsbox.storage.appendlog").AppendLog
            self.raw = self.writer.raw = log(card, "logs/raw", ".nmea", b"", settings.uart_buffer)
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
        self.pace.settle()
        self.logging = True
        self.odometer, self.filter, self.poor = Odometer(), None, 0
        self._filter()
        self._log_is_empty = True
        self.writer.continuing = self.writer.continuing and self.backlog.count > 0
        self.backlog.start_log(name)

    def stop_holding(self) -> None:
        """Let every fix go to the card as it is, without waiting for what later ones would tell."""
        self.pace.settle()
        self._read_late_rmc()
        self._undated_row = -1
        self._hold()

    def on_line(self, line: bytearray, count: int) -> None:
        """The decoder waits for no sentence that it has never seen, so a first RMC can miss its own fix."""
        if self._rmc_awaited and self._undated_row >= 0 and line.startswith(b"RMC,", 3):
            self._rmc_awaited = False
            if self._record[SPEED] < 0 and line.startswith(_hhmmss(self._record[TIME]), len(b"$GPRMC,")):
                self._late_rmc = bytes(line[: count + len(b"*hh")])

    def _read_late_rmc(self) -> None:
        """Its date may be the only one for a long time."""
        rmc, self._late_rmc = self._late_rmc, b""
        if rmc:
            try:
                decoder = Decoder(self._on_late_fix, not_before=self.card.settings.not_before)
            except MemoryError:
                return  # the fixes matter more than their date
            decoder.rmc_ahead = self._feed.decoder.rmc_ahead
            decoder.feed(rmc, len(rmc))
            decoder.flush()

    def _on_late_fix(self, fix: "Fix") -> None:
        if fix.valid:
            self._take_date(fix)
            pack(self._record, fix)
            self.backlog.fill_in_motion(self._record)
            self._hold()

    def _filter(self) -> None:
        settings = self.card.settings
        for key in _LIMITS.split():
            if settings[key] and not self.filter:
                self.filter = load("gpsbox.track.filter").Filter(settings)

    def on_other(self, line: bytearray, count: int) -> None:
        self.pace.hear(line)

    def on_fix(self, fix: "Fix") -> None:
        feed = self._feed
        self.pace.note(
            fix, self.backlog.next_row(), self._port.ticks_ms(), feed.decoder.damaged, feed.overflows
        )
        self.has_fix = fix.valid
        if not fix.valid or self.pace.broken:
            self.backlog.start_segment()
        if self.filter:
            self.filter.wait(self.pace.step_ms)
        self._take_date(fix)
        if self.logging and fix.valid:
            self._log(fix)
        self._hold()

    def _take_date(self, fix: "Fix") -> None:
        if self.backlog.undated and fix.valid and fix.day is not None and fix.time_ms is not None:
            self.backlog.carry_date_back(fix.day, fix.time_ms)
            self._undated_row = -1

    def _log(self, fix: "Fix") -> None:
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
        row = self.backlog.next_row()
        if not self.backlog.add(self._record, self._datum(), name):
            self._lose_at_card(1)
            return
        if self._log_is_empty and self._record[DAY] < 0 and self._undated_row < 0:
            self._undated_row, self._undated_ms, self._rmc_awaited = row, self.pace.heard_ms, True
        self._log_is_empty = False
        self.writer.add(self.pace.heard_ms)
        if name:
            self.mark = None
            self.marks += 1

    def _hold(self) -> None:
        """Keep back the fixes whose date or `lost` cell is still open, but leave room for new ones."""
        backlog = self.backlog
        if backlog.count * 3 >= backlog.capacity * 2:
            self._undated_row = -1
        backlog.held = backlog.count_from(self.pace.doubts[0][0]) if self.pace.doubts else 0
        if self._undated_row >= 0:
            backlog.held = max(backlog.held, backlog.count_from(self._undated_row))

    def _on_loss(self, row: int, count: int) -> None:
        if not self.logging:
            return
        self.backlog.lose(row, count)
        if self.pace.overflowed:
            self._lose_at_card(count)
            if count > _BRIDGED:
                self.backlog.start_segment()
        else:
            self.lost_on_line = ticks.add(self.lost_on_line, count)
            self._lost_ms = self._port.ticks_ms()

    def _lose_at_card(self, count: int) -> None:
        self.lost_at_card = ticks.add(self.lost_at_card, count)
        self._lost_ms = self._port.ticks_ms()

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
        if self._late_rmc:
            self._read_late_rmc()
        if self._undated_row >= 0 and ticks.diff(now_ms, self._undated_ms) >= _DATE_WAIT_MS:
            self._undated_row = -1
            self._hold()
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
            self.pace.settle()
            self._hold()
        self._age_losses(now_ms)
        self._blinks = _BLINKS[self.state]
        if self._once and self.backlog.saved and self.card.root:
            self._once = not load("gpsbox.track.once").use_up(self.card)
            unload("gpsbox.track.once")

    def _age_losses(self, now_ms: int) -> None:
        if self.raw and self.raw.lost != self._raw_lost:
            self._raw_lost = self.raw.lost
            self._lose_at_card(1)
        if ticks.diff(now_ms, self._lost_ms) > max(_LATELY_MS, 5 * min(self.pace.period_ms, _LATELY_MS)):
            self.lost_on_line = self.lost_at_card = 0

    def on_setting(self, key: str) -> bool:
        if key == "log_start":
            self._once = False  # the new mode is for the next start
        if key == "sync_interval":
            self.writer.due = True  # the fixes that wait were given the old one
        if key == "log_name":
            self.backlog.name_later_logs(self.card.settings[key])
        self._filter()
        return key in _LIMITS.split() or key in ("log_name", "log_daily", "log_size", "sync_interval")

    def close(self) -> None:
        self.card.logging = self.logging
        if self.backlog.held:
            self.stop_holding()
        self.writer.flush()
        self.writer.close_files()
        if self.raw:
            self.raw.close()
        if self._led:
            self._led.value(0)
