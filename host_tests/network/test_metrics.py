"""/metrics, as Prometheus's own client library reads it."""

import shutil
from socket import SOCK_DGRAM, SOCK_STREAM

import pytest
from prometheus_client.parser import text_string_to_metric_families

from gpsbox import VERSION, tables
from gpsbox.network.metrics import metrics
from host_tests.needs import ROOT
from host_tests.network.routes import text
from host_tests.rig import Rig
from host_tests.timing.clients import free_port


def samples(exposition):
    """By the name without its prefix, and the label's value if it has one."""
    found = {}
    for family in text_string_to_metric_families(exposition):
        assert family.name.startswith("gpsbox_") and family.documentation
        for sample in family.samples:
            assert family.type == ("counter" if sample.name.endswith("_total") else "gauge")
            found[" ".join([sample.name.removeprefix("gpsbox_"), *sample.labels.values()])] = sample.value
    return found


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path, ppm=12.5)
    rig.run_until(lambda: rig.box.timing.state == "locked" and rig.box.logger.backlog.saved > 20)
    return rig


def test_a_healthy_box(rig):
    found, box = samples(text(rig, metrics)), rig.box
    assert found["ok"] == found["part_ok receiver"] == found["fix"] == found[f"info {VERSION}"] == 1
    assert found["satellites_in_view"] >= found["satellites_used"] == box.decoder.fix.sats > 3
    assert found["strongest_signal_dbhz"] == max(each[4] or 0 for each in box.decoder.sky.satellites())
    assert found["sentences_total"] == box.decoder.sentences
    assert found["sentences_dropped_total bad_checksum"] == 0
    assert (found["clock_state locked"], found["clock_state holdover"]) == (1, 0)
    assert found["clock_bound_seconds"] == pytest.approx(box.timing.now().bound * 100e-9)
    assert found["clock_frequency_error_ratio"] == pytest.approx(12.5e-6, rel=0.05)
    assert found["pulses_total used"] > 5 and found["pulses_total missing"] == 0
    assert found["log_points_total"] == box.logger.backlog.saved
    assert found["card_free_bytes"] > 0 and found["uptime_seconds"] == box.uptime_s


def test_nothing_tells_the_place(rig):
    exposition, fix = text(rig, metrics), rig.box.decoder.fix
    for angle in (fix.lat_e7, fix.lon_e7):
        assert f"{abs(angle) / 1e7:.7f}"[:5] not in exposition
    keys = {row["source"].partition(".")[2] for row in tables.rows("metrics")}
    assert not keys & {"summary", "advice", "path", "odometer_m", "datum", "address"}


def test_what_is_off_is_left_out(tmp_path):
    rig = Rig(tmp_path, settings={"timing": "off", "logger": "off"})
    shutil.rmtree(rig.card)
    rig.run(5)
    found = samples(text(rig, metrics))
    assert found["sentences_total"] > 0
    assert not [name for name in found if name.startswith(("clock", "pulses", "log", "ntp", "card_free"))]


def test_a_silent_receiver_has_no_fix_and_no_satellites(rig):
    rig.rx.read = lambda baud: b""
    rig.run(20)
    found = samples(text(rig, metrics))
    assert found["ok"] == found["part_ok receiver"] == found["fix"] == 0
    assert found["satellites_used"] == found["satellites_in_view"] == found["strongest_signal_dbhz"] == 0


def test_with_every_service_on_each_metric_is_there_and_in_the_manual(tmp_path):
    ports = {"web_port": free_port(SOCK_STREAM), "nmea_port": free_port(SOCK_STREAM)}
    pulses = {"pin_out": 7, "pulse": "every 1s"}
    rig = Rig(
        tmp_path, settings={"web": "on", "ntp": "on", "ntp_port": free_port(SOCK_DGRAM)} | ports | pulses
    )
    rig.run_until(lambda: rig.box.timing.state == "locked")
    exposition = text(rig, metrics)
    rig.box.close()
    assert samples(exposition)["ntp_answered_total"] == 0
    manual = (ROOT / "docs/network.md").read_text()
    for row in tables.rows("metrics"):
        assert f"# TYPE gpsbox_{row['name']} " in exposition
        assert f"`{row['name']}{{{row['label']}}}`".replace("{}", "") in manual
