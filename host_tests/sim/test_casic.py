"""The simulated CASIC, against the specification's examples and a real L76K's output."""

import re

import pytest

from gpsbox_tools.sim import Route
from gpsbox_tools.sim.casic.frames import SYNC, pack, unpack
from host_tests.sim.host import Host, only

VERSION = "$GPTXT,01,01,02,SW=URANUS5,V5.3.0.0*1D"


def frames_in(data):
    found = (unpack(data[match.start() : match.start() + 2048]) for match in re.finditer(SYNC, data))
    return [frame for frame in found if frame]


def exchange(host, kind, payload=b""):
    host.rx.write(pack(kind, payload), host.baud)
    return frames_in(host.raw(2))


def test_the_frames_of_a_real_l76k_have_our_checksum(shared):
    data = (shared / "captures/quectel-l76k-dual.nmea").read_bytes()
    real = frames_in(data)
    for kind, payload in real:
        data = data.replace(pack(kind, payload), b"")
    assert len(real) > 200 and re.fullmatch(rb"(\$[ -~]+\r\n)+", data)


def test_its_sentences_have_the_order_and_fields_of_a_real_l76k(shared):
    def shapes(text):
        lines = re.findall(r"\$..((?!GSV)[A-Z]{3},[^*]*)", text)
        return list(dict.fromkeys((line[:3], line.count(",")) for line in lines))

    real = (shared / "captures/quectel-l76k-dual.nmea").read_bytes().partition(SYNC)[0]
    assert shapes(Host("casic", 2.7).raw(1).decode()) == shapes(real.decode())


def test_only_a_query_is_answered():
    host = Host("casic")
    assert VERSION in host.send("$PCAS06,0*1B")
    lines = host.send("$PCAS03,1,0,0,0,1,0,0,0,0,0,,,0,0*02") + host.send("$PCAS02,1000*2E")
    assert all(line.startswith(("$GN", "$GPGSV", "$BDGSV", "$GPTXT,01,01,01")) for line in lines)
    assert {line[:6] for line in host.listen(2)} == {"$GNGGA", "$GNRMC"}


def test_answers_are_late_on_a_full_line():
    host = Host("casic", 120, satellites=16)
    assert VERSION not in host.send("$PCAS06,0*1B", 5)
    assert VERSION in host.listen(2)


def test_the_ubx_probe_gets_an_answer_but_no_version():
    host = Host("casic")
    host.rx.write(bytes.fromhex("b5620a0400000e34"), host.baud)
    assert re.findall(rb"\xb5\x62(..)", host.raw(2), re.DOTALL) == [b"\x05\x01"]


def test_binary_comes_between_the_sentences():
    data = Host("casic", 2.7, baud=38400, binary_output=True).raw(2)
    assert len(frames_in(data)) == 6 and data.count(b"ANTENNA OK*35\r\n" + SYNC) == 2


@pytest.mark.parametrize(("firmware", "verdict", "fix"), [(5, b"\x05\x01", "A"), (6, b"\x05\x00", "V")])
def test_the_airborne_model_lifts_the_height_limit_until_the_power_goes(firmware, verdict, fix):
    host = Host("casic", firmware=firmware, route=Route.fixed(50, 8, 30_000))
    assert only("GNRMC", host.first)[-1][2] == "V"
    assert exchange(host, b"\x06\x07", b"\1\0\0\0\5" + bytes(39)) == [(verdict, b"\x06\x07\0\0")]
    assert only("GNRMC", host.listen(2))[-1][2] == fix
    host.rx.power_cycle()
    assert only("GNRMC", host.listen(4))[-1][2] == "V"


def test_only_saved_settings_outlast_the_power():
    host = Host("casic")
    for line in ("$PCAS04,1*18", "$PCAS00*01", "$PCAS02,500*1A"):
        host.send(line)
    assert host.rx.settings.fix_ms == 500
    host.rx.power_cycle()
    assert (host.rx.settings.systems, host.rx.settings.fix_ms, host.rx.flash_writes) == (1, 1000, 1)
