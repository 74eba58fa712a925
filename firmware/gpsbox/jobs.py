"""Long work, written as a generator and run a step at a time, so that the box never waits.

In a job, `yield` waits for the next turn, and `yield item` hands something to whoever runs the job.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Any, Generator, TypeAlias, TypeVar

    Value = TypeVar("Value")
    Steps: TypeAlias = Generator[object, Any, Value]

NO_RAM = "there is not enough free RAM for that; switch off a part of the box"


class _Frame(Scope):
    def __init__(self, steps: "Steps[object]") -> None:
        super().__init__()
        self.value: object = None  # what the steps returned,
        self.error: BaseException | None = None  # or raised
        self.steps = self._run(steps)

    def _run(self, steps: "Steps[object]") -> "Steps[None]":
        """Yields the frame itself at the end.

        The `try` is in a generator because a function that has one is slow to call: its frame is in the heap.
        """
        try:
            self.value = yield from steps
        except GeneratorExit:
            raise
        except BaseException as error:
            self.error = error
        del steps  # they refer to the code that is about to go
        yield self

    def result(self) -> "Any":
        if self.error:
            raise self.error
        return self.value


def subjob(steps: "Steps[Value]") -> "Steps[Value]":
    """`yield from subjob(steps)` does what `yield from steps` does, with two gains.

    What the steps import is let go as soon as they end. And they are resumed directly, not through their
    callers, which matters because a Pico's stack holds only some twenty calls.
    """
    frame = _Frame(steps)
    del steps
    yield frame
    value: Value = frame.result()
    return value


class Job(_Frame):
    def __init__(self, steps: "Steps[object]") -> None:
        super().__init__(steps)
        self.done = False
        self._stack: list[_Frame] = [self]

    def step(self) -> object:
        """Run until the job waits, ends or gives an item. Return the item, or None. It allocates nothing.

        Loading code takes long, so a step ends there too, and the receiver's bytes are read in between.
        """
        while self._stack:
            frame = self._stack[-1]
            frame.enter()
            item = next(frame.steps)
            loaded = frame.leave()
            if item is frame:
                self._stack.pop().end(frame.error)
            elif isinstance(item, _Frame):
                self._stack.append(item)
            else:
                return item
            if loaded and self._stack:
                return None
        self.done = True
        if self.error and not isinstance(self.error, Exception):
            raise self.error  # Ctrl-C is for the box, not for whoever wants the result
        return None

    def result(self) -> "Any":
        """What the job returned. Raises what it raised."""
        if not self.done:
            raise ValueError("the job has not ended")
        return super().result()

    def cancel(self, why: str = "it was cancelled") -> None:
        """End it where it stands. Its `finally` blocks run, and must not wait."""
        if not self.done:
            self.done, self.error = True, ValueError(why)
        while self._stack:
            with self._stack[-1]:
                try:
                    self._stack.pop().steps.close()
                except RuntimeError:
                    pass  # a `finally` has failed, as on a pulled card, and those further out must still run
