"""Runs commands in a box's shell. It never sends Ctrl-C, which would stop the box.

A stream may have switched the prompt off, so the end of a command's output is found by typing
`file echo TOKEN` after it.
"""

import json
import re
import secrets
import time
from collections.abc import Iterator
from typing import Any, Self

from gpsbox.shell import PROMPT
from gpsbox.shell.editor import MAX_LINE
from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.ports import close_port, find_port, open_port

# A letter ends `watch` or half an escape sequence, and Ctrl-U drops whatever has been typed.
_CLEAR_LINE = b"x\x15"
# An ESP32 keeps 260 bytes of input, and its UART cannot hold the host back.
_BURST_BYTES, _BURST_GAP_S = 128, 0.1
_RESET_S = 1  # for a board to leave the USB bus
_RETURN_S = 30
_GREETING = re.compile(rb"gpsbox \d+\.\d+\S* Try ")
# The lines of `nmea on` and `events watch`, which may land in the middle of any other line.
_SENTENCE = re.compile(rb"\$[A-OQ-Z][A-Z]{4},[^$\"]*\*[0-9A-F]{2}$")
_EVENT = re.compile(rb"EVENTPATTERN$")


class LinkLost(UserError):
    """The box restarted, fell silent or was unplugged."""


class CommandFailed(UserError):
    """The box refused a command. The message is its own."""


class Link:
    def __init__(self, device: str, patience_s: float = 15) -> None:
        self.device = device
        self.port = open_port(device)
        self._received = b""
        self._start_of_line = b""
        try:
            self._greet(patience_s)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        close_port(self.port)

    def run(self, command: str, patience_s: float = 120) -> Iterator[str]:
        """The lines of the command's output. Raises LinkLost if none comes for `patience_s`."""
        if not command.isprintable() or len(command.encode()) > MAX_LINE:
            raise UserError(f"a command is one line of plain text, of at most {MAX_LINE} characters")
        marker, answer = _marker()
        name = first_word(command)
        # Any key would end `watch`, and nothing answers after `restart`, whose output is one line.
        self.send(command.encode() + b"\r" + (b"" if name in ("watch", "restart") else marker))
        while (line := self._line(time.monotonic() + patience_s)) is not None:
            if line.endswith(answer):
                return
            if _GREETING.search(line):
                raise LinkLost("the box has restarted")
            if PROMPT not in line:
                text = line.decode(errors="replace")
                yield text
                if name == "restart" or (name == "watch" and is_failure(text)):
                    return
        raise LinkLost(f"the box has not answered for {patience_s:g} s")

    def reports(self, command: str) -> Iterator[dict[str, Any]]:
        """The command's JSON objects. A garbled one is left out, so check that all have come."""
        failure = None
        for line in self.run(command + " --json", patience_s=30):
            report = parse_report(line)
            if "error" in report:
                failure = CommandFailed(report["error"])
            elif report:
                yield report
        if failure:
            raise failure

    def send(self, data: bytes) -> None:
        try:
            for start in range(0, len(data), _BURST_BYTES):
                time.sleep(_BURST_GAP_S if start else 0)
                self.port.write(data[start : start + _BURST_BYTES])
        except OSError:
            raise LinkLost(f"{self.device} has gone, or takes no input") from None

    def receive(self) -> bytes:
        """What has come, after a short wait if nothing has."""
        try:
            return self.port.read(self.port.in_waiting or 1)
        except OSError:
            raise LinkLost(f"{self.device} has gone") from None

    def _greet(self, patience_s: float) -> None:
        """Get to an empty line. A box that is starting may miss the first try."""
        deadline = time.monotonic() + patience_s
        answers: tuple[bytes, ...] = ()
        while time.monotonic() < deadline:
            marker, answer = _marker()
            answers += (answer,)
            self.send(_CLEAR_LINE + marker)
            retry = min(time.monotonic() + 3, deadline)
            while (line := self._line(retry)) is not None:
                if line.endswith(answer):
                    return
                if line.endswith(answers):
                    retry = deadline  # it is only slow, so the latest answer will come too
                if line.startswith(b"SyntaxError"):
                    raise UserError(
                        f"{self.device} is at MicroPython's prompt, and gpsbox is not running. "
                        "Reset the board, or install it with gpsbox flash."
                    )
        raise LinkLost(
            f"no box answers on {self.device}. If it is not busy with a long command, reset the board, "
            "or install it with gpsbox flash."
        )

    def _line(self, deadline: float) -> bytes | None:
        """The next line that is not a stream's."""
        while time.monotonic() < deadline:
            if b"\n" not in self._received:
                self._received += self.receive()
                continue
            line, _, self._received = self._received.partition(b"\n")
            line = line.removesuffix(b"\r")
            stream = _SENTENCE.search(line) or _EVENT.search(line)
            if stream:
                self._start_of_line += line[: stream.start()]
            else:
                line, self._start_of_line = self._start_of_line + line, b""
                return line
        return None


def reconnect(named: str | None) -> Link:
    """After a reset the port goes away, and may come back under another name."""
    deadline = time.monotonic() + _RETURN_S
    while True:
        time.sleep(_RESET_S)
        try:
            return Link(find_port(named))
        except UserError as error:
            if time.monotonic() > deadline:
                raise LinkLost(f"the board was reset, and then: {error}") from None


def first_word(command: str) -> str:
    return "".join(command.lower().split()[:1])


def parse_report(line: str) -> dict[str, Any]:
    """Empty if the line is not a JSON object."""
    try:
        report = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return report if isinstance(report, dict) else {}


def is_failure(line: str) -> bool:
    return line.startswith("error: ") or "error" in parse_report(line)


def _marker() -> tuple[bytes, bytes]:
    """A command, and its answer, which its echo does not end with."""
    token = secrets.token_hex(4).encode()
    return b"file echo " + token + b"\r", b"<" + token + b">"
