"""`nmea on`."""

import os
import tty
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox.timing.nmea import Relay
from gpsbox_tools.sim import Route, make_receiver
from host_tests.rig import START, Rig
from host_tests.timing.clients import first_fix, gpsd_reading
from host_tests.timing.scenario import PLACE, sentence


def relayed(body, rmc_ahead=False):
    sent = []
    console = SimpleNamespace(write=lambda buf, count: sent.append(bytes(buf[:count])))
    decoder = SimpleNamespace(rmc_ahead=rmc_ahead)
    settings = SimpleNamespace(not_before=(2020, 1, 1))
    relay = Relay(SimpleNamespace(console=console, decoder=decoder, settings=settings))
    relay.on_line(bytearray(sentence(body).ljust(258, b"7")), len(body) + 1)
    return sent[-1]


@pytest.mark.parametrize(
    ("given", "corrected"),
    [
        (f"GPRMC,120000,A,{PLACE},0.0,,301005,,,A", f"GPRMC,120000,A,{PLACE},0.0,,150625,,,A"),
        (f"GNRMC,120000,A,{PLACE},0.0,,160386", f"GNRMC,120000,A,{PLACE},0.0,,150625"),
        ("GPZDA,120000.00,30,10,2005,00,00", "GPZDA,120000.00,15,06,2025,00,00"),
        ("GPZDA,120000.00,30102005,00,00", "GPZDA,120000.00,15062025,00,00"),
        ("GPRMC,235948.800,V,,,,,0.00,0.00,050180,,,N", None),
        ("GPRMC,,V,,,,,,,,,,N", None),
        ("GPZDA,,,,,,", None),
        ("PGRMC,A,218.8,100,,,,,,301005", None),
    ],
)
def test_dates_are_corrected(given, corrected):
    assert relayed(given) == sentence(corrected or given) + b"\r\n"


def test_a_cirocomms_rmc_comes_back_to_utc():
    line = relayed(f"GPRMC,073000.348,A,{PLACE},0.0,,010126,,", rmc_ahead=True)
    assert line == sentence(f"GPRMC,233000.348,A,{PLACE},0.0,,311225,,") + b"\r\n"


@given(st.sampled_from(["GPRMC", "GPZDA"]), st.text("0123,,", max_size=246), st.booleans())
def test_any_fields_come_out_as_a_sentence_of_the_same_shape(name, fields, rmc_ahead):
    line = relayed(f"{name},{fields}", rmc_ahead)
    body = line[1:-5].decode()
    assert line == sentence(body) + b"\r\n"
    assert [len(field) for field in body.split(",")[1:]] == [len(field) for field in fields.split(",")]


def test_the_console_carries_nothing_but_sentences_until_nmea_off(tmp_path):
    rig = Rig(tmp_path, make_receiver("generic", START, noise=0.002))
    rig.run(5)
    rig.type("nmea on\r", 0.1)
    lines = rig.type("$PASHQ,RID*28\r\nstatus\r", 5).splitlines()
    assert len(lines) > 20
    assert all(line.encode() == sentence(line[1:-3]) for line in lines)
    assert "NMEA output is off." in rig.type("nmea off\r")
    assert "state" in rig.type("time\r", 2)
    assert "$" not in rig.type("", 2)
    assert not rig.box.settings.unsaved


def test_a_pause_leaves_the_setting_on(tmp_path):
    rig = Rig(tmp_path, settings={"nmea": "on"})
    assert "NMEA output is paused." in rig.type("nmea off\x15")
    assert "$" not in rig.type("", 2)
    assert rig.box.settings["nmea"]
    assert "$GPRMC" in rig.type("nmea on\r", 4)


def test_gpsd_reads_an_old_receiver_through_the_box(tmp_path):
    route = Route.fixed(-45.5, 170.25, 30)
    receiver = make_receiver("generic", START, route, weeks_back=1024)
    rig = Rig(tmp_path, receiver, {"not_before": "2026-01-01", "nmea": "on", "greeting": "off"})
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.chmod(os.ttyname(theirs), 0o666)  # gpsd gives up root before it opens the device

    def run_a_second():
        rig.run(1)
        os.write(ours, rig.port.screen)
        rig.port.screen.clear()

    try:
        with gpsd_reading(os.ttyname(theirs), tmp_path) as port:
            fix = first_fix(port, run_a_second)
    finally:
        os.close(ours)
        os.close(theirs)
    assert (fix["lat"], fix["lon"]) == pytest.approx((-45.5, 170.25), abs=1e-6)
    elapsed = datetime.fromisoformat(fix["time"]).astimezone(UTC) - START
    assert 0 < elapsed.total_seconds() <= rig.seconds
