"""`gpsbox status`: the box's own `status`."""

import argparse

from gpsbox_tools.remote.link import Link
from gpsbox_tools.remote.ports import add_port_argument, find_port
from gpsbox_tools.remote.shell import show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("--json", action="store_true", help="give it as one JSON object, for a script")


def run(args: argparse.Namespace) -> int:
    with Link(find_port(args.port)) as link:
        return 0 if show(link, "status --json" if args.json else "status") else 1
