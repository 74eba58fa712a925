"""MicroPython on the emulated board, as a user meets it through the USB console."""

import textwrap

from .board import Board

_RAW_PROMPT = "raw REPL; CTRL-B to exit\r\n>"
_INTERRUPT_TRIES = 20


class PicoError(Exception):
    """Code on the Pico raised. The message is what it printed, then its traceback."""


class Pico(Board):
    """A `Board` that can be talked to. Timeouts are in emulated seconds, and raise TimeoutError."""

    _seen = 0

    @property
    def output(self) -> str:
        """All that the console has printed, with plain line ends."""
        return _text(self.console)

    def run_until(self, text: str, timeout: float = 10) -> str:
        """Runs until the console prints `text`. Returns the output from the previous match to this one.

        `text` is matched against the raw bytes, where a line ends in "\\r\\n".
        """
        wanted = text.encode()
        deadline = self.now_ns + round(timeout * 1e9)
        start = self._seen
        while (found := self.console.find(wanted, start)) < 0:
            if self.now_ns >= deadline:
                raise TimeoutError(f"no {text!r} in {timeout} s, only:\n{_text(self.console[self._seen :])}")
            start = max(start, len(self.console) - len(wanted))
            self.step(deadline, stop_on_output=True)
        start, self._seen = self._seen, found + len(wanted)
        return _text(self.console[start : self._seen])

    def exec(self, source: str, timeout: float = 60) -> str:
        """Interrupts what is running, runs `source` (dedented), and returns what it printed.

        There is no soft reset, so globals carry over from one call to the next.
        """
        self.start(source)
        return self.result(timeout)

    def start(self, source: str) -> None:
        """The first half of `exec`: hands `source` over and returns, while the test does other things."""
        self._enter_raw_repl()
        self.type((textwrap.dedent(source) or "pass") + "\x04")
        self.run_until("OK")
        self._started = self._seen

    def result(self, timeout: float = 60) -> str:
        """The second half of `exec`: waits for the end, and goes back to the ordinary prompt."""
        self._seen = self._started
        printed = self.run_until("\x04", timeout)[:-1]
        traceback = self.run_until("\x04>")[:-2]
        self.type("\x02")
        self.run_until(">>> ")
        if traceback:
            raise PicoError(printed + traceback)
        return printed

    def _enter_raw_repl(self) -> None:
        for _ in range(_INTERRUPT_TRIES):
            self._seen = len(self.console)
            # Ctrl-C empties the Pico's input, so Ctrl-A has to follow it separately.
            self.type("\x03")
            self.run(0.002)
            self.type("\r\x01")
            try:
                self.run_until(_RAW_PROMPT, 0.5)
            except TimeoutError:
                continue
            return
        raise TimeoutError(f"Ctrl-C does not give the REPL; the console ends:\n{self.output[-500:]}")


def _text(data: bytearray) -> str:
    return data.decode(errors="replace").replace("\r\n", "\n")
