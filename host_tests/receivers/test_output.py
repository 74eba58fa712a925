"""What the output shows: whether a change took, how full the line is, its antenna and its error."""

import pytest

from gpsbox_tools.sim.nmea import frame
from host_tests.receivers.helpers import error, ok, record_fixes, status


def freeze(rig):
    """The receiver goes on acknowledging, but keeps its rate and sentences."""
    rx = rig.rx
    interval_ms, sentences, rates = rx._interval_ms(), rx._sentences, list(rx.settings.rates)

    def as_before(epoch):
        asked, rx.settings.rates = rx.settings.rates, rates
        bodies = sentences(epoch)
        rx.settings.rates = asked
        return bodies

    rx._interval_ms, rx._sentences = lambda: interval_ms, as_before


def add_sentences(rig, *bodies):
    sentences = rig.rx._sentences
    rig.rx._sentences = lambda epoch: sentences(epoch) + list(bodies)
    rig.run(4)


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("rx rate 5", "comes every 1000 ms, not every 200"),
        ("rx rate 10s", "comes every 1000 ms, not every 10000"),
        ("rx do 220 500", "comes every 1000 ms, not every 500"),
        ("rx send PMTK220,500", "comes every 1000 ms, not every 500"),
        ("rx sentences GGA RMC", "still sends GSA GSV"),
        ("rx sentences GGA RMC GSA GSV VTG", "sends no VTG"),
        ("rx sentences GGA RMC GSA GSV:3", "GSV comes every"),
        ("rx do 314 0 1 0 1 0 0 0 0 0 0 0 0 0 0 0 0 0", "still sends GSA GSV"),
    ],
)
def test_an_acknowledged_change_that_the_output_contradicts_is_an_error(wire, line, why):
    rig = wire("mtk")
    freeze(rig)
    assert why in error(rig, line)
    assert (rig.box.settings.rx_rate, rig.box.settings.rx_sentences) == (None, None)


def test_a_setting_that_the_output_contradicts_shows_in_status(wire):
    rig = wire("mtk")
    freeze(rig)
    ok(rig, "set rx_rate 2")
    rig.run(20)
    assert "not every 500" in status(rig, "rx setup")["advice"]


@pytest.mark.parametrize("antenna", [True, False])
@pytest.mark.parametrize(
    "family", ["mtk", "mt3339", "itrax", "airoha", "casic", "ublox", "ublox6", "ublox10"]
)
def test_a_change_that_shows_is_done_with_or_without_a_fix(wire, family, antenna):
    rig = wire(family, antenna=antenna)
    for line in ("rx rate 5", "rx sentences GGA RMC GSA GSV", "rx sentences RMC GSA", "rx rate 1"):
        assert ok(rig, line)["result"] == "done", line


def test_a_rate_too_slow_to_wait_for_is_unconfirmed(wire):
    rig = wire("mtk")
    start = rig.seconds
    assert ok(rig, "rx rate 10s")["result"] == "sent but unconfirmed"
    assert rig.seconds - start < 10
    assert rig.box.settings.rx_rate == 10000


def test_rates_go_to_25_hz(wire):
    rig = wire("generic")
    for text in ("25", "0.04s"):
        ok(rig, "set rx_rate " + text)
        assert rig.box.settings.rx_rate == 40
    assert "to 25 fixes a second" in error(rig, "set rx_rate 26")


def fill_the_sky(rig):
    """Twenty satellites of two systems."""
    satellites = ",01,40,083,46" * 4
    add_sentences(
        rig,
        "GLGSA,A,3,65,66,67,68,69,70,71,72,73,74,,,1.20,0.70,0.90",
        *[f"GLGSV,3,{part},12{satellites}" for part in (1, 2, 3)],
    )


def assert_nothing_is_lost(rig, rate):
    dropped, fixes = rig.rx.dropped_sentences, record_fixes(rig)
    rig.run(10)
    assert abs(len(fixes) - 10 * rate) <= 1
    assert (rig.rx.dropped_sentences, status(rig, "line")) == (dropped, None)


def test_the_line_has_room_for_every_system(wire):
    rig = wire("mtk")
    fill_the_sky(rig)
    ok(rig, "rx rate 10")
    assert rig.rx.baud == 115200
    assert_nothing_is_lost(rig, 10)


def test_the_line_is_made_faster_when_the_sky_has_filled(wire):
    rig = wire("mtk", {"rx_rate": 2})
    rig.run(30)
    assert rig.rx.baud == 9600
    fill_the_sky(rig)
    rig.run(40)
    assert_nothing_is_lost(rig, 2)


def test_a_baud_rate_in_the_settings_is_kept_though_the_sky_fills(wire):
    rig = wire("mtk", {"rx_rate": 2, "baud": 9600})
    fill_the_sky(rig)
    rig.run(40)
    assert rig.rx.baud == 9600 and status(rig, "line")


@pytest.mark.parametrize(
    ("body", "state"),
    [
        ("PGTOP,11,1", "shorted"),
        ("PGTOP,11,2", "internal"),
        ("PGTOP,11,3", "external"),
        ("PCD,11,1", "internal"),
        ("PCD,11,2", "external"),
        ("PCD,11,3", "shorted"),
        ("GPTXT,01,01,02,ANTSTATUS=OPEN", "open"),
        ("GNTXT,01,01,02,ANTSTATUS=SHORT", "shorted"),
        ("GPTXT,01,01,02,ANTSTATUS=OK", "connected"),
        ("GPTXT,01,01,01,ANTENNA OPEN", "open"),
        ("GPTXT,01,01,01,ANTENNA SHORT", "shorted"),
        ("GPTXT,01,01,01,ANTENNA OK", "connected"),
        ("GPTXT,01,01,02,ANTSTATUS=INIT", None),
        ("GPTXT,01,01,02,ANTSUPERV=AC SD OD", None),
    ],
)
def test_status_shows_the_antenna_of_any_receiver(wire, body, state):
    rig = wire("generic")
    add_sentences(rig, body)
    entry = status(rig)
    assert (entry["antenna"], entry["ok"]) == (state, state not in ("open", "shorted"))
    assert (f"antenna {state}" in entry["summary"]) == bool(state)
    assert ("All is well" in rig.command("status")) == entry["ok"]


def test_an_antenna_that_is_mended_is_well_again(wire):
    rig = wire("generic")
    for text, is_well in (("OPEN", False), ("OK", True)):
        rig.rx._transmit(frame("GPTXT,01,01,01,ANTENNA " + text))
        rig.run(2)
        assert status(rig)["ok"] is is_well


def test_status_gives_the_error_from_gst(wire):
    rig = wire("generic")
    assert status(rig)["error_m"] is None
    sentences = rig.rx._sentences

    def with_gst(epoch):
        bodies = sentences(epoch)
        return [*bodies, f"GPGST,{bodies[0].split(',')[1]},11,,,,3.0,4.0,9.1", "PGTOP,11,3"]

    rig.rx._sentences = with_gst
    rig.run(6)
    assert status(rig)["error_m"] == 5
    assert status(rig)["summary"].endswith("antenna external, error 5 m")


def test_status_gives_the_figure_of_merit_of_an_itrax(wire):
    rig = wire("itrax", {"rx_sentences": "GGA RMC FOM"})
    rig.run(5)
    assert status(rig)["error_m"] == rig.box.decoder.fix.merit_mm / 1000 > 0
