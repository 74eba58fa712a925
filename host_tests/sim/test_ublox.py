"""The simulated u-blox, against gpsd's ubxtool and real receivers' answers."""

import io
import os
import select
import subprocess
import time
import tty
from datetime import UTC, datetime, timedelta

import pytest
from pyubx2 import POLL, SET, UBXMessage, UBXReader

from gpsbox_tools.sim import Route
from host_tests import needs
from host_tests.sim.host import Host, only
from host_tests.timing.clients import ending


def ubxtool(host, *options):
    """Its output, as a client on a pseudo-terminal. The receiver runs faster than real time."""
    program = needs.program("ubxtool", "gpsd-clients")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    command = [program, "-f", os.ttyname(theirs), "-s", str(host.baud), "-w", "0.5", *options]
    deadline = time.monotonic() + 20
    with ending(subprocess.Popen(command, stdout=subprocess.PIPE, text=True)) as client:
        heard = False
        while client.poll() is None:
            assert time.monotonic() < deadline
            if select.select([ours], [], [], 0.02)[0]:
                host.rx.write(os.read(ours, 1000), host.baud)
                heard = True
            if heard:
                os.write(ours, host.raw(0.1))
        output = client.stdout.read()
    os.close(ours)
    os.close(theirs)
    return output


def answers(host, message):
    host.rx.write(message.serialize(), host.baud)
    return list(UBXReader(io.BytesIO(host.raw(2)), protfilter=2, quitonerror=0))


def test_ubxtool_reads_and_changes_an_m8():
    host = Host("ublox")
    assert "PROTVER=18.00" in ubxtool(host, "-p", "MON-VER")
    assert "UBX-ACK-ACK" in ubxtool(host, "-P", "18", "-p", "MODEL,6")
    assert "dynModel 6" in ubxtool(host, "-P", "18", "-p", "CFG-NAV5")


def test_ubxtool_reads_and_changes_an_m10():
    host = Host("ublox10")
    assert "UBX-ACK-ACK" in ubxtool(host, "-P", "34", "-z", "CFG-RATE-MEAS,500,1")
    assert "CFG-RATE-MEAS/0x30210001 val 500" in ubxtool(host, "-P", "34", "-g", "CFG-RATE-MEAS")
    assert len(only("GNRMC", host.listen(5))) in (10, 11)


def test_the_version_is_a_real_m8s_byte_for_byte(shared):
    [(raw, _)] = answers(Host("ublox"), UBXMessage("MON", "MON-VER", POLL))
    assert raw in (shared / "ubx/ublox8-uniqid-monhw.ubx").read_bytes()


@pytest.mark.parametrize("generation", [6, 7, 8, 9, 10])
def test_a_generation_takes_the_old_messages_or_the_keys(generation):
    host = Host("ublox", generation=generation)
    old = UBXMessage("CFG", "CFG-RATE", SET, measRate=500, navRate=1)
    keyed = UBXMessage.config_set(1, 0, [("CFG_RATE_MEAS", 500)])
    verdicts = [answer.identity for message in (old, keyed) for _, answer in answers(host, message)]
    assert verdicts == (["ACK-ACK", "ACK-NAK"] if generation < 9 else ["ACK-NAK", "ACK-ACK"])


@pytest.mark.parametrize(
    ("layers", "battery", "kept"), [(1, True, False), (3, True, True), (3, False, False), (5, False, True)]
)
def test_the_model_lifts_the_height_limit_for_as_long_as_its_layer_lasts(layers, battery, kept):
    host = Host("ublox", generation=9, battery=battery, route=Route.fixed(46, 7, 20_000))
    assert only("GNRMC", host.listen(2))[-1][2] == "V"
    answers(host, UBXMessage.config_set(layers, 0, [("CFG_NAVSPG_DYNMODEL", 6)]))
    assert only("GNRMC", host.listen(2))[-1][2] == "A"
    host.rx.power_cycle()
    assert only("GNRMC", host.listen(4))[-1][2] == ("A" if kept else "V")
    assert host.rx.flash_writes == (layers == 5)


def test_bytes_at_a_wrong_rate_shut_its_input_until_the_power_goes():
    host, probe = Host("ublox", shuts_input_after=100), UBXMessage("MON", "MON-VER", POLL)
    host.rx.write(bytes(101), 4800)
    assert any("RX was disabled" in line for line in host.listen(2))
    assert not answers(host, probe)
    host.rx.power_cycle()
    assert answers(host, probe)


def test_left_with_ubx_only_it_is_brought_back_by_pubx():
    host = Host("ublox", ubx_only=True)
    assert b"GNRMC" not in host.raw(2)
    assert only("GNRMC", host.tell("PUBX,41,1,0007,0003,9600,0") + host.listen(3))


def test_it_says_second_60():
    midnight = datetime(2027, 1, 1, tzinfo=UTC)
    lines = Host("ublox", 4, midnight - timedelta(seconds=2.5), leap_at=midnight).first
    assert [fields[1] for fields in only("GNRMC", lines)] == [
        "235958.00",
        "235959.00",
        "235960.00",
        "000000.00",
    ]
