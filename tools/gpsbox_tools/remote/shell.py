"""`gpsbox shell`: a terminal for a running box, or a way for scripts to run its commands."""

import argparse
import sys
from collections.abc import Iterable

from mpremote.console import Console

from gpsbox_tools.remote.link import Link, LinkLost, is_failure, is_restart, reconnect
from gpsbox_tools.remote.ports import add_port_argument, find_port

_LEAVE = (b"\x03", b"\x04", b"\x1d", b"")  # Ctrl-C, Ctrl-D, Ctrl-], and a terminal that has closed
_EXIT = ("exit", "quit")
_ENTER = (b"\r", b"\n")
_RUB_OUT = (b"\x08", b"\x7f")
_CLEAR_LINE = b"\x15"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument(
        "-c",
        dest="commands",
        metavar="COMMAND",
        action="append",
        help="run this command and exit, with status 1 if it fails; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    if args.commands or not sys.stdin.isatty():
        return _run_commands(args.port, args.commands or (line.strip() for line in sys.stdin))
    with Link(find_port(args.port)) as link:
        print(f"Connected to {link.device}. exit or Ctrl-C leaves, and the box runs on.", flush=True)
        _be_a_terminal(link)
    return 0


def show(link: Link, command: str) -> bool:
    """Print a command's output, and return whether it succeeded."""
    line = ""
    try:
        for line in link.run(command):
            print(line, flush=True)
    except LinkLost:
        if not is_restart(command):
            raise
    return not is_failure(line)


def _run_commands(port: str | None, commands: Iterable[str]) -> int:
    """Stops at the first that fails, so that a `save` does not follow a refused `set`."""
    link = Link(find_port(port))
    try:
        for command in commands:
            if _is_exit(command):
                break
            if not link.port.is_open:
                link = reconnect(port)
            if not show(link, command):
                return 1
            if is_restart(command):
                link.close()
    finally:
        link.close()
    return 0


def _is_exit(command: str) -> bool:
    return command.strip().lower() in _EXIT


def _line_after(typed: bytes, key: bytes) -> bytes:
    """The box edits the line. This follows it only far enough to see a typed `exit`."""
    if key in (*_ENTER, _CLEAR_LINE):
        return b""
    return typed[:-1] if key in _RUB_OUT else typed + key


def _be_a_terminal(link: Link) -> None:
    console = Console()
    console.enter()
    try:
        link.send(_CLEAR_LINE)  # draws the prompt
        typed = b""
        while True:
            console.waitchar(link.port)
            key = console.readchar()
            if key in _LEAVE:
                return
            if key in _ENTER and _is_exit(typed.decode(errors="replace")):
                link.send(_CLEAR_LINE)
                return
            if key:
                link.send(key)
                typed = _line_after(typed, key)
            else:
                console.write(link.receive())
    finally:
        console.exit()
        print()
