"""Runs one command at a time, a step per turn, and only as fast as the console takes its output."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import Job
from gpsbox.loader import Scope, WaitForRoom
from gpsbox.shell import PROMPT, commands

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.editor import Editor
    from gpsbox.shell.lookup import Call

_KEYS_PER_TURN = const(32)
_ITEMS_PER_TURN = const(4)
_TYPE_AHEAD = const(512)
_OUTPUT_AHEAD = const(256)  # bytes; with this many waiting, a turn makes only one more piece
_IDLE_MS = const(60000)
_WAIT_FOR_ROOM_MS = const(10000)  # in which the receiver's set-up ends
_NUL = const(0)
_TAB = const(9)
_LF = const(10)
_CR = const(13)


class Session:
    def __init__(self, box: "Box", history: "list[str]") -> None:
        self.failed = False  # the last command did
        self.json = False  # the command was given --json
        self.typed = b""  # keys that wait for the editor; a command may take them
        self._box = box
        self._history = history
        self._last_key = _NUL
        self._used = box.port.ticks_ms()
        self._editor: Editor | None = None  # only while a line is being typed
        self._scope = Scope(lasting=True)  # for the editor, the lookup and the rendering, each in its turn
        self._job: Job | None = None
        self._prompt = True  # one is due when the command ends
        self._pieces: Iterator[str] | None = None  # the rest of the item that is going out
        self._output: bytes | memoryview = b""  # what the console has had no room for

    @property
    def busy(self) -> bool:
        return bool(self._job or self._pieces or self._output)

    def is_idle(self) -> bool:
        return not (self.typed or self.busy or self._editor)

    def run(self, line: str, prompt: bool = True) -> None:
        self.cancel()
        self._close_editor()
        self.failed = False
        self._prompt = prompt
        self._job = Job(self._steps(line))

    def cancel(self) -> None:
        job, self._job = self._job, None
        if job:
            job.cancel()

    def close(self) -> None:
        self.cancel()
        self._close_editor()
        self._box.console.mid_line = False

    def on_key(self, key: int) -> None:
        """CR LF and CR NUL count as one key."""
        if self._last_key != _CR or key not in (_LF, _NUL):
            self.typed += bytes([key])
        self._last_key = key

    def poll(self, now: int) -> bool:
        """Return False once nothing has gone on for a minute."""
        self._read_keys()
        if not self.is_idle():
            self._used = now
        if self.typed and not (self.busy or self._editor):
            self._open_editor()  # loading it takes this turn
            return True
        try:
            self._edit()
            for _ in range(_ITEMS_PER_TURN):
                if not (self._flush() and self._step()):
                    break
        except Exception as error:
            self._fail(error)
        return ticks.diff(now, self._used) < _IDLE_MS

    def _read_keys(self) -> None:
        """When the type-ahead is full the keys stay with the port, which holds the host back."""
        for _ in range(min(_KEYS_PER_TURN, _TYPE_AHEAD - len(self.typed))):
            key = self._box.console.key()
            if key < 0:
                return
            self.on_key(key)

    def _open_editor(self) -> None:
        with self._scope:
            from gpsbox.shell.editor import Editor
        self._editor = Editor(self._echo, self._history)
        self.json = False
        self._prompt = True

    def _close_editor(self) -> None:
        self._editor = None
        self._scope.forget()  # a job follows, or the end of the session

    def _edit(self) -> None:
        for key in self.typed[:_KEYS_PER_TURN]:
            if self.busy or not self._editor:
                return
            self.typed = self.typed[1:]
            if key == _TAB:
                self._job = Job(self._editor.complete())
            elif (line := self._editor.on_key(key)) is not None:
                self.run(line)

    def _steps(self, line: str) -> "Steps[None]":
        wait = WaitForRoom(_WAIT_FOR_ROOM_MS)
        while not wait.is_over(self._box.port.ticks_ms()):
            yield None
        call = self._look_up(line)
        self._scope.forget()
        if call:
            yield from commands.run(self._box, *call)
        self._show_prompt()
        yield None  # it goes out before the collection at the job's end

    def _look_up(self, line: str) -> "Call | None":
        self.json = False  # for a line that cannot be split
        with self._scope:
            from gpsbox.shell import lookup
        words = lookup.split(line)
        self.json = "--json" in words
        words = [word for word in words if word != "--json"]
        return lookup.find(words) if words else None

    def _step(self) -> bool:
        """Return whether the command gave an item, and so may have more at once."""
        job = self._job
        if not job:
            return False
        item = job.step()
        if isinstance(item, memoryview):
            self._output = item
        elif item is not None:
            self._show(item)
        elif job.done:
            job.result()
            self._job = None
            self._show_prompt()
        return item is not None

    def _show(self, item: object) -> None:
        with self._scope:
            from gpsbox.shell.render import pieces
        self._pieces = pieces(item, self.json)

    def _show_prompt(self) -> None:
        if self._prompt and not self._editor:
            self._prompt = False
            self._echo(PROMPT)

    def _fail(self, error: Exception) -> None:
        """End what went wrong, which frees its RAM. Saying why is then a job like any other."""
        self.cancel()
        self._close_editor()
        if self._pieces and self._box.console.mid_line:
            self._output = bytes(self._output) + b"\r\n"
        self._pieces = None
        self.failed = True
        self._job = Job(commands.failure(self._box, error))

    def _echo(self, data: bytes) -> None:
        if not self._box.console.quiet:
            self._output = bytes(self._output) + data
            self._flush()

    def _flush(self) -> bool:
        """Return whether all the output has gone to the console."""
        console = self._box.console
        if self._output:
            self._output = console.write_part(self._output)
        if self._output:
            return False
        for piece in self._pieces or ():
            self._output = console.write_part(piece.replace("\n", "\r\n").encode())
            if self._output or console.waiting > _OUTPUT_AHEAD:
                return False
        self._pieces = None
        console.mid_line = False  # a stream need not wait for the end of a prompt's line
        return True
