"""The line editor: keys in, echo and one whole line out."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell import PROMPT

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps

MAX_LINE = const(300)  # room for `rx send` and the longest sentence
_HISTORY = const(8)

_NO_KEY = const(0)
_HOME = const(1)  # Ctrl-A
_LEFT = const(2)  # Ctrl-B
_DELETE = const(4)  # Ctrl-D
_END = const(5)  # Ctrl-E
_RIGHT = const(6)  # Ctrl-F
_BACKSPACE = const(8)
_LF = const(10)
_ERASE_TO_END = const(11)  # Ctrl-K
_CR = const(13)
_DOWN = const(14)  # Ctrl-N
_UP = const(16)  # Ctrl-P
_ERASE_LINE = const(21)  # Ctrl-U
_ESCAPE = const(27)
_SPACE = const(32)
_RUBOUT = const(127)  # what most terminals send for Backspace

_FIRST_FINAL_BYTE = const(64)  # those below it are an escape sequence's parameters
_LONGEST_SEQUENCE = const(8)
# Terminals' escape sequences, as the control keys that do the same.
_SEQUENCES = {
    b"A": _UP,
    b"B": _DOWN,
    b"C": _RIGHT,
    b"D": _LEFT,
    b"H": _HOME,
    b"F": _END,
    b"1~": _HOME,
    b"3~": _DELETE,
    b"4~": _END,
}
_BEFORE_A_SECRET = b"password "


class Editor:
    def __init__(self, echo: "Callable[[bytes], None]", history: "list[str]") -> None:
        self._echo = echo
        self._history = history
        self._line = b""
        self._cursor = 0
        self._overflowed = False
        self._sequence: bytes | None = None  # what has come since an Escape
        self._recalled = 0  # how far back in the history the line is from

    def on_key(self, key: int) -> "str | None":
        """Return the line at its end. Raises ValueError for one that is too long or is not text."""
        if key in (_CR, _LF):
            return self._finish()
        if key == _ESCAPE:
            self._sequence = b""
        elif self._sequence is not None:
            self._follow(self._sequence + bytes([key]))
        elif key < _SPACE or key == _RUBOUT:
            self._control(key)
        else:
            self._insert(bytes([key]))
        return None

    def _finish(self) -> str:
        self._echo(b"\r\n")
        if self._overflowed:
            raise ValueError("the line is over %d characters, so nothing was done" % MAX_LINE)
        try:
            text = self._line.decode().strip()
        except UnicodeError:
            raise ValueError("the line is not UTF-8 text, so nothing was done")
        if text and [text] != self._history[-1:] and "passw" not in text.lower():
            self._history.append(text)
            del self._history[:-_HISTORY]
        return text

    def _follow(self, sequence: bytes) -> None:
        in_parameters = 1 < len(sequence) < _LONGEST_SEQUENCE and sequence[-1] < _FIRST_FINAL_BYTE
        if in_parameters or sequence in (b"[", b"O"):
            self._sequence = sequence
        else:
            self._sequence = None
            self._control(_SEQUENCES.get(sequence[1:], _NO_KEY))

    def _insert(self, text: bytes) -> None:
        line, cursor = self._line, self._cursor
        if len(line) + len(text) > MAX_LINE:
            self._overflowed = True
        elif cursor == len(line):
            self._line += text
            self._cursor += len(text)
            self._echo(_masked(self._line)[cursor:])
        else:
            self._show(line[:cursor] + text + line[cursor:], cursor + len(text))

    def _control(self, key: int) -> None:
        line, cursor = self._line, self._cursor
        left, right = self._neighbour(-1), self._neighbour(1)
        moves = {_HOME: 0, _LEFT: left, _RIGHT: right, _END: len(line)}
        if key in moves:
            self._show(line, moves[key])
        elif key in (_BACKSPACE, _RUBOUT):
            self._show(line[:left] + line[cursor:], left)
        elif key == _DELETE:
            self._show(line[:cursor] + line[right:], cursor)
        elif key == _ERASE_TO_END:
            self._show(line[:cursor], cursor)
        elif key == _ERASE_LINE:
            self._overflowed = False
            self._show(b"", 0)
        elif key == _UP:
            self._recall(min(self._recalled + 1, len(self._history)))
        elif key == _DOWN:
            self._recall(max(self._recalled - 1, 0))

    def _neighbour(self, step: int) -> int:
        """Where the next or previous character starts; in UTF-8 that may be several bytes away."""
        at = self._cursor + step
        while 0 < at < len(self._line) and _continues_a_character(self._line[at]):
            at += step
        return max(0, min(at, len(self._line)))

    def _recall(self, back: int) -> None:
        self._recalled = back
        line = self._history[-back].encode() if back else b""
        self._show(line, len(line))

    def complete(self) -> "Steps[None]":
        """For Tab: add what all the words that fit have in common. If that is nothing, list them."""
        from gpsbox.shell.render import wrap
        from gpsbox.shell.words import completions

        if self._cursor < len(self._line) or max(self._line or b" ") >= _RUBOUT:
            return
        before, _, typed = self._line.decode().lower().rpartition(" ")
        choices = yield from completions(before.split())
        words = [word for word in choices if word.lower().startswith(typed)]
        if not words:
            return
        common = words[0] + " "
        for word in words:
            while not (word + " ").startswith(common):
                common = common[:-1]
        if len(common) > len(typed):
            self._insert(common[len(typed) :].encode())
        else:
            self._echo(("\r\n%s\r\n" % "\r\n".join(wrap("  ".join(words), ""))).encode())
            self._show(self._line, self._cursor)

    def _show(self, line: bytes, cursor: int) -> None:
        self._line, self._cursor = line, cursor
        shown = _masked(line)
        back = len([byte for byte in shown[cursor:] if not _continues_a_character(byte)])
        self._echo(b"\r" + PROMPT + shown + b"\x1b[K" + b"\b" * back)


def _continues_a_character(byte: int) -> bool:
    return byte & 0b1100_0000 == 0b1000_0000


def _masked(line: bytes) -> bytes:
    at = line.lower().find(_BEFORE_A_SECRET)
    shown = line if at < 0 else line[: at + len(_BEFORE_A_SECRET)]
    return shown + b"*" * (len(line) - len(shown))
