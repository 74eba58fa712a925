"""The reader's board: a simulated box with a u-blox, and MicroPython's raw REPL for `gpsbox flash`."""

import time

from mpremote.transport import TransportExecError

from gpsbox_tools.flash import payload
from gpsbox_tools.sim import Route, make_receiver
from host_tests.rig import START, Rig

CTRL_A, CTRL_D, CTRL_E = b"\x01\x04\x05"
RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
PASTE_ACCEPTED = b"R\x01\xff\xff"  # with a window larger than anything that is pasted


class Board(Rig):
    """Its time passes at the computer's pace, as the commands expect, except in `wait`."""

    def __init__(self, folder, settings=None):
        super().__init__(folder, make_receiver("ublox", START, Route.fixed()), settings)
        self._repl = None
        self._switched_on = time.time()

    @property
    def ahead_s(self):
        """By how much the simulated UTC is ahead of the computer's clock."""
        return START.timestamp() - self._switched_on

    def step(self):
        if self._repl:
            self._answer_at_the_repl()
            return
        while self.seconds < time.time() - self._switched_on and not self.box.restarting:
            super().step()

    def wait(self, seconds):
        self._switched_on -= seconds
        self.step()

    def travel(self, points):
        """Through points of (seconds from now, latitude, longitude, metres)."""
        self.rx.route = Route((self.seconds + after, *place) for after, *place in points)
        self.wait(points[-1][0])

    def replug(self):
        """A power cut for the box, and for the receiver, which forgets its settings."""
        self.rx.power_cycle()
        self.power_on()

    def erase(self, micropython):
        """Leaves only MicroPython, a StandIn. The box starts when that is reset with gpsbox's main.py."""
        self._repl = self._raw_repl(micropython)
        next(self._repl)

    def _answer_at_the_repl(self):
        keys = bytes(self.port.keys)
        self.port.keys.clear()
        try:
            for key in keys:
                self._repl.send(key)
        except StopIteration:
            self._repl = None

    def _raw_repl(self, micropython):
        """As much of the protocol as mpremote uses. It is sent a key at a time."""
        screen = self.port.screen
        while True:
            key = yield
            if key == CTRL_A:
                screen += RAW_PROMPT
            elif key == CTRL_D:
                screen += b"OK\r\nMPY: soft reboot\r\n" + RAW_PROMPT
            elif key == CTRL_E:
                while (yield) != CTRL_A:
                    pass
                screen += PASTE_ACCEPTED
                source = bytearray()
                while (key := (yield)) != CTRL_D:
                    source.append(key)
                screen.append(CTRL_D)
                if b"machine.reset()" in source:
                    assert micropython.files().get("/main.py") == payload.MAIN
                    return
                screen += _answer(micropython, source.decode())


def _answer(micropython, source):
    try:
        return micropython.exec(source) + b"\x04\x04>"
    except TransportExecError as error:
        return b"\x04" + error.error_output.encode() + b"\x04>"
