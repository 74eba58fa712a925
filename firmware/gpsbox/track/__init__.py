"""The track logger: fix -> record -> filter -> backlog -> writer -> CSV -> GPX.

This module decides which fixes are logged, and how they are marked. It never waits for the card.
What commands and settings do to it is in `control`.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.loader import Scope
from gpsbox.rows import DAY, WORDS, pack
from gpsbox.track.backlog import Backlog
from gpsbox.track.odometer import Odometer
from gpsbox.track.pace import Pace
from gpsbox.track.writer import Writer

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.feed import Feed
    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card
    from gpsbox.track.filter import Filter

# Bits of the time in ms, at whose changes things are done.
_TURN = const(6)  # every 64 ms: slow enough that a button's bounce is never seen
_BLINK = const(7)  # every 128 ms
_LOOK = const(9)  # every 512 ms, at the state

# What the LED does in each state: a bit for each blink.
_LIT = const(0xFFFF)
_LAST_BLINK = const(15)
_BLINKS = {"stopped": 0, "no fix": 0x0001, "logging": _LIT, "fault": 0x5555}

_NO_ROW = const(-1)
_DATE_WAIT_MS = const(10000)  # for which a log's first fixes are held, if they have no date
_LATELY_MS = const(60000)  # for which a loss is news
_LATELY_PERIODS = const(5)  # or this many periods, if that is longer
_BRIDGED = const(2)  # fixes that may be missing within a segment


class Logger:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
        card: "Card",
        datum: "Callable[[], str | None]",
    ) -> None:
        self.card = card
        self._port = port
        self._feed = feed
        self._datum = datum
        self.logging: bool = settings.log_start != "off" if card.logging is None else card.logging
        self.once = settings.log_start.endswith("once")  # the start mode has yet to turn itself off
        self.has_fix = False
        self.mark: bytes | None = None  # the name for the next valid fix; b"" numbers it
        self.marks = 0
        self._record = words(WORDS)
        self.backlog = Backlog(settings.log_buffer, settings.log_name)
        self.pace = Pace(self._on_loss)
        self.writer = Writer(card, self.backlog)
        self.raw = self.writer.raw

        # Of the present log.
        self.odometer = Odometer()
        self.poor = 0  # fixes left out for their quality
        self.is_empty = True
        self.filter: Filter | None = None
        self.filter_scope = Scope(lasting=True)  # its code is loaded only while a limit is set
        self.on_setting("min_interval")

        self._undated_row = _NO_ROW  # the first of the fixes that wait for a date
        self._undated_ms = 0

        # Lost in the present spell, which ends after a minute and five periods without a loss.
        self.lost_on_line = self.lost_at_card = 0
        self._lost_ms = self._raw_lost = 0

        self._led = port.output(settings, "pin_led", 0)
        self._blinks = 0
        self._button = port.input(settings, "pin_button")
        self._pressed = True  # one that is held at the start is not a press
        self._turn_ms = -1

    @property
    def path(self) -> "str | None":
        """The current or last CSV."""
        return self.writer.path

    @property
    def state(self) -> str:
        card = self.card
        if not self.logging or card.problem == "ejected":
            return "stopped"
        if not card.root or card.full or self.writer.lacks_ram or (card.failing and self.backlog.count):
            return "fault"
        return "logging" if self.has_fix else "no fix"

    def on_setting(self, key: str) -> bool:
        with Scope():
            from gpsbox.track import control

            return control.apply_setting(self, key)

    def close(self) -> None:
        self.card.logging = self.logging
        if self.backlog.held:
            self.stop_holding()
        self.writer.close()
        if self._led:
            self._led.value(0)

    # What the receiver sends

    def on_bytes(self, buf: bytearray, count: int) -> None:
        if self.logging and self.raw:
            self.raw.write(buf, count)

    def on_other(self, line: bytearray, count: int) -> None:
        self.pace.hear(line)

    def on_fix(self, fix: "Fix") -> None:
        feed = self._feed  # with more locals, the frame would come from the heap, which is slow
        self.pace.note(
            fix, self.backlog.next_row(), self._port.ticks_ms(), feed.decoder.damaged, feed.overflows
        )
        self.has_fix = fix.valid
        if not self.has_fix or self.pace.broken:
            self.backlog.start_segment()
        if self.filter:
            self.filter.wait(self.pace.step_ms)
        if self.has_fix and self.backlog.undated and fix.day is not None and fix.time_ms is not None:
            self.backlog.carry_date_back(fix.day, fix.time_ms)
            self._undated_row = _NO_ROW
        if self.has_fix and self.logging:
            self._log(fix)
        self._hold()

    def _log(self, fix: "Fix") -> None:
        record, marked = self._record, self.mark is not None
        pack(record, fix)
        if not self.filter or self.filter.is_good(fix):
            self.odometer.add(record)
        elif not marked:
            self.poor += 1
            return
        if not self.filter or self.filter.admits(record, marked):
            self._add(record[DAY] >= 0)

    def _add(self, dated: bool) -> None:
        name = b"" if self.mark is None else self.mark or ("mark %d" % (self.marks + 1)).encode()
        row = self.backlog.next_row()
        if not self.backlog.add(self._record, self._datum(), name):
            self._count_lost(0, 1)
            return
        if self.is_empty and not dated and self._undated_row == _NO_ROW:
            self._undated_row, self._undated_ms = row, self.pace.heard_ms
        self.is_empty = False
        self.writer.add(self.pace.heard_ms)
        if name:
            self.mark = None
            self.marks += 1

    # Holding back the fixes whose date or `lost` cell is still open

    def _hold(self) -> None:
        backlog = self.backlog
        backlog.held = 0
        if self.pace.doubts:
            backlog.hold_from(self.pace.doubts[0][0])
        if backlog.count * 3 >= backlog.capacity * 2:  # room for new fixes matters more than a date
            self._undated_row = _NO_ROW
        if self._undated_row != _NO_ROW:
            backlog.hold_from(self._undated_row)

    def stop_holding(self) -> None:
        """Let every fix go to the card as it is, without waiting for what later ones would tell."""
        self.pace.settle()
        self._undated_row = _NO_ROW
        self._hold()

    # Counting losses

    def _on_loss(self, row: int, count: int) -> None:
        if not self.logging:
            return
        self.backlog.lose(row, count)
        if self.pace.overflowed:
            self._count_lost(0, count)
            if count > _BRIDGED:
                self.backlog.start_segment()
        else:
            self._count_lost(count, 0)

    def _count_lost(self, on_line: int, at_card: int) -> None:
        self.lost_on_line = ticks.add(self.lost_on_line, on_line)  # it wraps, to stay a small int
        self.lost_at_card = ticks.add(self.lost_at_card, at_card)
        self._lost_ms = self._port.ticks_ms()

    def _age_losses(self, now_ms: int) -> None:
        if self.raw and self.raw.lost != self._raw_lost:
            self._raw_lost = self.raw.lost
            self._count_lost(0, 1)
        if self.lost_on_line or self.lost_at_card:
            spell_ms = max(_LATELY_MS, _LATELY_PERIODS * min(self.pace.period_ms, _LATELY_MS))
            if ticks.diff(now_ms, self._lost_ms) > spell_ms:
                self.lost_on_line = self.lost_at_card = 0

    # What goes by the clock: the writer, the button and the LED

    def poll(self, now_ms: int) -> bool:
        if self.raw:
            self.raw.poll(now_ms)
        if self.writer.working:
            self.writer.step()
        if (now_ms ^ self._turn_ms) >> _TURN:
            self._turn(now_ms)
        return self.writer.working or self.raw is not None

    def _turn(self, now_ms: int) -> None:
        if self._undated_row != _NO_ROW and ticks.diff(now_ms, self._undated_ms) >= _DATE_WAIT_MS:
            self._undated_row = _NO_ROW
            self._hold()
        self.writer.poll(now_ms)
        if self._button:
            pressed = not self._button.value()
            if pressed and not self._pressed and self.logging and self.mark is None:
                self.mark = b""
            self._pressed = pressed
        look = (now_ms ^ self._turn_ms) >> _LOOK
        self._turn_ms = now_ms
        if look:
            self._look(now_ms)
        if (look or self._blinks != _LIT) and self._led:
            self._led.value(self._blinks >> (now_ms >> _BLINK & _LAST_BLINK) & 1)

    def _look(self, now_ms: int) -> None:
        if self.has_fix and self.pace.is_silent(now_ms):
            self.has_fix = False
            self.pace.settle()
            self._hold()
        self._age_losses(now_ms)
        self._blinks = _BLINKS[self.state]
        if self.once and self.backlog.saved and self.card.root:
            self._end_once()

    def _end_once(self) -> None:
        try:
            with Scope():
                from gpsbox.track import control

                self.once = not control.save_start_off(self.card)
        except MemoryError:
            pass  # it is tried again at the next look
