"""Runs commands in a box's shell. It never sends Ctrl-C, which would stop the box.

The end of a command's output is found by typing `file echo TOKEN` after it. A box that is an NMEA source is
paused for the visit.
"""

import json
import math
import re
import secrets
import sys
import time
from collections.abc import Iterator
from typing import Any, Self

from gpsbox.settings.kinds import switch
from gpsbox.shell import PROMPT
from gpsbox.shell.editor import MAX_LINE
from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.ports import close_port, find_port, open_port

# These keys end a `watch` or half an escape sequence, pause `nmea on`, and drop whatever has been typed.
_CLEAR_LINE = b"xnmea off\x15"
_PAUSED = b"NMEA output is paused."
_SWITCHES_NMEA = re.compile(r"(set )?nmea\b.*")
_SWITCH_S = 1  # until the box has acted on that
# An ESP32 keeps 260 bytes of input, and its UART cannot hold the host back.
_BURST_BYTES, _BURST_GAP_S = 128, 0.1
_RESET_S = 1  # for a board to leave the USB bus
_RETURN_S = 30
_RESUME_S = 15
_GREETING = re.compile(rb"gpsbox \d+\.\d+\S* Try ")
_ENDLESS = re.compile(r"watch\b.*|events watch( --json)?")  # any key would end these, a marker's too


class LinkLost(UserError):
    """The box restarted, fell silent or was unplugged."""


class CommandFailed(UserError):
    """The box refused a command. The message is its own."""


class Link:
    def __init__(self, device: str, patience_s: float = 15) -> None:
        self.device = device
        self.port = open_port(device)
        self._received = b""
        self._paused = False
        try:
            self._greet(patience_s)
        except BaseException:
            close_port(self.port)
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            if self._paused:
                self._greet(_RESUME_S)
                if any(switch(report.get("value", "off")) for report in list(self.reports("get nmea"))):
                    self.send(b"nmea on\r")
                    self._line(time.monotonic() + _SWITCH_S)  # closing could drop it
        except UserError:
            print("gpsbox: the box's NMEA output may still be paused; nmea on starts it", file=sys.stderr)
        finally:
            self._paused = False
            close_port(self.port)

    def run(self, command: str, patience_s: float = 120) -> Iterator[str]:
        """The lines of the command's output. Raises LinkLost if none comes for `patience_s`."""
        if not command.isprintable() or len(command.encode()) > MAX_LINE:
            raise UserError(f"a command is one line of plain text, of at most {MAX_LINE} characters")
        words = _action(command)
        endless, restart = _ENDLESS.fullmatch(words), is_restart(command)
        if words.startswith(("events watch", "measure", "watch ")):
            patience_s = math.inf
        marker, answer = _marker()
        self.send(command.encode() + b"\r")
        switches = _SWITCHES_NMEA.fullmatch(words)
        if switches:
            time.sleep(_SWITCH_S)
            self.send(_CLEAR_LINE)
        if not (endless or restart):
            self.send(marker)
        while (line := self._line(time.monotonic() + patience_s)) is not None:
            if line.endswith(answer):
                return
            if _GREETING.search(line):
                raise LinkLost("the box has restarted")
            if PROMPT in line or (switches and line[:1] in b"$") or line.endswith(marker.strip()):
                continue
            text = line.decode(errors="replace")
            if restart and not is_failure(text):
                self._paused = False
            yield text
            if restart or (endless and is_failure(text)):
                return
        raise LinkLost(f"the box has not answered for {patience_s:g} s")

    def reports(self, command: str) -> Iterator[dict[str, Any]]:
        """The command's JSON objects. A garbled one is left out, so check that all have come."""
        failure = None
        for line in self.run(command + " --json", patience_s=30):
            report = _parse_report(line)
            if is_failure(line):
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
        while time.monotonic() < deadline:
            if b"\n" not in self._received:
                self._received += self.receive()
                continue
            line, _, self._received = self._received.partition(b"\n")
            if _PAUSED not in line:
                return line.removesuffix(b"\r")
            self._paused = True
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


def is_restart(command: str) -> bool:
    """Its output is one line, and no marker after it would be answered."""
    return _action(command).split()[:1] == ["restart"]


def _action(command: str) -> str:
    """The command's words in their plain form, or "help" if it only asks for help."""
    words = command.lower().split()
    return "help" if "--help" in words or words[-1:] == ["-h"] else " ".join(words)


def _parse_report(line: str) -> dict[str, Any]:
    """Empty if the line is not a JSON object."""
    try:
        report = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return report if isinstance(report, dict) else {}


def is_failure(line: str) -> bool:
    return line.startswith("error: ") or list(_parse_report(line)) == ["error"]


def _marker() -> tuple[bytes, bytes]:
    """A command, and its answer, which its echo does not end with."""
    token = secrets.token_hex(4).encode()
    return b"file echo " + token + b"\r", b"<" + token + b">"
