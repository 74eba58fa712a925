"""`gpsbox pull` from a stock image in the emulator."""

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.remote.on_pico import LockstepPort, logging_pico
from host_tests.rig import START

pytestmark = pytest.mark.pico


class StallingPort(LockstepPort):
    """Stops reading for two seconds, once, in the middle of the large file."""

    has_stalled = False

    def read(self, count):
        if not self.has_stalled and b'"at": 20480,' in self.pico.console:
            self.has_stalled = True
            self.pico.set_host("stalled")
            self.pico.run(2)
            self.pico.set_host("reading")
        return super().read(count)


def test_a_small_heap_loses_nothing_of_a_full_line_to_a_pull_that_stalls(tmp_path, stock_image):
    receiver = make_receiver("generic", START, baud=115200, rate_hz=10, constellations=4)
    with logging_pico(stock_image("UF2_W"), tmp_path, receiver, "baud = 115200", 30_000) as box:
        port = StallingPort(box.pico)
        pulled = box.pull(port)
    assert port.has_stalled
    assert (pulled.bytes_lost, pulled.fixes_lost, pulled.pulses_lost) == (0, 0, 0)
    assert pulled.fixes_sent >= 30
