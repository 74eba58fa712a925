"""Long work, written as a generator and run a step at a time, so that the box never waits.

In a job, `yield` waits for the next turn, and `yield item` hands something to whoever runs the job.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Any, Generator, TypeAlias, TypeVar

    Value = TypeVar("Value")
    Steps: TypeAlias = Generator[object, Any, Value]


class _Frame(Scope):
    def __init__(self, steps: "Steps[object]") -> None:
        super().__init__()
        self.steps = steps


def subjob(steps: "Steps[Value]") -> "Steps[Value]":
    """`yield from subjob(steps)` does what `yield from steps` does, with two gains.

    What the steps import is let go as soon as they end. And they are resumed directly, not through their
    callers, which matters because a Pico's stack holds only some twenty calls.
    """
    value: Value = yield _Frame(steps)
    return value


class Job:
    def __init__(self, steps: "Steps[object]") -> None:
        self.done = False
        self._stack = [_Frame(steps)]
        self._value: object = None  # of the frame that ended last,
        self._error: BaseException | None = None  # or what it raised

    def step(self) -> object:
        """Run until the job waits, ends or gives an item. Return the item, or None. It allocates nothing.

        Loading code takes long, so a step ends there too, and the receiver's bytes are read in between.
        """
        while self._stack:
            frame = self._stack[-1]
            frame.enter()
            item = self._resume(frame)
            loaded = frame.leave()
            if item is frame:
                self._stack.pop().end()
            elif isinstance(item, _Frame):
                self._stack.append(item)
            else:
                return item
            if loaded and self._stack:
                return None
        self.done = True
        if self._error and not isinstance(self._error, Exception):
            raise self._error  # Ctrl-C is for the box, not for whoever wants the result
        return None

    def result(self) -> "Any":
        """What the job returned. Raises what it raised."""
        if not self.done:
            raise ValueError("the job has not ended")
        if self._error:
            raise self._error
        return self._value

    def cancel(self, why: str = "it was cancelled") -> None:
        """End it where it stands. Its `finally` blocks run, and must not wait."""
        if not self.done:
            self.done, self._error = True, ValueError(why)
        while self._stack:
            with self._stack[-1]:
                self._stack.pop().steps.close()

    def _resume(self, frame: _Frame) -> object:
        """Return what the frame yields, or the frame itself once it has ended."""
        value, error = self._value, self._error
        self._value = self._error = None
        try:
            return frame.steps.throw(error) if error else frame.steps.send(value)
        except StopIteration as end:
            self._value = end.value
        except BaseException as raised:
            self._error = raised
        return frame
