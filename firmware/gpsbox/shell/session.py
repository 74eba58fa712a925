"""Runs one command at a time, a step per turn, and only as fast as the console takes its output."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import Job
from gpsbox.shell import PROMPT, dispatch
from gpsbox.shell.editor import Editor
from gpsbox.shell.render import render

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps

_KEYS_PER_TURN = const(32)
_ITEMS_PER_TURN = const(4)
_TYPE_AHEAD = const(512)


def _lines(text: str) -> bytes:
    return text.replace("\n", "\r\n").encode() + b"\r\n"


class Session:
    def __init__(self, box: "Box", history: "list[str]") -> None:
        self.failed = False  # the last command did
        self.typed = b""  # keys that came while a command ran; they are next
        self._box = box
        self._editor = Editor(self._echo, history, dispatch.completions)
        self._command: Job | None = None
        self._as_json = False
        self._prompted = False
        self._output = b""

    @property
    def busy(self) -> bool:
        return bool(self._command or self._output)

    def run(self, line: str, prompt: bool = True) -> None:
        self.cancel()
        self.failed = False
        self._prompted = prompt
        self._command = Job(self._steps(line))

    def cancel(self) -> None:
        command, self._command = self._command, None
        if command:
            command.cancel()

    def on_key(self, key: int) -> None:
        if self._command or self._output or self.typed:
            if self.typed or not self._editor.ends_a_line_end(key):
                self.typed += bytes([key])
        else:
            self._edit(key)

    def poll(self) -> bool:
        """Return whether anything is going on."""
        active = False
        for _ in range(_KEYS_PER_TURN):
            # When the type-ahead is full the keys stay with the port, which holds the host back.
            key = self._box.console.key() if len(self.typed) < _TYPE_AHEAD else -1
            if key >= 0:
                self.on_key(key)
            if self.typed and not self.busy:
                key, self.typed = self.typed[0], self.typed[1:]
                self._edit(key)
            if key < 0:
                break
            active = True
        for _ in range(_ITEMS_PER_TURN):
            if not self._drain() or not self._step():
                break
        return active or self.busy or bool(self._editor.line)

    def _edit(self, key: int) -> None:
        try:
            line = self._editor.on_key(key)
        except ValueError as error:
            self._say(self._error(str(error), False))
            self._echo(PROMPT)
        else:
            if line is not None:
                self.run(line)

    def _step(self) -> bool:
        """Return whether the command has more to give at once."""
        if not self._command:
            return False
        job = self._command
        item = job.step()
        try:
            if item is not None:
                self._say(_lines(render(item, self._as_json)))
            if job.done:
                job.result()
        except Exception as error:
            job.cancel()
            self._say(self._error(self._explain(error), self._as_json))
        if job.done:
            self._command = None
            if self._prompted:
                self._echo(PROMPT)
        return item is not None

    def _steps(self, line: str) -> "Steps[None]":
        self._as_json = False
        words = dispatch.split(line)
        self._as_json = "--json" in words
        words = [word for word in words if word != "--json"]
        if not words:
            return
        command, args = dispatch.find(words)
        output = dispatch.topic(command["topic"]).COMMANDS[command["name"]](self._box, args)
        if output is None or isinstance(output, (str, dict, tuple)):
            yield output
        else:
            yield from output

    def _explain(self, error: Exception) -> str:
        if isinstance(error, MemoryError):
            return "there is not enough free RAM for that; switch off a part of the box"
        from gpsbox import faults

        if isinstance(error, (ValueError, OSError)):
            return faults.explain(error)
        cause = faults.describe(error)
        self._box.journal.note("a command crashed: " + cause)
        return "the command crashed: " + cause

    def _error(self, message: str, as_json: bool) -> bytes:
        self.failed = True
        return _lines(render(({"error": message}, "error: " + message), as_json))

    def _say(self, data: bytes) -> None:
        self._output += data
        self._drain()

    def _echo(self, data: bytes) -> None:
        if not self._box.console.quiet:
            self._say(data)

    def _drain(self) -> bool:
        """Return whether all the output has gone to the console."""
        if self._output:
            console = self._box.console
            count = min(len(self._output), console.room())
            if count < len(self._output) and console.waiting:
                count = (
                    self._output.rfind(b"\n", 0, count) + 1
                )  # or a stream's line could land inside this one
            if count:
                console.write(self._output, count)
                self._output = self._output[count:]
        return not self._output
