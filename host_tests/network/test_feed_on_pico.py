"""The NMEA feed on stock MicroPython and real lwIP."""

import itertools

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.network.test_feed import whole_sentences
from host_tests.network.wired import wired
from host_tests.rig import START

pytestmark = pytest.mark.pico
PORT = 10110


def test_stalled_clients_hold_up_neither_the_box_nor_the_others(tmp_path, stock_image):
    """Two of them could fill lwIP's pool, and MicroPython's next send would then wait for 10 s."""
    receiver = make_receiver("generic", START, baud=115200, rate_hz=10)
    settings = {"nmea_port": PORT, "web": "on", "baud": 115200, "receiver": "nmea"}
    with wired(stock_image("UF2_W5500"), tmp_path, settings, receiver) as box:
        stalled = [box.peer.connect(PORT, window=1200) for _ in range(2)]
        reading = box.peer.connect(PORT)
        for client in stalled:
            client.stall()
        box.pico.run(5)
        assert box.get("/metrics").status == 200
        for client in stalled:
            client.resume()
        box.pico.run(1)
        status = box.report("status")
    seconds = [float(line.split(",")[1]) for line in whole_sentences(reading.received) if "RMC" in line]
    assert len(seconds) > 60
    assert {round(later - earlier, 1) for earlier, later in itertools.pairwise(seconds)} == {0.1}
    for client in stalled:
        assert 20 < len(whole_sentences(client.received)) < len(whole_sentences(reading.received)) - 50
    assert (status["feed"]["clients"], status["feed"]["lost"] > 100) == (3, True)
    assert (box.pico.resets, status["box"]["crashes"], status["receiver"]["ok"]) == (0, {}, True)


def test_a_client_with_a_tiny_window_is_turned_away(tmp_path, stock_image):
    """lwIP would cut each send into more segments than it has. This also shows that its layout is known."""
    with wired(stock_image("UF2_W5500"), tmp_path, {"nmea_port": PORT, "logger": "off"}) as box:
        tiny, usual = box.peer.connect(PORT, window=16), box.peer.connect(PORT)
        box.pico.run(2)
        assert (tiny.ended, tiny.received, usual.ended) == (True, b"", False)
        assert whole_sentences(usual.received)
