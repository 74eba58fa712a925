"""The queue that gives the line to one job at a time. A job runs to its end, whoever waits for it."""

import sys

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import unload
from gpsbox.receivers import NO_RAM, NoAnswer
from gpsbox.receivers.link import Link, call, fetch

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers import Receiver
    from gpsbox.receivers.link import Result, Steps

_REQUESTS = {
    "chores": "detect reset",
    "datums": "datums",
    "orders": "do",
    "raw": "send",
    "words": "baud rate sentences sbas datum pps",
    "actions": "info restart sleep wake aid logs orbits",
}


def _memory() -> "Any":
    """It is needed only before and after a job."""
    module = fetch("gpsbox.receivers.memory")
    unload("gpsbox.receivers.memory")
    return module


class Job:
    def __init__(self, word: str, args: "list[str] | None", confirm: bool) -> None:
        self.done = False
        self.items: list[Result] = []  # progress, or the parts of a long answer; take them as they come
        self.word, self.args, self.confirm = word, args, confirm  # a chore has no args
        self._outcome: Result | Exception = ValueError("the job has not ended")

    def result(self) -> "Result":
        """The decoded answer. Raises Refused, NoAnswer, or ValueError for what was not sent."""
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def end(self, outcome: "Result | Exception") -> None:
        self.done, self._outcome = True, outcome


class Worker:
    def __init__(self, receiver: "Receiver") -> None:
        self.link = Link(receiver, _memory().read(receiver.port.flash))
        self._queue: list[Job] = []
        self._stack: list[Steps[Any]] = []  # of the first job
        self._outcome: list[Any] = []  # once it has one

    def add(self, word: str, args: "list[str] | None", confirm: bool) -> Job:
        self._queue.append(Job(word, args, confirm))
        return self._queue[-1]

    def add_chore(self, name: str) -> None:
        if not any(job.word == name for job in self._queue[1:]):
            self.add(name, None, False)

    def step(self) -> bool:
        """Return whether any work is left."""
        if self._outcome:  # in a turn of its own, as it may write the flash
            _memory().update(self.link)
            self._queue.pop(0).end(self._outcome.pop())
        elif self._queue:
            job = self._queue[0]
            self._stack = self._stack or [self._run(job)]
            outcome = self._resume()
            if not self._stack:
                starved = isinstance(outcome, MemoryError)
                if (isinstance(outcome, Exception) and job.args is None) or (starved and self.link.undo):
                    raise outcome
                self._outcome.append(ValueError(NO_RAM) if starved else outcome)
        return bool(self._queue)

    def give_up(self, why: str) -> None:
        """Leave the receiver running, though there is no time to wait for its answer."""
        self._stack.clear()
        if self._outcome:
            self._queue.pop(0).end(self._outcome.pop())
        if self.link.undo:
            self.link.write(self.link.undo)
        while self._queue:
            self._queue.pop().end(ValueError(why))

    def close(self) -> None:
        link = self.link
        self.give_up("the receiver's driver was stopped")
        if link.receiver.guard:
            link.receiver.guard.leave()
        memory = _memory()
        memory.note_place(link, 0)
        memory.update(link)

    def _resume(self) -> "Any":
        """Run until the job waits or ends. A generator that yields another (see `apart`) gets its outcome."""
        stack = self._stack
        outcome: Any = None
        while stack:
            try:
                inner = (
                    stack[-1].throw(outcome) if isinstance(outcome, Exception) else stack[-1].send(outcome)
                )
            except Exception as error:
                outcome = error.value if isinstance(error, StopIteration) else error
                stack.pop()
            else:
                if inner is None:
                    return None
                outcome = None
                stack.append(self._call(*inner) if isinstance(inner, tuple) else inner)
        return outcome

    def _call(self, path: str, args: "tuple[object, ...]") -> "Steps[Any]":
        """See `call`. It is here so that no caller's frame keeps the code alive."""
        link = self.link
        module, _, name = path.rpartition(".")
        module = "gpsbox.receivers." + module.replace("/", "%s." % link.receiver.dialect)
        before = [loaded for loaded in sys.modules if loaded.startswith("gpsbox.receivers.")]
        try:
            # A load has a turn to itself, or the UART could overflow. But a start must guard the first fix.
            paced = link.receiver.ready or len(self._stack) > 2
            if paced:
                yield
            home = fetch(module)
            if paced:
                yield
            work = getattr(home, name)(link, *args)
            return (yield work) if hasattr(work, "send") else work
        finally:
            link.receiver.release(before)

    def _run(self, job: Job) -> "Steps[Any]":
        link = self.link
        link.items, link.confirmed, link.on_standard, link.reset = job.items, job.confirm, None, False
        if link.receiver.ready:  # others load these again when they need them
            unload("gpsbox.nmea.survey")
            unload("gpsbox.faults")
        if job.args is None:
            return (yield from call("chores." + job.word))
        homes = [module for module in _REQUESTS if job.word in _REQUESTS[module].split()]
        if not homes:
            raise ValueError("there is no request " + job.word)
        try:
            answer = yield from call(homes[0] + "." + job.word, job.args)
        except Exception:
            link.receiver.stale = link.receiver.stale or link.reset
            raise
        if link.reset:
            yield from call("chores.find")
            if not link.receiver.found:
                raise NoAnswer("no answer after the command; see status")
        return answer
