"""The box on an emulated W5500-EVB-Pico: how it joins, and what it says when it cannot."""

import pytest
from dpkt import dns

from gpsbox_tools.cli import main
from gpsbox_tools.sim import make_receiver
from host_tests.emulator import Pico
from host_tests.network.peer import LEASED
from host_tests.network.wired import PROMPT, wired
from host_tests.rig import START

pytestmark = pytest.mark.pico
FEED = {"nmea_port": 10110}
MDNS_GROUP, MDNS_PORT = "224.0.0.251", 5353
RESET_PIN = 20


@pytest.fixture
def image(stock_image):
    return stock_image("UF2_W5500")


def link(box):
    line = box.report("status")["network"]
    return line["address"], line.get("advice")


def look_up(box, name):
    question = dns.DNS(id=1, op=0, qd=[dns.DNS.Q(name=name, type=dns.DNS_A)])
    answer = box.peer.udp().ask(bytes(question), MDNS_PORT, to=MDNS_GROUP)
    return ".".join(map(str, dns.DNS(answer.data).an[0].rdata))


def losses(box):
    status = box.report("status")
    return status["receiver"]["dropped"], status["log"]["lost"], box.pico.uart[0].overflows


def serves(box):
    client = box.peer.connect(FEED["nmea_port"])
    box.pico.run(1.5)
    client.reset()
    return b"RMC," in client.received


def test_it_waits_for_dhcp_and_follows_its_cable_to_another_network(image, tmp_path):
    with wired(image, tmp_path, FEED, lease=None) as box:
        box.pico.run(6)
        assert link(box) == (None, "no DHCP server has answered yet; without one, set ip_address")
        box.peer.lease = LEASED
        box.pico.run(12)
        assert (link(box), look_up(box, "gpsbox.local")) == ((LEASED, None), LEASED)
        box.peer.wire.unplug()
        box.pico.run(2)
        assert link(box) == (None, "no Ethernet link; check the cable")
        box.peer.lease = moved = "192.0.2.60"
        box.peer.wire.plug()
        box.pico.run(5)
        assert (link(box), look_up(box, "gpsbox.local")) == ((moved, None), moved)
        assert serves(box)
        status = box.report("status")
        assert (status["box"]["board"], status["ok"]) == ("pico_ethernet", True)
        assert status["log"]["points"] > 20


def test_a_fixed_address_and_a_name_outlast_ctrl_c_and_a_reset_of_the_chip(image, tmp_path):
    fixed = "192.0.2.7"
    with wired(image, tmp_path, FEED | {"ip_address": fixed, "hostname": "attic"}) as box:
        pico = box.pico
        pico.run(2)
        assert (link(box), look_up(box, "attic.local")) == ((fixed, None), fixed)
        pico.type("\x03")
        pico.run_until(">>> ")
        assert pico.changes[RESET_PIN][-1][1] == 0
        pico.type("\x04")
        pico.run_until(PROMPT)
        pico.run(8)
        assert (link(box), look_up(box, "attic.local")) == ((fixed, None), fixed)
        assert serves(box)
        box.peer.wire.brown_out()
        pico.run(12)
        assert link(box) == (fixed, None)
        assert serves(box)
        assert not pico.resets


def test_switching_it_on_loses_nothing_of_a_full_line(image, tmp_path):
    receiver = make_receiver("generic", START, baud=115200, rate_hz=10, constellations=4)
    with wired(image, tmp_path, {"baud": 115200}, receiver, lease=None) as box:
        box.peer.lease = LEASED
        box.pico.run(1.5)
        before = losses(box)
        box.command("set nmea_port 10110")
        box.peer.run_until(lambda: box.peer.box_address)
        assert losses(box) == before
        assert box.command("journal") == "Nothing has gone wrong."


def test_the_one_file_knows_its_board_and_runs_on_with_no_chip(image, tmp_path):
    assert main(["flash", "--uf2", image, "-o", str(tmp_path / "box.uf2")]) == 0
    with Pico(tmp_path / "box.uf2") as pico:
        pico.run_until(PROMPT)
        pico.type("set web on\r")
        pico.run_until(PROMPT)
        pico.run(10)
        pico.type("status\r")
        status = pico.run_until(PROMPT)
        assert not pico.resets
    assert "on pico_ethernet, up" in status
    assert "the Ethernet chip does not answer" in status
    assert "crashed" not in status
