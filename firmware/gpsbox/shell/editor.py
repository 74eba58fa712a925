"""The line editor: keys in, echo and whole lines out."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell import PROMPT

if TYPE_CHECKING:
    from typing import Callable

MAX_LINE = const(300)  # room for `rx send` and the longest sentence
_HISTORY = const(8)
_LF = const(10)
_CR = const(13)
_ESCAPE = const(27)

# Terminals' escape sequences, as the control keys that do the same.
_SEQUENCES = {b"A": 16, b"B": 14, b"C": 6, b"D": 2, b"H": 1, b"F": 5, b"1~": 1, b"4~": 5, b"3~": 4}


class Editor:
    def __init__(
        self, echo: "Callable[[bytes], None]", history: "list[str]", complete: "Callable[[str], list[str]]"
    ) -> None:
        self.line = b""
        self._cursor = 0
        self._overflowed = False
        self._sequence: bytes | None = None
        self._previous = 0
        self._recalled = 0
        self._echo = echo
        self._history = history
        self._complete = complete

    def ends_a_line_end(self, key: int) -> bool:
        """Whether this key is only the second half of CR LF or CR NUL."""
        return self._previous == _CR and key in (_LF, 0)

    def on_key(self, key: int) -> "str | None":
        """Return the line at its end. Raises ValueError for one that is too long or is not text."""
        ignore = self.ends_a_line_end(key)
        self._previous = key
        if ignore:
            return None
        if key in (_CR, _LF):
            return self._finish()
        if key == _ESCAPE:
            self._sequence = b""
        elif self._sequence is not None:
            self._follow_sequence(key)
        elif key < 32 or key == 127:
            self._control(key)
        else:
            self._insert(bytes([key]))
        return None

    def _finish(self) -> str:
        line, overflowed = self.line, self._overflowed
        self.line, self._cursor, self._overflowed, self._recalled, self._sequence = b"", 0, False, 0, None
        self._echo(b"\r\n")
        if overflowed:
            raise ValueError("the line is over %d characters, so nothing was done" % MAX_LINE)
        try:
            text = line.decode().strip()
        except UnicodeError:
            raise ValueError("the line is not UTF-8 text, so nothing was done")
        if text and [text] != self._history[-1:] and "passw" not in text.lower():
            self._history.append(text)
            del self._history[:-_HISTORY]
        return text

    def _follow_sequence(self, key: int) -> None:
        sequence = (self._sequence or b"") + bytes([key])
        if sequence in (b"[", b"O") or (len(sequence) in range(2, 8) and key < 64):
            self._sequence = sequence
        else:
            self._sequence = None
            self._control(_SEQUENCES.get(sequence[1:], 0))

    def _insert(self, text: bytes) -> None:
        line, cursor = self.line, self._cursor
        if len(line) + len(text) > MAX_LINE:
            self._overflowed = True
        elif cursor == len(line):
            self.line += text
            self._cursor += len(text)
            self._echo(b"*" * len(text) if self._secret_from() <= cursor else text)
        else:
            self._show(line[:cursor] + text + line[cursor:], cursor + len(text))

    def _control(self, key: int) -> None:
        line, cursor = self.line, self._cursor
        before, after = self._neighbour(-1), self._neighbour(1)
        if key in (8, 127):
            self._show(line[:before] + line[cursor:], before)
        elif key == 4:
            self._show(line[:cursor] + line[after:], cursor)
        elif key == 11:
            self._show(line[:cursor], cursor)
        elif key == 21:
            self._overflowed = False
            self._show(b"", 0)
        elif key in (1, 2, 5, 6):
            self._show(line, {1: 0, 2: before, 5: len(line), 6: after}[key])
        elif key in (14, 16):
            self._recalled = max(0, min(self._recalled + (1 if key == 16 else -1), len(self._history)))
            line = self._history[-self._recalled].encode() if self._recalled else b""
            self._show(line, len(line))
        elif key == 9 and cursor == len(line) and max(line or b" ") < 128:
            self._complete_word()

    def _neighbour(self, step: int) -> int:
        """Where the next or previous character starts; in UTF-8 that may be several bytes away."""
        at = self._cursor + step
        while 0 < at < len(self.line) and self.line[at] >> 6 == 2:
            at += step
        return max(0, min(at, len(self.line)))

    def _complete_word(self) -> None:
        text = self.line.decode().lower()
        typed = text.split(" ")[-1]
        words = [word for word in self._complete(text) if word.startswith(typed)]
        if not words:
            return
        common = words[0] + " "
        while not all((word + " ").startswith(common) for word in words):
            common = common[:-1]
        if common != typed:
            self._insert(common[len(typed) :].encode())
        else:
            self._echo(("\r\n" + "  ".join(words) + "\r\n").encode())
            self._show(self.line, self._cursor)

    def _secret_from(self) -> int:
        at = self.line.lower().find(b"password ")
        return at + 9 if at >= 0 else MAX_LINE

    def _show(self, line: bytes, cursor: int) -> None:
        self.line, self._cursor = line, cursor
        shown = line[: self._secret_from()]
        shown += b"*" * (len(line) - len(shown))
        back = sum(byte >> 6 != 2 for byte in shown[cursor:])
        self._echo(b"\r" + PROMPT + shown + b"\x1b[K" + b"\b" * back)
