"""The `gpsbox` command. Only the subcommand that is asked for is imported, to keep the start quick."""

import argparse
import os
import shutil
import sys
from collections.abc import Callable
from typing import Protocol

from gpsbox import VERSION
from gpsbox_tools.errors import UserError
from gpsbox_tools.printing import print_in_any_locale

_WIDEST_HELP = 80
_WRONG_USAGE = 2  # the exit status, as argparse has it


class Command(Protocol):
    """A subcommand's module."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, args: argparse.Namespace) -> int: ...


def _demo() -> Command:
    from gpsbox_tools.desktop import demo

    return demo


def _flash() -> Command:
    from gpsbox_tools import flash

    return flash


def _doctor() -> Command:
    from gpsbox_tools import doctor

    return doctor


def _status() -> Command:
    from gpsbox_tools.remote import status

    return status


def _shell() -> Command:
    from gpsbox_tools.remote import shell

    return shell


def _pull() -> Command:
    from gpsbox_tools.remote import pull

    return pull


def _convert() -> Command:
    from gpsbox_tools import convert

    return convert


def _report() -> Command:
    from gpsbox_tools import report

    return report


def _run() -> Command:
    from gpsbox_tools.desktop import serial_run

    return serial_run


def _timing() -> Command:
    from gpsbox_tools import timing

    return timing


COMMANDS: dict[str, tuple[Callable[[], Command], str]] = {
    "demo": (_demo, "try gpsbox on this computer, with a simulated receiver or a capture"),
    "flash": (_flash, "install gpsbox on the board that is plugged in"),
    "doctor": (_doctor, "check the board, and say what works and what to look at next"),
    "status": (_status, "show the status of the box that is plugged in"),
    "shell": (_shell, "type commands at the box that is plugged in"),
    "pull": (_pull, "download the box's logs"),
    "convert": (_convert, "turn a capture or a track log into CSV, GPX, GeoJSON or KML"),
    "report": (_report, "draw a track, a timing trace or an event log"),
    "run": (_run, "run gpsbox on this computer, with a real receiver on a serial port"),
    "timing": (_timing, "replay a timing trace through the box's clock"),
}


def main(argv: list[str] | None = None) -> int:
    print_in_any_locale()
    name, *arguments = (sys.argv[1:] if argv is None else argv) or ["help"]
    if _asks_for_help(name):
        if not arguments or _asks_for_help(arguments[0]):
            print(_overview())
            return 0
        name, arguments = arguments[0], ["--help"]
    if name == "version" or _abbreviates(name, "--version"):
        print(f"gpsbox {VERSION}")
        return 0
    if name not in COMMANDS:
        print(f"gpsbox: {_why_unknown(name)}\ngpsbox help lists the commands.", file=sys.stderr)
        return _WRONG_USAGE
    return _carry_out(name, arguments)


def _asks_for_help(word: str) -> bool:
    return word in ("help", "-h") or _abbreviates(word, "--help")


def _abbreviates(word: str, option: str) -> bool:
    """As argparse allows for each command's own options."""
    return len(word) > len("--") and option.startswith(word)


def _overview() -> str:
    commands = "".join(f"  {name:<8} {summary}\n" for name, (_, summary) in COMMANDS.items())
    return (
        "usage: gpsbox COMMAND [OPTION]...\n\n"
        "gpsbox makes a GPS logger and timing box of a Pico or an ESP32.\n\n"
        f"commands:\n{commands}\n"
        "gpsbox help COMMAND shows a command's options, and gpsbox --version the version."
    )


def _why_unknown(name: str) -> str:
    from difflib import get_close_matches

    from gpsbox import tables

    if name.startswith("-"):
        return f"a command must come before {name}, as in: gpsbox status --json"
    if any(row["name"].split()[0] == name for row in tables.rows("commands")):
        return f'{name} is typed at the box itself: gpsbox shell -c "help {name}"'
    meant = get_close_matches(name.lower(), [*COMMANDS, "help", "version"], n=1)
    return f"there is no command {name!r}." + (f" Did you mean {meant[0]}?" if meant else "")


def _help_formatter(prog: str) -> argparse.HelpFormatter:
    return argparse.HelpFormatter(prog, width=min(shutil.get_terminal_size().columns, _WIDEST_HELP) - 2)


def _carry_out(name: str, arguments: list[str]) -> int:
    load, summary = COMMANDS[name]
    command = load()
    parser = argparse.ArgumentParser(
        prog=f"gpsbox {name}",
        description=f"{summary[0].upper()}{summary[1:]}.",
        formatter_class=_help_formatter,
    )
    command.add_arguments(parser)
    args = parser.parse_args(arguments)
    try:
        return command.run(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would flush again
        return 0
    except UserError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except KeyboardInterrupt:
        return 130
    print(f"gpsbox {name}: {message}", file=sys.stderr)
    return 1
