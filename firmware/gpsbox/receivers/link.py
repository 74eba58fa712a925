"""Sends bytes to the receiver, and waits for the message that a matcher knows as their answer.

A message is a proprietary or TXT sentence without its checksum, or what a reader of raw bytes has delivered.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import NO_RAM, subjob
from gpsbox.receivers import NoAnswer

if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    from gpsbox.jobs import Steps, Value
    from gpsbox.receivers import Receiver, Request
    from gpsbox.receivers.dialect import Dialect

    Result = dict[str, object]
    Periods = dict[str, int]  # the sentences that are on, and every how many fixes each comes
    Matcher: TypeAlias = Callable[[bytes], Value | None]
    Reader = Callable[[bytearray, int], object]
    Handler = Callable[["Link", list[str]], Steps[Result]]

TRIES = const(3)

# Why a receiver is silent.
STOPPED = "navigation is stopped"
ASLEEP = "it is asleep"
DEBUGGING = "it is showing its debug display"
CUT_OFF = "it has left NMEA"

_ANSWER_MS = const(1000)
_BURST_BYTES = const(600)  # an epoch's sentences may go before the answer
_BACKLOG_BYTES = const(2500)  # and on an overloaded line, all that the receiver has queued
_FULL_PERCENT = const(95)
_MARGIN_MS = const(300)
_INBOX = const(64)
_PROPRIETARY = const(80)  # the P of $P


class Link:
    def __init__(self, receiver: "Receiver", job: "Request") -> None:
        self.receiver, self.job = receiver, job
        self.port, self.feed, self.settings = receiver.port, receiver.feed, receiver.settings
        self.reset = False  # the job has cost the receiver its settings, so a search follows it
        self.undo = b""  # the command to send if the box stops now
        self.expected: tuple[int, Periods] | None = None  # the output that the job has made room for
        self.heard = 0  # standard sentences
        self.on_standard: Callable[[str], object] | None = None  # gets each of them
        self.inbox: list[bytes] = []
        self.dropped = False  # something that the receiver sent was lost for lack of RAM
        self._tap: tuple[Reader, Reader | None] | None = None  # ours, and what the feed had before

    def driver(self, what: str, name: "str | None" = None) -> "Steps[Dialect]":
        """Load the receiver's dialect, or the one named. If it has none, say that it cannot do `what`."""
        name = name or self.receiver.dialect
        if not name:
            raise ValueError("no receiver has been found; see status")
        if name == "nmea":
            raise ValueError("this receiver cannot %s: it is read as plain NMEA" % what)
        yield None
        from gpsbox.receivers.dialect import load

        return load(name, self, what)

    def need_confirm(self, danger: "str | None") -> None:
        if danger and not self.job.confirm:
            raise ValueError(danger + ". To go ahead, add --confirm")

    def summary(self) -> object:
        """All that receiver.json is made from."""
        return self.feed.baud, self.receiver.dialect, self.receiver.own_datum, self.receiver.memory.copy()

    def save(self) -> "Steps[None]":
        return subjob(self._save())

    def _save(self) -> "Steps[None]":
        yield None  # it may write the flash, so it has a turn of its own
        from gpsbox.receivers.stored import save

        save(self.receiver)
        yield None

    def hear(self, line: bytearray, count: int) -> None:
        try:
            if line[1] == _PROPRIETARY or line.startswith(b"$CIRO") or line.startswith(b"TXT,", 3):
                self.deliver(bytes(line[:count]))
            elif count > 6 and line.startswith(b",", 6):
                self.heard += 1
                if self.on_standard:
                    self.on_standard(bytes(line[:count]).decode())
        except MemoryError:
            self.dropped = True

    def deliver(self, message: bytes) -> None:
        self.inbox.append(message)
        if len(self.inbox) > _INBOX:
            self.inbox.pop(0)

    def read_bytes(self, reader: "Reader | None") -> None:
        """Until the job ends, show the line's raw bytes to a reader, which may `deliver` messages."""
        if self._tap and self.feed.on_bytes is self._tap[0]:
            self.feed.on_bytes = self._tap[1]
            self._tap = None  # or the reader's module would stay until the job ends
        if reader:
            others = self.feed.on_bytes

            def tap(data: bytearray, count: int) -> None:
                try:
                    reader(data, count)
                except MemoryError:
                    self.dropped = True
                if others:
                    others(data, count)

            self._tap = tap, others
            self.feed.on_bytes = tap

    def since(self, start: int) -> int:
        return ticks.diff(self.port.ticks_ms(), start)

    def line_ms(self, count: int) -> int:
        return count * 10000 // self.feed.baud + 1

    def timeout_ms(self) -> int:
        return _ANSWER_MS + self.line_ms(_BURST_BYTES)

    def pause(self, ms: int) -> "Steps[None]":
        start = self.port.ticks_ms()
        while self.since(start) < ms:
            yield None

    def send(self, command: bytes) -> "Steps[None]":
        """Write a command, and wait until it has left. What came before it is no answer to it."""
        self.inbox.clear()
        self.feed.write(command)
        yield from self.pause(self.line_ms(len(command)))
        start = self.port.ticks_ms()
        while not self.feed.sent() and self.since(start) < _ANSWER_MS:
            yield None

    def wait(self, match: "Matcher[Value]", ms: int, patient: bool = True) -> "Steps[Value | None]":
        """The first thing that `match` makes of a message, or None after `ms`."""
        start, received, heard = self.port.ticks_ms(), self.feed.received, self.heard
        while True:
            while self.inbox:
                answer = match(self.inbox.pop(0))
                if answer is not None:
                    return answer
            if self.since(start) >= ms:
                count = ticks.diff(self.feed.received, received)
                full = self.heard != heard and self.line_ms(count) * 100 >= self.since(start) * _FULL_PERCENT
                if not (patient and full and count < _BACKLOG_BYTES):
                    return None
            yield None

    def ask(
        self, name: str, tries: "list[bytes]", match: "Matcher[Value]", extra_ms: int = 0
    ) -> "Steps[Value]":
        """Send each of `tries` until one is answered. Fewer tries share the same time between them."""
        return subjob(self._ask(name, tries, match, extra_ms))

    def _ask(self, name: str, tries: "list[bytes]", match: "Matcher[Value]", extra_ms: int) -> "Steps[Value]":
        first = self.port.ticks_ms()
        self.dropped = False
        for command in tries:
            retried_after = self.since(first)
            yield from self.send(command)
            answer = yield from self.wait(match, self.timeout_ms() * TRIES // len(tries) + extra_ms)
            if answer is not None:
                if retried_after > _MARGIN_MS:
                    # Were that a late answer to the first try, the others could pass for the next command's.
                    yield from self.pause(retried_after + _MARGIN_MS)
                return answer
        why = "check the wire to the receiver's RX" if tries[1:] else "it is not safe to repeat"
        if self.dropped:
            why = NO_RAM if tries[1:] else why + ", and " + NO_RAM
        raise NoAnswer("no answer to %s: %s" % (name, self.receiver.resting or why))

    def probe(self) -> "Steps[bool]":
        """Raises NoAnswer unless the receiver hears and is heard."""
        return subjob(self._probe())

    def _probe(self) -> "Steps[bool]":
        from gpsbox.receivers.contact import probe

        return (yield from probe(self))

    def answers(self) -> "Steps[bool]":
        try:
            return (yield from self.probe())
        except NoAnswer:
            return False
