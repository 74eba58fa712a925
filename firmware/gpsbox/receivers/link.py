"""Sends a command and picks its answer out of the flowing sentences. What waits is a generator."""

import gc
import sys

from gpsbox import ticks
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.receivers import NoAnswer

if TYPE_CHECKING:
    from typing import Any, Callable, Generator, TypeAlias, TypeVar

    from gpsbox.receivers import Receiver

    Value = TypeVar("Value")
    Steps: TypeAlias = Generator[Any, Any, Value]
    Result = dict[str, Any]
    Ordered = dict
else:
    from collections import OrderedDict as Ordered  # MicroPython's own dict keeps no order

DONE = "done"
UNCONFIRMED = "sent but unconfirmed"
TRIES = const(3)

# Why a receiver is silent.
STOPPED = "navigation is stopped"
ASLEEP = "it is asleep"
DEBUGGING = "it is showing its debug display"
CUT_OFF = "it has left NMEA"

_ANSWER_MS = const(1000)
_BURST_BYTES = const(600)  # an epoch's sentences may go before the answer
_BACKLOG_BYTES = const(2500)  # and on an overloaded line, all that the receiver has queued
_MARGIN_MS = const(300)
_INBOX = const(64)
_PROPRIETARY = const(80)  # $P


def fetch(name: str) -> "Any":
    """Load a module. Code strewn among garbage leaves no block of the 1.2 kB that opening a file takes."""
    if MICROPYTHON and name not in sys.modules:
        gc.collect()
    return load(name)


def sentence(body: str) -> str:
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return "$%s*%02X" % (body, checksum)


def result(outcome: str = DONE, *pairs: "tuple[str, Any]") -> "Result":
    return Ordered((("result", outcome),) + pairs)


def apart(work: "Steps[Value]") -> "Steps[Value]":
    """Like `yield from`, but the worker resumes `work` directly: a Pico's stack holds only some 20 calls."""
    value: Value = yield work
    return value


def call(path: str, *args: object) -> "Steps[Any]":
    """The outcome of `function(link, *args)`, named as "speed.change", or as "/words.info" in the dialect.

    Whatever it loads is let go when it ends, so only the modules of one chain of calls are in RAM at a time.
    """
    return (yield path, args)


def command(name: str, *args: object) -> "Steps[Result]":
    """A command of the dialect, from a caller that gives all its arguments and has checked them."""
    row = yield from call("needs.row_of", name)
    answer: Result = yield from call("/run.run", row, [str(arg) for arg in args])
    return answer


def attempt(link: "Link", what: str, work: "Steps[Any]") -> "Steps[None]":
    """A failure shows in `status`, and the rest goes on. What stands there already is not tried again."""
    try:
        if not any(problem.startswith(what + ":") for problem in link.receiver.problems):
            yield from apart(work)
    except ValueError as error:
        link.receiver.problems.append("%s: %s" % (what, error))
    except MemoryError:
        link.receiver.starve(what)


def always(work: "Steps[Value]", cleanup: "Steps[Any]") -> "Steps[Value]":
    """try/finally for generators, which must not wait while they are closed. The work's error goes first."""
    try:
        value = yield from apart(work)
    except Exception as error:
        try:
            yield from apart(cleanup)
        except (ValueError, MemoryError):
            pass
        raise error
    yield from apart(cleanup)
    return value


class Link:
    def __init__(self, receiver: "Receiver", memory: "dict[str, Any]") -> None:
        self.receiver, self.memory = receiver, memory
        self.port, self.feed, self.settings = receiver.port, receiver.feed, receiver.settings
        self.items: list[Result] = []  # the running job's
        self.confirmed = False  # the running job may do what cannot be undone
        self.reset = False  # the running job has cost the receiver its settings, so a search follows it
        self.undo = ""  # the command to send if the box stops now
        self.heard = 0  # standard sentences
        self.on_standard: Callable[[str], None] | None = None  # gets each of them
        self._inbox: list[str] = []

    def part(self, name: str = "") -> "Any":
        """A module of the receiver's dialect."""
        return fetch(("gpsbox.receivers.%s.%s" % (self.receiver.dialect, name)).rstrip("."))

    def hear(self, line: bytearray, count: int) -> None:
        try:
            self._sort(line, count)
        except MemoryError:
            pass  # like a line that was lost on the wire

    def _sort(self, line: bytearray, count: int) -> None:
        if line[1] == _PROPRIETARY or line.startswith(b"$CIRO"):
            self._inbox.append(bytes(line[1:count]).decode())
            if len(self._inbox) > _INBOX:
                self._inbox.pop(0)
        elif count > 6 and line.startswith(b",", 6):
            self.heard += 1
            if self.on_standard:
                self.on_standard(bytes(line[:count]).decode())

    def since(self, start: int) -> int:
        return ticks.diff(self.port.ticks_ms(), start)

    def line_ms(self, count: int) -> int:
        return count * 10000 // self.feed.baud + 1

    def timeout_ms(self) -> int:
        return _ANSWER_MS + self.line_ms(_BURST_BYTES)

    def write(self, text: str) -> None:
        self.feed.write((text + "\r\n").encode())

    def forget(self) -> None:
        """What has come so far is no answer to anything that follows."""
        self._inbox.clear()

    def send(self, text: str) -> "Steps[None]":
        """Write a command, and wait until it has left."""
        self.forget()
        self.write(text)
        yield from self.pause(self.line_ms(len(text) + 2))
        start = self.port.ticks_ms()
        while not self.feed.sent() and self.since(start) < _ANSWER_MS:
            yield

    def pause(self, ms: int) -> "Steps[None]":
        start = self.port.ticks_ms()
        while self.since(start) < ms:
            yield

    def wait(
        self, match: "Callable[[list[str]], Value | None]", ms: int, patient: bool = True
    ) -> "Steps[Value | None]":
        """The first thing that `match` makes of a proprietary sentence's fields, or None after `ms`."""
        start, received, heard = self.port.ticks_ms(), self.feed.received, self.heard
        while True:
            while self._inbox:
                answer = match(self._inbox.pop(0).split(","))
                if answer is not None:
                    return answer
            if self.since(start) >= ms:
                count = ticks.diff(self.feed.received, received)
                overloaded = self.heard != heard and self.line_ms(count) * 20 >= self.since(start) * 19
                if not (patient and overloaded and count < _BACKLOG_BYTES):
                    return None
            yield

    def ask(
        self, name: str, tries: "list[str]", match: "Callable[[list[str]], Value | None]", extra_ms: int = 0
    ) -> "Steps[Value]":
        """Send each of `tries` until one is answered. Fewer tries share the same time between them."""
        first = self.port.ticks_ms()
        for text in tries:
            retried_after = self.since(first)
            yield from self.send(text)
            answer = yield from self.wait(match, self.timeout_ms() * TRIES // len(tries) + extra_ms)
            if answer is not None:
                if retried_after > _MARGIN_MS:
                    # Were that a late answer to the first try, the others could pass for the next command's.
                    yield from self.pause(retried_after + _MARGIN_MS)
                return answer
        why = self.receiver.resting or (
            "check the wire to the receiver's RX" if tries[1:] else "it is not safe to repeat"
        )
        raise NoAnswer("no answer to %s: %s" % (name, why))
