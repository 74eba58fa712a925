"""The rhythm of the epochs, by their own times where they have them: what is a silence, and what a loss.

A long step may be missing fixes, or the first of a slower rate. If damaged lines came in it, it is a loss.
If not, it is in doubt until the old pace comes back, which makes it a loss, or fails to.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.nmea import Fix

_DAY_MS = const(86400000)
_SILENCE_MS = const(5000)  # and more than two missing fixes
_SLOWEST_MS = const(60000)  # the longest period that is waited for before it is known
_FASTEST_MS = const(10)  # a shorter step is one epoch, whose sentences differ in their last digit
_MOST_DOUBTS = const(2)  # one more long step in a row is a new rate
_STEPS_AFTER_REPLY = const(3)  # in which a command may take effect
_STAMPS_AFTER_OVERFLOW = const(4)
_REPLIES = const((b"$PMTK001", b"$PMTK010", b"$PFST,", b"$PNMRX"))


class Pace:
    """Calls `on_loss(row, count)` for the fixes that are missing before a row, up to two epochs later."""

    def __init__(self, on_loss: "Callable[[int, int], None]") -> None:
        self.step_ms = 0  # from the epoch before
        self.period_ms = 0  # 0 until it is known
        self.broken = False  # the last step was a silence, or went backwards
        self.overflowed = False  # the UART's buffer has, so a gap now is its doing
        self.doubts: list[tuple[int, int]] = []  # rows that may yet get a loss, each with its step
        self.heard_ms = -1
        self._on_loss = on_loss
        self._day: int | None = None
        self._time_ms: int | None = None
        self._valid = self._timed = False
        self._steady = False  # the period has been seen more than once
        self._last_step_ms = self._commanded = 0
        self._damaged = self._usual_damage = self._first_damage = 0
        self._overflows = self._stamps_due = self._stamp_us = 0

    def hear(self, line: bytearray) -> None:
        """After an answer to a command, a pause or a new rate is what was asked for."""
        for reply in _REPLIES:
            if line.startswith(reply) and not line.startswith(b"$PFST,PPS,"):
                self._commanded = _STEPS_AFTER_REPLY

    def note(self, fix: "Fix", row: int, now_ms: int, damaged: int, overflows: int) -> None:
        """`row` is the caller's number for its next row. `damaged` and `overflows` are running counts."""
        damage, self._damaged = ticks.diff(damaged, self._damaged), damaged
        had_fix, self._valid = self._valid, fix.valid
        self._watch_buffer(fix.stamp_us, overflows)
        self._measure(fix, now_ms)
        if self.overflowed:
            self.settle()
            self._lose(row, self.step_ms if had_fix else 0)
        elif self.step_ms >= _FASTEST_MS:
            self._judge(row, damage, had_fix and fix.valid and self._timed)
        else:
            self.settle()
        self._commanded = max(0, self._commanded - 1)

    def settle(self) -> None:
        """No next step will tell. One long step is then taken for a loss, and two for a new rate."""
        self._end_doubts(self._steady and len(self.doubts) == 1)

    def is_silent(self, now_ms: int) -> bool:
        """A lone step of up to a minute may be a slow receiver's period, so it is waited for too."""
        step = self.step_ms if self.period_ms else _SLOWEST_MS
        slow_ms = step + step // 4 if step <= _SLOWEST_MS else 0
        return ticks.diff(now_ms, self.heard_ms) > max(self._silence_ms(), slow_ms)

    def _silence_ms(self) -> int:
        return max(_SILENCE_MS, 3 * self.period_ms + self.period_ms // 2)

    def _watch_buffer(self, stamp_us: int, overflows: int) -> None:
        """An overflow's gap shows only after the epochs that were in the buffer, which share one stamp."""
        if overflows != self._overflows:
            self._overflows, self._stamps_due = overflows, _STAMPS_AFTER_OVERFLOW
        self.overflowed = self._stamps_due > 0 and self.period_ms > 0
        if not self.overflowed:
            self._stamps_due = 0
        elif stamp_us != self._stamp_us:
            self._stamps_due -= 1
        self._stamp_us = stamp_us

    def _measure(self, fix: "Fix", now_ms: int) -> None:
        day, time, before = fix.day, fix.time_ms, self._time_ms
        self._timed = jumped = False
        if time is not None and before is not None:
            self._timed = True
            step = (time - before) % _DAY_MS
            if before >= _DAY_MS > time:  # out of a leap second
                step = (step + 1000) % _DAY_MS
            if day is not None and self._day is not None:
                jumped = day != (self._day + 1 if time < before else self._day)
        else:
            step = ticks.diff(now_ms, self.heard_ms) % _DAY_MS if self.heard_ms >= 0 else 0
        jumped = jumped or step >= _DAY_MS // 2
        self._day = day
        self._time_ms = time
        self.heard_ms = now_ms
        self._last_step_ms, self.step_ms = self.step_ms, 0 if jumped else step
        self.broken = jumped or (self.period_ms > 0 and step > self._silence_ms())

    def _judge(self, row: int, damage: int, countable: bool) -> None:
        """`damage` is the lines that were dropped during this step."""
        step, period = self.step_ms, self.period_ms
        if not period:
            self._guess_period(row, damage if countable else 0)
        elif step < 2 * period - period // 4:  # less is jitter, or times that were rounded
            self._keep_pace(damage)
        elif countable and self._is_line_fault(damage):
            self._end_doubts(True)
            self._lose(row, step)
        elif self.broken or self._commanded or not countable:
            self.settle()
            self._follow_slower_rate()
        elif len(self.doubts) < _MOST_DOUBTS:
            self.doubts.append((row, step))
        else:
            self._end_doubts(False)
            self.period_ms = min(step, self._last_step_ms)

    def _guess_period(self, row: int, damage: int) -> None:
        """With damage in the very first step, only the second can show whether it was a long one."""
        self.period_ms, self._first_damage = self.step_ms, damage
        if damage:
            self.doubts.append((row, self.step_ms))

    def _keep_pace(self, damage: int) -> None:
        """The step skipped nothing: it is the old period, or a new one."""
        self._steady = _is_about(self.step_ms, self.period_ms)
        self.period_ms, self._usual_damage = self.step_ms, damage
        self._end_doubts(self._steady or 0 < self._missing(self._last_step_ms) <= self._first_damage)

    def _follow_slower_rate(self) -> None:
        """Two like steps in a row are a period, and no silence."""
        if _is_about(self.step_ms, self._last_step_ms):
            self.period_ms, self.broken = self.step_ms, False

    def _is_line_fault(self, damage: int) -> bool:
        """Lines that are dropped in every epoch explain nothing, and one cut line explains no pause."""
        missing = self._missing(self.step_ms)
        extra = damage - min(self._usual_damage, 255) * min(missing + 1, 65535)
        if self.broken or self._commanded:
            return extra > 1 and extra >= missing // 2
        return extra > 0 and (self._steady or extra >= missing)

    def _missing(self, step_ms: int) -> int:
        return (step_ms + self.period_ms // 2) // self.period_ms - 1

    def _lose(self, row: int, step_ms: int) -> None:
        if self._missing(step_ms) > 0:
            self._on_loss(row, self._missing(step_ms))

    def _end_doubts(self, lost: bool) -> None:
        self._first_damage = 0
        while self.doubts:
            row, step_ms = self.doubts.pop(0)
            if lost:
                self._lose(row, step_ms)


def _is_about(step_ms: int, period_ms: int) -> bool:
    return abs(step_ms - period_ms) <= period_ms // 4
