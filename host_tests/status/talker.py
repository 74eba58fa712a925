"""A receiver whose every line a test writes."""

from functools import partial

from gpsbox_tools.sim import Device
from gpsbox_tools.sim.nmea import frame
from gpsbox_tools.sim.wire import SECOND

PLACE = "4807.0380,N,01131.0000,E"


class Talker(Device):
    """Sends `lines(second)` every `interval_s`. A text is a sentence's body; bytes go as they are."""

    def __init__(self, lines, interval_s=1, baud=9600):
        super().__init__(baud)
        self._lines, self._interval_s = lines, interval_s
        self._at(SECOND // 10, partial(self._speak, 0))

    def _speak(self, second):
        for line in self._lines(second):
            self._transmit(line if isinstance(line, bytes) else frame(line))
        self._at(self.now + self._interval_s * SECOND, partial(self._speak, second + self._interval_s))


def _time(second):
    return f"12{second // 60:02}{second % 60:02}.00"


def gga(second, place=PLACE, quality=1):
    return f"GPGGA,{_time(second)},{place},{quality},09,0.9,545.4,M,46.9,M,,"


def rmc(second, place=PLACE, date="211226", mode="A"):
    return f"GPRMC,{_time(second)},A,{place},10.8,0.0,{date},,,{mode}"


def zda(second):
    return f"GPZDA,{_time(second)},21,12,2026,00,00"


def spoilt(body):
    return frame(body).replace(b",N,", b",S,")
