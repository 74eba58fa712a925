"""Fetches a file from the emulated Pico with the real `gpsbox pull` and mpremote, in emulated time."""

import io
import json
import random
import subprocess
import zlib
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from unittest.mock import patch

from mpremote.transport_serial import SerialTransport

from gpsbox_tools.cli import main
from host_tests import needs
from host_tests.box.pico_box import blank_card, track_rows
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.memory.every_command import PROMPT, answer
from host_tests.network.wired_web import PULSE_WAITS_S

NAME = "logs/old/track.csv"
SETTLING_S = 12
READ_TIMEOUT_NS = 50_000_000
MOUNT = """
from gpsbox.ports.sdcard import SDCard
import machine, vfs
from machine import Pin
spi = machine.SPI(0, sck=Pin(18), mosi=Pin(19), miso=Pin(16))
vfs.mount(vfs.VfsFat(SDCard(spi, Pin(17, Pin.OUT, value=1))), "/card")
"""


class LockstepPort:
    """Stands in for a `serial.Serial`. The Pico runs only while its client waits for it."""

    def __init__(self, pico):
        self.pico = pico
        self._taken = len(pico.console)

    def inWaiting(self):
        return len(self.pico.console) - self._taken

    in_waiting = property(inWaiting)

    def read(self, count):
        self.wait_for(count)
        data = bytes(self.pico.console[self._taken : self._taken + count])
        self._taken += len(data)
        return data

    def write(self, data):
        self.pico.type(bytes(data))

    def isOpen(self):
        return True

    def close(self):
        pass

    def wait_for(self, count):
        deadline = self.pico.now_ns + READ_TIMEOUT_NS
        while self.in_waiting < count and self.pico.now_ns < deadline:
            self.pico.step(deadline, stop_on_output=True)


@dataclass
class Pulled:
    seconds: float
    bytes_lost: int  # of the receiver's
    fixes_sent: int
    fixes_lost: int
    pulses_lost: int


class LoggingPico:
    """A box that logs, and has an older log of `size` bytes on its card."""

    def __init__(self, pico, folder, receiver, size):
        self.pico = pico
        self._folder = folder
        self._receiver = receiver
        self._card = blank_card(folder)
        self._data = _rows_of_digits(size)
        (folder / NAME).parent.mkdir(parents=True)
        (folder / NAME).write_bytes(self._data)
        mcopy = needs.program("mcopy", "mtools")
        subprocess.run([mcopy, "-s", "-i", self._card, folder / "logs", "::"], check=True)
        pico.add_card(self._card, spi=0, cs=17)
        self._wire = pico.attach(receiver, pps=2)
        pico.run_until(PROMPT)
        pico.run(SETTLING_S)

    def seconds_to_sum(self):
        """`file sum` is how a pull checks the part of a file that it has already."""
        start_ns = self.pico.now_ns
        assert str(zlib.crc32(self._data)) in answer(self.pico, f"file sum {NAME} 0 {len(self._data)}")
        return (self.pico.now_ns - start_ns) / 1e9

    def pull(self, port=None):
        """The whole command, with its greeting, its listing and the running log. It ends the logging."""
        pico, sent = self.pico, []
        missed, overflows = self._pulses_missed(), pico.uart[0].overflows
        self._receiver.on_epoch = sent.append
        start_ns = pico.now_ns
        with (
            patch("gpsbox_tools.remote.link.open_port", return_value=port or LockstepPort(pico)),
            patch("time.perf_counter", lambda: pico.now_ns / 1e9),  # by which it sizes its requests
            redirect_stdout(io.StringIO()),
        ):
            assert main(["pull", str(self._folder / "pulled"), "--port", "emulator"]) == 0
        seconds = (pico.now_ns - start_ns) / 1e9
        assert (self._folder / "pulled" / NAME).read_bytes() == self._data
        times = {f"{epoch.utc:%T.%f}"[:12] for epoch in sent if epoch.valid}
        pulses_lost = self._pulses_missed() - missed
        pico.run(2)
        answer(pico, "log stop")
        pico.run(2)
        logged = {row.get("utc_time") for row in track_rows(self._card)}
        return Pulled(
            seconds, pico.uart[0].overflows - overflows, len(times), len(times - logged), pulses_lost
        )

    def seconds_for_mpremote(self):
        """Of the copy alone, as `mpremote cp` makes it. It stops the box, which unmounts the card."""
        self.pico.exec(MOUNT)
        port = LockstepPort(self.pico)
        with (
            patch("serial.serial_for_url", return_value=port),
            patch("time.sleep", lambda seconds: port.wait_for(1)),  # it polls; this wakes it at once
        ):
            transport = SerialTransport("emulator")
            transport.enter_raw_repl(soft_reset=False)
            start_ns = self.pico.now_ns
            assert transport.fs_readfile("/card/" + NAME) == self._data
        return (self.pico.now_ns - start_ns) / 1e9

    def _pulses_missed(self):
        """Since the start. It is asked between two pulses."""
        pico, pulses = self.pico, self._wire.pulses
        given = len(pulses)
        while len(pulses) == given:
            pico.run(0.01)
        pico.run_to(pulses[-1] + round(PULSE_WAITS_S * 1e9))
        pico.type("time --json\r")
        pico.run_until("time --json\r\n")
        return given + 1 - json.loads(pico.run_until(PROMPT).splitlines()[0])["pulses"]["used"]


@contextmanager
def logging_pico(image, folder, receiver, settings, size):
    no_radio = "pin_led = none\n"  # a Pico W's LED is its radio's, which is not emulated
    with Pico(image, pico_files(script=MOUNT) | {"gpsbox.ini": no_radio + settings}) as pico:
        yield LoggingPico(pico, folder, receiver, size)


def _rows_of_digits(size):
    """Text, as a log is: mpremote sends other bytes as four characters each."""
    digits = random.Random(1)
    return b"".join(b"%079d\n" % digits.getrandbits(256) for _ in range(size // 80 + 1))[:size]
