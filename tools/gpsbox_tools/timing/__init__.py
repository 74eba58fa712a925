"""`gpsbox timing`: a trace through the firmware's clock."""

import argparse
import sys
from pathlib import Path

from gpsbox.datetext import parse_date
from gpsbox.timing.events import HEADER
from gpsbox_tools.errors import UserError
from gpsbox_tools.timing.replay import replay
from gpsbox_tools.timing.trace import read_trace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE", type=Path, help="as the box's `trace on` records")
    parser.add_argument("--not-before", metavar="DATE", help="earlier dates move on by 1024 weeks")


def run(args: argparse.Namespace) -> int:
    try:
        not_before = None if args.not_before is None else parse_date(args.not_before)
    except ValueError as error:
        raise UserError(f"--not-before {error}") from None
    kind, version, entries = read_trace(args.trace)
    print(HEADER.decode() + ("" if version == 1 else ",channel"))
    for row in replay(kind, version, entries, not_before, lambda text: print(text, file=sys.stderr)):
        print(row)
    return 0
