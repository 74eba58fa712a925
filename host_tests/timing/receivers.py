"""A receiver whose sentences and pulses a test writes itself."""

from datetime import timedelta

from gpsbox_tools.sim import Device
from host_tests.rig import START, Rig
from host_tests.timing.scenario import FILLER, NS, PLACE, sentence

START_NS = int(START.timestamp()) * NS + START.microsecond * 1000
PINNED = {"receiver": "nmea", "baud": 9600, "baud_search": "off", "logger": "off"}


class Scripted(Device):
    """The attributes may be changed while it runs."""

    every_s = 1
    pulse_every_s = 1  # 0 for none
    pulse_scatter_ns = 0
    delay_ms = 60
    kinds = ("RMC", "GGA")
    letters = ("A", "A", 1)  # status, mode and GGA quality
    wrong_by_s = 0
    fillers = 0

    def __init__(self, baud=9600, **knobs):
        super().__init__(baud)
        vars(self).update(knobs)
        self._count = 0
        self._at(NS - START.microsecond * 1000, self._second)

    def _second(self):
        self._at(self.now + NS, self._second)
        self._count += 1
        if self.pulse_every_s and self._count % self.pulse_every_s == 0:
            scatter = self._count**2 * 7919 % 101 * self.pulse_scatter_ns // 101
            self._at(self.now + scatter, lambda: self._pulses.append(self.now))
        if self._count % self.every_s == 0 and self.idle_at() < self.now + 2 * NS:
            data = b"".join(sentence(body) + b"\r\n" for body in self._bodies())
            self._at(self.now + self.delay_ms * 1_000_000, lambda: self._transmit(data))

    def _bodies(self):
        shown = START + timedelta(seconds=self._count + self.wrong_by_s)
        status, mode, quality = self.letters
        bodies = {
            "RMC": f"GPRMC,{shown:%H%M%S}.00,{status},{PLACE},0.0,0.0,{shown:%d%m%y},,,{mode}",
            "GGA": f"GPGGA,{shown:%H%M%S}.00,{PLACE},{quality},08,1.1,42.2,M,18.6,M,,",
            "ZDA": f"GPZDA,{shown:%H%M%S}.00,{shown:%d,%m,%Y},00,00",
        }
        return [bodies[kind] for kind in self.kinds] + [FILLER] * self.fillers


def scripted_rig(folder, settings=None, **knobs):
    return Rig(folder, Scripted(**knobs), {**PINNED, **(settings or {})})


def assert_true_time(rig, state):
    """The box's time is in that state, and within its bound of true UTC."""
    now = rig.box.timing.now()
    error_ns = (now.day * 86400 + now.second) * NS + now.ns - START_NS - rig.world.true_ns
    assert rig.box.timing.state == state
    assert abs(error_ns) <= now.bound * 100
