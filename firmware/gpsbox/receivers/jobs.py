"""The queue that gives the line to one job at a time. A job runs to its end, whoever waits for it."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers import memory
from gpsbox.receivers.link import FOR_COMMANDS, FOR_SETTINGS, Link

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers import Receiver
    from gpsbox.receivers.link import Result, Steps

# The modules of the requests that are not in words.py.
_MODULES = {"do": "orders", "send": "orders", "logs": "transfers", "orbits": "transfers"}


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
        self.link = Link(receiver, memory.read(receiver.port.flash))
        self._queue: list[Job] = []
        self._stack: list[Steps[Any]] = []  # of the first job

    def add(self, word: str, args: "list[str] | None", confirm: bool) -> Job:
        self._queue.append(Job(word, args, confirm))
        return self._queue[-1]

    def add_chore(self, name: str) -> None:
        if not any(job.word == name for job in self._queue[1:]):
            self.add(name, None, False)

    def step(self) -> bool:
        """Return whether any work is left."""
        if self._queue:
            job = self._queue[0]
            self._stack = self._stack or [self._run(job)]
            outcome = self._resume()
            if not self._stack:
                if job.args is None and isinstance(outcome, Exception):
                    raise outcome
                if isinstance(outcome, MemoryError):
                    outcome = ValueError(
                        "there is not enough free RAM for that; switch off a part of the box"
                    )
                self._queue.pop(0).end(outcome)
                self.link.receiver.release()
                memory.update(self.link)
        return bool(self._queue)

    def close(self) -> None:
        """Leave the receiver running, though there is no time to wait for its answer."""
        link = self.link
        if link.undo:
            link.write(link.undo)
        if link.receiver.guard:
            link.receiver.guard.leave()
        while self._queue:
            self._queue.pop().end(ValueError("the receiver's driver was stopped"))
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
                stack.append(inner)
        return outcome

    def _run(self, job: Job) -> "Steps[Any]":
        link = self.link
        link.items, link.confirmed, link.on_standard = job.items, job.confirm, None
        if job.args is None:
            return (yield getattr(load("gpsbox.receivers.chores"), job.word)(link))
        module = _MODULES.get(job.word, "words")
        yield from link.fetch((FOR_SETTINGS if module == "words" else FOR_COMMANDS) + " " + module)
        words = load("gpsbox.receivers." + module).WORDS
        if job.word not in words:
            raise ValueError("there is no request " + job.word)
        return (yield words[job.word](link, job.args))
