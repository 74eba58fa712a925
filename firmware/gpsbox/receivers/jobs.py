"""The queue that gives the line to one job at a time. A job runs to its end, whoever waits for it."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers import memory
from gpsbox.receivers.link import Link

if TYPE_CHECKING:
    from gpsbox.receivers import Receiver
    from gpsbox.receivers.link import Result, Steps

_MODULES = {"do": "orders", "send": "orders"}  # of the words that are not in words.py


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
        self._steps: Steps[Result] | None = None

    def add(self, word: str, args: "list[str] | None", confirm: bool) -> Job:
        self._queue.append(Job(word, args, confirm))
        return self._queue[-1]

    def add_chore(self, name: str) -> None:
        if not any(job.word == name for job in self._queue[1:]):
            self.add(name, None, False)

    def step(self) -> bool:
        """Return whether any work is left."""
        if not self._queue:
            return False
        job = self._queue[0]
        try:
            self._steps = self._steps or self._begin(job)
            next(self._steps)
            return True
        except StopIteration as end:
            job.end(end.value)
        except Exception as error:
            if job.args is None:
                raise
            job.end(error)
        self._steps = None
        self._queue.pop(0)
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

    def _begin(self, job: Job) -> "Steps[Result]":
        link = self.link
        link.items, link.confirmed = job.items, job.confirm
        steps: Steps[Result]
        if job.args is None:
            steps = getattr(load("gpsbox.receivers.chores"), job.word)(link)
        else:
            words = load("gpsbox.receivers." + _MODULES.get(job.word, "words")).WORDS
            if job.word not in words:
                raise ValueError("there is no request " + job.word)
            steps = words[job.word](link, job.args)
        return steps
