"""The `gpsbox` command. A subcommand is a module with `add_arguments(parser)` and `run(args) -> int`."""

import argparse
import os
import sys
from importlib import import_module

from gpsbox import VERSION
from gpsbox_tools.errors import UserError
from gpsbox_tools.printing import print_in_any_locale

COMMANDS = {
    "demo": ("desktop.demo", "run the firmware here, with a simulated receiver or a capture"),
    "run": ("desktop.serial_run", "run the firmware here, with a real receiver on a serial port"),
    "convert": ("convert", "turn a capture or a track log into CSV, GPX, GeoJSON or KML"),
    "timing": ("timing", "replay a timing trace through the firmware's clock"),
    "flash": ("flash", "install the firmware on a board"),
    "shell": ("remote.shell", "talk to a running box"),
    "pull": ("remote.pull", "download a running box's logs"),
    "report": ("report", "draw a track, a timing trace or an event log"),
}


def main(argv: list[str] | None = None) -> int:
    print_in_any_locale()
    argv = sys.argv[1:] if argv is None else argv
    parser = argparse.ArgumentParser(prog="gpsbox", description="A GPS logger and timing box.")
    parser.add_argument("--version", action="version", version=f"gpsbox {VERSION}")
    subparsers = parser.add_subparsers(dest="subcommand", required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary[0].upper() + summary[1:])
        if argv[:1] == [name]:  # the others' imports would only slow the start
            module = import_module(f"gpsbox_tools.{module_name}")
            module.add_arguments(subparser)
    args = parser.parse_args(argv)
    try:
        return int(module.run(args))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would flush again
        return 0
    except UserError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except KeyboardInterrupt:
        return 130
    print(f"gpsbox {args.subcommand}: {message}", file=sys.stderr)
    return 1
