"""A port on which no box answers."""

import io
import re
import time
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

import boards
from gpsbox_tools.doctor.crashes import check_journal, crashes_in
from gpsbox_tools.doctor.finding import Finding, Verdict
from gpsbox_tools.flash.payload import OLDEST, dotted
from gpsbox_tools.remote.link import LinkLost
from gpsbox_tools.remote.ports import GET_MICROPYTHON, close_port, open_port

_PROMPT = ">>> "
_LEAVE_RAW_REPL = b"\x02"  # Ctrl-B, which stops no program
_PROMPT_S = 1
_PATIENCE_S = 4
_SENTENCE = re.compile(r"^\$[A-Z]{5},", re.MULTILINE)
_UPDATE = f"install MicroPython {dotted(OLDEST)} or later from micropython.org/download, then: gpsbox flash"

# It must run on an old MicroPython too. Importing the package verifies its bundle, and starts nothing.
_SURVEY = """
import sys

def lines(path):
    try:
        with open(path) as file:
            return [line.strip() for line in file]
    except (OSError, UnicodeError):
        return []

facts = {'name': sys.implementation.name, 'version': tuple(sys.implementation.version[:3])}
facts['machine'] = getattr(sys.implementation, '_machine', '')
try:
    import gpsbox
    facts['gpsbox'] = gpsbox.VERSION
except Exception as error:
    if "named 'gpsbox'" not in str(error):
        facts['error'] = type(error).__name__
facts['starts'] = 'gpsbox' in facts and any('gpsbox' in line for line in lines('/main.py'))
facts['journal'] = lines('/journal.old') + lines('/journal.txt')
"""


def examine(device: str, heard: str) -> Iterator[Finding]:
    """`heard` is what came when the port was greeted."""
    if crashes := crashes_in(heard.splitlines()):
        advice = "run gpsbox flash; if it goes on crashing, please report this"
        yield Finding(Verdict.FAIL, "install", f"as it started, {crashes[-1]}", advice)
    elif _SENTENCE.search(heard):
        advice = "name the board's port with --port; gpsbox run takes a receiver that has no board"
        yield Finding(Verdict.FAIL, "MicroPython", "no answer, only NMEA: this may be a GPS receiver", advice)
    elif "SyntaxError" in heard or _shows_prompt(device):
        yield from _judge(_survey(device))
    else:
        advice = (
            "if the box is not busy with a long command, reset the board and try again.\n"
            f"If another program runs on it, gpsbox flash replaces that.\n{GET_MICROPYTHON}"
        )
        yield Finding(Verdict.FAIL, "MicroPython", "neither gpsbox nor MicroPython's prompt answers", advice)


def _shows_prompt(device: str) -> bool:
    """An editor may have left the board in the raw REPL, where it answers nothing that is typed."""
    port = open_port(device)
    heard, deadline = b"", time.monotonic() + _PROMPT_S
    try:
        with suppress(OSError):
            port.write(_LEAVE_RAW_REPL)
            while _PROMPT.encode() not in heard and time.monotonic() < deadline:
                heard += port.read(port.in_waiting or 1)
    finally:
        close_port(port)
    return _PROMPT.encode() in heard


def _survey(device: str) -> dict[str, Any]:
    """Only for a board that is at its prompt, as mpremote would stop a program. It is left at the prompt."""
    try:
        board = SerialTransport(device)
        try:
            board.serial.timeout = board.serial.write_timeout = _PATIENCE_S
            with redirect_stdout(io.StringIO()):  # where mpremote prints what it did not expect
                board.enter_raw_repl(soft_reset=False, timeout_overall=_PATIENCE_S)
            # In a namespace of its own, so that the user's variables stay.
            return dict(board.eval(f"(lambda names: exec({_SURVEY!r}, names) or names['facts'])({{}})"))
        finally:
            board.exit_raw_repl()
            close_port(board.serial)
    except (TransportError, OSError, SyntaxError, ValueError):
        raise LinkLost("MicroPython has stopped answering") from None


def _judge(facts: dict[str, Any]) -> Iterator[Finding]:
    micropython = _check_micropython(facts)
    yield micropython
    if micropython.verdict is Verdict.OK:
        yield _check_install(facts)
    if facts["journal"]:
        yield check_journal(facts["journal"])


def _check_micropython(facts: dict[str, Any]) -> Finding:
    version, machine = dotted(facts["version"]), facts["machine"]
    if facts["name"] != "micropython":
        return Finding(Verdict.FAIL, "MicroPython", f"the board runs {facts['name']} {version}", _UPDATE)
    if facts["version"] < OLDEST:
        return Finding(Verdict.FAIL, "MicroPython", f"{version} is too old", _UPDATE)
    try:
        boards.identify(machine)
    except ValueError as error:
        return Finding(Verdict.FAIL, "MicroPython", f"{version}, but {error}")
    return Finding(Verdict.OK, "MicroPython", f"{version}, on {machine}")


def _check_install(facts: dict[str, Any]) -> Finding:
    if "error" in facts:
        seen = f"gpsbox is there, but does not load ({facts['error']})"
        advice = "gpsbox flash mends that, and keeps the settings and logs"
    elif "gpsbox" not in facts:
        seen, advice = "gpsbox is not installed", "gpsbox flash installs it"
    elif not facts["starts"]:
        seen = f"gpsbox {facts['gpsbox']} is there, but no main.py starts it"
        advice = "gpsbox flash completes the install"
    else:
        seen = f"gpsbox {facts['gpsbox']} is installed, but has stopped at MicroPython's prompt"
        advice = (
            "Ctrl-C, Thonny and mpremote stop it: reset the board. If it stops again by itself, "
            "run gpsbox flash, or see why with mpremote repl and Ctrl-D"
        )
    return Finding(Verdict.FAIL, "install", seen, advice)
