"""The core of every simulated receiver: power, epochs, pulses, and lines from the host."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from random import Random

from .device import Action, Device
from .nmea import UNIX_EPOCH, WEEK_MS, Epoch, checksum, frame
from .route import Place, Route
from .sky import Sky
from .wire import MILLISECOND, SECOND, duration, misread

COMMAND = re.compile(rb"\$[ -#%-~]*(?=\r?\Z)")
LONGEST_COMMAND = 255


class Receiver(Device, ABC):
    """A receiver that is switched on at time 0. Public attributes are knobs, or state for tests to read."""

    default_baud = 9600
    position_decimals = 4

    antenna = True
    battery = False  # keeps time, position and backed-up settings over a reset or power cycle
    time_to_fix_s = 1.0
    cold_start_s = 0.0  # added when the receiver starts without knowing where it is
    sentence_delay_ms = 60.0  # from a fix to its first byte
    fix_offset_ms = 0  # from the second to the fix
    weeks_back = 0
    time_error_ms = 0  # added to the time in sentences, never to the pulse
    queue_bytes = 2048  # a sentence that does not fit is dropped whole
    answer_delay_ms = 10.0
    drop_answers = 0  # this many commands are carried out, but their answers are lost
    drop_commands = 0  # this many commands are heard, but not carried out
    on_epoch: Callable[[Epoch], object] | None = None

    def __init__(self, start: datetime, route: Route | None = None, seed: int = 0, baud: int | None = None):
        if start.utcoffset() is None:
            raise ValueError("start needs a time zone, such as datetime.UTC")
        super().__init__(self.default_baud if baud is None else baud, seed)
        self.route = route or Route()
        self.commands: list[str] = []
        self.flash_writes = 0
        self.aiding: list[object] = []  # the arguments of the last command that gave a time or position
        self.dropped_sentences = 0
        self.resets = 0
        self.navigating = False
        self.mode = "nmea"  # commands are heard in this mode only
        self.last_fix: Epoch | None = None
        self._seed = seed
        self._random = Random(seed)
        self._sky = Sky(seed)
        self._start_ns = (start - UNIX_EPOCH) // timedelta(microseconds=1) * 1000
        self._fix_at = 0
        self._aided = False
        self._heard = b""
        self._answer_at = 0
        self._pins = {"reset": True, "wake": False}
        self._factory_state()
        self._at(0, self._boot)

    def write(self, data: bytes, host_baud: int) -> None:
        self.advance(self.now)
        arrived = self.now + duration(len(data), host_baud)
        if host_baud != self.baud:
            data = misread(bytes(data), host_baud, self.baud)
        *lines, rest = (self._heard + data).split(b"\n")
        self._heard = rest[-LONGEST_COMMAND:] if self.mode == "nmea" else b""
        for line in lines:
            if self.mode == "nmea" and (match := COMMAND.search(line[-LONGEST_COMMAND:])):
                self._answer_at = arrived + round(self.answer_delay_ms * MILLISECOND)
                self._hear(match[0].decode())

    def set_pin(self, name: str, level: int) -> None:
        """Drive "reset", which is active low, or "wake", which acts on either edge."""
        if name not in self._pins:
            raise ValueError(f"no pin {name!r}: there are {' and '.join(self._pins)}")
        self.advance(self.now)
        if self._pins[name] == bool(level):
            return
        self._pins[name] = bool(level)
        if name == "wake":
            self._wake()
        elif level:
            self._leave_reset()
        else:
            self._halt("reset")

    def power_cycle(self) -> None:
        if not self.battery:
            self._forget_fix()
        self._load_settings()
        self._reboot()

    # What a family supplies

    @abstractmethod
    def _interval_ms(self) -> int:
        """The time between epochs."""

    @abstractmethod
    def _sentences(self, epoch: Epoch) -> list[str]:
        """The epoch's sentences, without `$` and checksum, composed at the time of sending."""

    def _factory_state(self) -> None:
        """Create the family's own state."""

    def _load_settings(self) -> None:
        """Take the settings that survive a loss of power."""

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        """Act on a line. `checksum_ok` is None if it has no checksum."""

    def _wake(self) -> None:
        """The wake pin has changed."""

    def _leave_reset(self) -> None:
        self.power_cycle()

    def _frame(self, body: str) -> bytes:
        return frame(body)

    def _boot(self) -> None:
        self._start_navigation()

    def _locate(self, place: Place) -> Place | None:
        """What the receiver makes of the true place; None if it refuses the fix."""
        return place

    def _height_limit_m(self) -> float:
        """Above this it has no fix, with its present model of motion."""
        return math.inf

    def _pulse(self) -> None:
        if self._tracking():
            self._pulses.append(self.now)

    # Power and navigation

    def _halt(self, mode: str) -> None:
        self.mode, self.navigating, self._heard = mode, False, b""
        self._agenda.clear()
        self._wire.cut(self.now)

    def _reboot(self) -> None:
        if self._pins["reset"]:
            self.resets += 1
            self._halt("nmea")
            self._boot()

    def _go_binary(self, mode: str, baud: int) -> None:
        self._halt(mode)
        self.baud = baud
        self._binary_packet()

    def _binary_packet(self) -> None:
        self._transmit(self._random.randbytes(64))
        self._at(self.now + SECOND, self._binary_packet)

    def _forget_fix(self) -> None:
        self.last_fix, self._aided = None, False

    def _start_navigation(self) -> None:
        wait = self.time_to_fix_s + (0 if self.last_fix or self._aided else self.cold_start_s)
        self._fix_at = self.now + round(wait * SECOND)
        self.navigating = True
        self._retime()
        self._cancel(self._second)
        self._at(self._next_multiple(SECOND), self._second)

    def _stop_navigation(self) -> None:
        self.navigating = False
        self._cancel(self._epoch)
        self._cancel(self._second)

    def _retime(self) -> None:
        """Call when the interval has changed."""
        self._cancel(self._epoch)
        if self.navigating:
            self._plan_epoch()

    def _tracking(self) -> bool:
        return self.navigating and self.antenna and self.now >= self._fix_at

    def _utc_ms(self) -> int:
        return (self._start_ns + self.now) // MILLISECOND

    def _shown_ms(self) -> int:
        return self._utc_ms() - self.weeks_back * WEEK_MS + self.time_error_ms

    def _next_multiple(self, period: int, phase: int = 0) -> int:
        return self.now + period - (self._start_ns + self.now - phase) % period

    def _second(self) -> None:
        self._at(self.now + SECOND, self._second)
        self._pulse()

    def _plan_epoch(self) -> None:
        due = self._next_multiple(self._interval_ms() * MILLISECOND, self.fix_offset_ms * MILLISECOND)
        self._at(due, self._epoch)

    def _epoch(self) -> None:
        self._plan_epoch()
        epoch = self._solve()
        if epoch.valid:
            self.last_fix = epoch
        if self.on_epoch:
            self.on_epoch(epoch)
        self._at(self.now + round(self.sentence_delay_ms * MILLISECOND), partial(self._report, epoch))

    def _solve(self) -> Epoch:
        place = self._locate(self.route.at(self.now / SECOND)) if self._tracking() else None
        if place and place.alt > self._height_limit_m():
            place = None
        shown = place or (self.last_fix.place if self.last_fix else Place(0, 0, 0))
        view = self._sky.view(self.now // SECOND)
        valid = place is not None
        return Epoch(self.now, self._utc_ms(), self._shown_ms(), valid, shown, view, self.position_decimals)

    # The serial line

    def _report(self, epoch: Epoch) -> None:
        if self.navigating:
            self._send(self._sentences(epoch))

    def _send(self, bodies: list[str]) -> None:
        room = self.queue_bytes - self._wire.backlog(self.now, self.baud)
        lines = []
        for line in map(self._frame, bodies):
            if len(line) <= room:
                lines.append(line)
                room -= len(line)
        self.dropped_sentences += len(bodies) - len(lines)
        self._transmit(b"".join(lines))

    def _hear(self, line: str) -> None:
        self.commands.append(line)
        if self.drop_commands > 0:
            self.drop_commands -= 1
            return
        body, star, given = line[1:].partition("*")
        self._command(body.split(","), given.upper() == checksum(body) if star else None)

    def _answer(self, *bodies: str) -> None:
        if self.drop_answers > 0:
            self.drop_answers -= 1
        else:
            self._at(self._answer_at, partial(self._transmit, b"".join(map(frame, bodies))))

    def _after_answer(self, action: Action) -> None:
        """Act once the answer to the present command, if any, is in the queue."""
        self._at(self._answer_at + 1, action)

    def _after_sending(self, action: Action) -> None:
        """Act once that answer has left the wire."""
        self._after_answer(lambda: self._at(self.idle_at(), action))

    def _change_baud(self, baud: int) -> None:
        self._after_answer(partial(setattr, self, "baud", baud))

    def _stream(self, batches: Iterator[list[str]]) -> None:
        """Send a long reply as fast as the line takes it, leaving room for other sentences."""
        if (batch := next(batches, None)) is not None:
            self._transmit(b"".join(map(self._frame, batch)))
            self._at(self.idle_at(), partial(self._stream, batches))
