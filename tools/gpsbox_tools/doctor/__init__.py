"""`gpsbox doctor`: says what works on the board that is plugged in, and what to check next.

It only asks: it never stops a program, resets the board or writes to it. Its output is meant to be made
public, so each check picks what it prints. None prints a whole reply, or any text that a user has typed.
"""

import argparse
import platform
from collections.abc import Iterator
from pathlib import Path

from gpsbox import VERSION
from gpsbox_tools.doctor import running, stopped
from gpsbox_tools.doctor.finding import Finding, Verdict
from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.link import Link, LinkLost
from gpsbox_tools.remote.ports import add_port_argument, find_port

_PATIENCE_S = 15  # longer than a start, and than the wait after a crash


class _RecordedLink(Link):
    """If no box answers, what has come instead tells what is on the port."""

    def __init__(self, device: str, heard: bytearray) -> None:
        self._heard = heard
        super().__init__(device, _PATIENCE_S)

    def receive(self) -> bytes:
        data = super().receive()
        self._heard += data
        return data


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.epilog = (
        "It changes nothing, and a running box goes on logging. The output holds no position or password, "
        "so you can paste it into a bug report. The exit status is 0 only if nothing failed."
    )


def run(args: argparse.Namespace) -> int:
    print(f"gpsbox doctor {VERSION}, on {platform.system()} with Python {platform.python_version()}\n")
    failed = []
    for finding in _examine(args.port):
        print(finding, flush=True)
        if finding.verdict is Verdict.FAIL:
            failed.append(finding.check)
    print(f"\nStart with the first failure: {failed[0]}." if failed else "\nNothing failed.")
    return 1 if failed else 0


def _examine(named: str | None) -> Iterator[Finding]:
    try:
        yield from _examine_port(find_port(named))
    except LinkLost:
        advice = "try another USB cable or socket, and run gpsbox doctor again"
        yield Finding(Verdict.FAIL, "board", "it restarted, fell silent or was unplugged", advice)
    except UserError as error:
        yield Finding(Verdict.FAIL, "board", _without_path(str(error), named))


def _examine_port(device: str) -> Iterator[Finding]:
    port_opens = Finding(Verdict.OK, "board", _without_path(f"on {device}", device))
    heard = bytearray()
    try:
        link = _RecordedLink(device, heard)
    except UserError as error:
        if not (heard or isinstance(error, LinkLost)):
            raise  # the port did not open
        yield port_opens
        yield from stopped.examine(device, heard.decode(errors="replace"))
        return
    with link:
        yield port_opens
        yield from running.examine(link)


def _without_path(text: str, device: str | None) -> str:
    """A link to a port may lie in the user's home, or have the board's serial number for its name."""
    if not device or Path(device).parent in (Path("."), Path("/dev"), Path("/dev/pts")):
        return text
    return text.replace(repr(device), "DEVICE").replace(device, "DEVICE")
