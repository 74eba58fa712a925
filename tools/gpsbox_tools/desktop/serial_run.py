"""`gpsbox run`: the firmware with a real receiver on a serial port. There is no PPS, so time is coarse."""

import argparse
import sys
import time
from contextlib import suppress
from pathlib import Path

import serial

from gpsbox.ports.desktop.job import Job
from gpsbox_tools.desktop import plan as plans
from gpsbox_tools.errors import UserError
from gpsbox_tools.world import Step

_REOPEN_S = 1


class SerialWorld:
    """An adapter that is unplugged is a silent receiver, until it is back."""

    real_time = True
    ahead_ns = 0

    def __init__(self, device: str, stop: plans.Stop) -> None:
        try:
            self._port = serial.Serial(device, timeout=0, write_timeout=1)
        except serial.SerialException as error:
            raise UserError(
                f"cannot open {device} ({error}). Check the name, and that you may use it: "
                "on Linux, join the group dialout"
            ) from None
        self._stop = stop
        self._reopen_at = 0.0

    def step(self, ms: int) -> Step:
        if self._stop.asked:
            raise KeyboardInterrupt
        time.sleep(ms / 1000)
        return time.time_ns(), self._read(), []

    def _read(self) -> bytes:
        try:
            if not self._port.is_open and time.monotonic() > self._reopen_at:
                self._reopen_at = time.monotonic() + _REOPEN_S
                self._port.open()
            return self._port.read(4096) if self._port.is_open else b""
        except OSError as error:
            if self._port.is_open:
                print(f"{self._port.port} is lost ({error}); trying again each second", file=sys.stderr)
                self._port.close()
            return b""

    def send(self, data: bytes) -> None:
        with suppress(OSError):  # the driver finds that there is no answer
            self._port.write(data)

    def set_baud(self, baud: int) -> None:
        with suppress(OSError):
            self._port.baudrate = baud

    def set_pin(self, key: str, level: int) -> None:
        """A serial port has no such pins, and `run` says so in the settings."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="DEVICE", required=True, help="the receiver's serial port")
    plans.add_arguments(parser, "./gpsbox-card")


def run(args: argparse.Namespace) -> int:
    world = SerialWorld(args.port, plans.Stop())
    plan = plans.make_plan(args, args.card or Path("gpsbox-card"))
    plan["defaults"] |= dict.fromkeys(("pin_pps", "pin_event", "pin_reset", "pin_wake"), "none")
    plans.announce(plan, f"gpsbox is running on CPython, with the receiver on {args.port}. Ctrl-C ends it.")
    with plans.keys_one_by_one(plan):
        return Job(world, plan).run()
