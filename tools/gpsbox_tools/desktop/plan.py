"""The options that `demo` and `run` share, and the plan that the firmware's Job gets from them."""

import argparse
import math
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from gpsbox_tools.convert.reading import add_not_before
from gpsbox_tools.errors import UserError

Plan = dict[str, Any]


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = -1
    if not 0 <= seconds < math.inf:
        raise argparse.ArgumentTypeError("must be a number of seconds, 0 or more")
    return seconds


def _port(text: str) -> str:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError("must be from 1 to 65535")
    return text


def add_arguments(parser: argparse.ArgumentParser, card_help: str) -> None:
    parser.add_argument("--card", metavar="DIR", type=Path, help=f"the folder that is the card ({card_help})")
    parser.add_argument("--seconds", metavar="N", type=_seconds, help="run this long, after any commands")
    parser.add_argument("--ntp-port", metavar="N", type=_port, help="serve NTP on this loopback port")
    parser.add_argument("--web-port", metavar="N", type=_port, help="serve the page on this loopback port")
    parser.add_argument("--nmea-port", metavar="N", type=_port, help="serve NMEA on this loopback port")
    add_not_before(parser)
    parser.add_argument(
        "-c",
        dest="commands",
        metavar="COMMAND",
        action="append",
        default=[],
        help="run a shell command once detection has ended, then exit; may be repeated",
    )


def make_plan(args: argparse.Namespace, card: Path) -> Plan:
    if card.exists() and not card.is_dir():
        raise UserError(f"--card {card} is a file; the card is a folder")
    card.mkdir(parents=True, exist_ok=True)
    defaults = {"not_before": date(*args.not_before).isoformat()} if args.not_before else {}
    if args.ntp_port:
        defaults |= {"ntp": "on", "ntp_port": args.ntp_port}
    if args.web_port:
        defaults |= {"web": "on", "web_port": args.web_port}
    if args.nmea_port:
        defaults |= {"nmea_port": args.nmea_port}
    return {
        "card": card.resolve().as_posix(),
        "defaults": defaults,
        "commands": args.commands,
        "seconds": 0 if args.commands and args.seconds is None else args.seconds,
        "keyboard": not args.commands,
        "prompt": not args.commands and sys.stdin.isatty() and sys.stdout.isatty(),
        "tour": False,
        "real_time": True,
    }


def announce(plan: Plan, text: str) -> None:
    """Scripts read the commands' output, so with commands this goes beside it."""
    print(text, file=sys.stderr if plan["commands"] else sys.stdout, flush=True)


@contextmanager
def keys_one_by_one(plan: Plan) -> Iterator[None]:
    """The box has its own line editor."""
    if not plan["prompt"]:
        yield
        return
    import termios
    import tty

    before = termios.tcgetattr(sys.stdin)
    tty.setcbreak(sys.stdin)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSADRAIN, before)


class Stop:
    """Notes Ctrl-C and SIGTERM, so that the box stops between two turns and closes its logs."""

    def __init__(self) -> None:
        self.asked = False
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._ask)

    def _ask(self, *_: object) -> None:
        self.asked = True
