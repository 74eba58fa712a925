"""The settings come back after every reset of the receiver, and with them a balloon's track."""

import csv
from itertools import pairwise

import pytest

from gpsbox_tools.sim import FAMILIES, Route
from host_tests.receivers.helpers import error, ok, record_fixes, sent, status

AIRBORNE = {"rx_motion": "airborne"}
CLIMB_M_S = 250  # far faster than a balloon, to keep the test short
FLIGHT = Route(
    [(0, 52, 0, 100), (20, 52, 0, 100), (20 + 34900 / CLIMB_M_S, 52, 0.1, 35000), (999, 52, 1, 35000)]
)
HIGH = Route.fixed(52, 0, 25000)
WITH_THE_MODE = [
    name for name in FAMILIES if name not in ("itrax", "cirocomm", "pcm3292", "mtk", "nemerix", "generic")
]
BANNERS = ("PMTK010", "PMTK011", "PAIR011", "TXT,01,01,02,u-blox", "TXT,01,01,02,MA=")


def brown_out(rig, silently):
    """Silently, the box is deaf while the receiver announces itself."""
    decoder = rig.box.decoder
    on_other = decoder.on_other
    if silently:
        decoder.on_other = lambda line, count: (
            any(banner.encode() in line[:count] for banner in BANNERS) or on_other(line, count)
        )
    rig.rx.power_cycle()


def fly(wire, family, settings, silently=False):
    """The heights in the track of a flight to 35 km, with a brown-out at 20 km."""
    rig = wire(family, {"logger": "on"} | settings, route=FLIGHT)
    rig.run(20 + 19900 / CLIMB_M_S - rig.seconds)
    brown_out(rig, silently)
    rig.run(15000 / CLIMB_M_S + 3)
    warning = status(rig, "height")
    rig.box.close()
    (track,) = rig.card.rglob("*.csv")
    return [
        float(row["alt"]) for row in csv.DictReader(track.read_text().splitlines()) if row["alt"]
    ], warning


@pytest.mark.parametrize("silently", [False, True])
@pytest.mark.parametrize("family", WITH_THE_MODE)
def test_a_balloon_keeps_its_track_through_a_brown_out(wire, family, silently):
    heights, warning = fly(wire, family, AIRBORNE, silently)
    assert (heights[0], heights[-1], warning) == (100, 35000, None)
    assert max(high - low for low, high in pairwise(heights)) <= 6 * CLIMB_M_S


@pytest.mark.parametrize("family", WITH_THE_MODE)
def test_without_airborne_the_track_ends_early_and_status_says_why(wire, family):
    heights, warning = fly(wire, family, {})
    assert 8000 < max(heights) < 20000
    assert warning["advice"] == "give rx motion airborne, and then save"


@pytest.mark.parametrize("family", WITH_THE_MODE)
def test_a_silent_reset_while_the_fix_is_already_lost(wire, family):
    rig = wire(family, AIRBORNE, route=HIGH)
    rig.run_until(lambda: rig.box.decoder.fix.valid)
    rig.rx.antenna = False
    rig.run(33)
    brown_out(rig, silently=True)
    rig.rx.antenna = True
    rig.run_until(lambda: rig.box.decoder.fix.valid, 15)


@pytest.mark.parametrize("family", WITH_THE_MODE)
def test_a_receiver_that_is_deaf_for_a_while_after_a_brown_out(wire, family):
    rig = wire(family, AIRBORNE, route=HIGH)
    rig.run(15)
    send, rig.world.send = rig.world.send, lambda data: None
    brown_out(rig, silently=False)
    rig.run(20)
    assert not rig.box.decoder.fix.valid
    rig.world.send = send
    rig.run_until(lambda: rig.box.decoder.fix.valid, 30)


@pytest.mark.parametrize("off_s", [2, 6, 40])
@pytest.mark.parametrize("family", WITH_THE_MODE)
def test_a_long_brown_out(wire, family, off_s):
    rig = wire(family, AIRBORNE, route=HIGH)
    rig.run(15)
    rig.rx._halt("off")
    rig.run(off_s)
    brown_out(rig, silently=True)
    fixes = record_fixes(rig)
    rig.run_until(lambda: sum(valid for valid, *_ in fixes) > 2, 20)


def test_a_silent_hot_start_that_never_shows_a_lost_fix(wire):
    rig = wire("mtk", {"rx_rate": 2, "rx_sentences": "GGA RMC"}, time_to_fix_s=0)
    rig.run(30)
    rig.rx._stop_navigation()
    rig.run(1)
    brown_out(rig, silently=True)
    assert rig.rx.settings.output_ms == 1000
    rig.run_until(lambda: rig.rx.settings.output_ms == 500, 5)


def test_a_receiver_with_a_steady_fix_is_left_alone(wire):
    rig = wire("mt3339", AIRBORNE | {"rx_rate": 2, "rx_send": "PMTK313,1"})
    rig.run(20)
    rig.rx.commands.clear()
    rig.run(130)
    assert sent(rig) == []


@pytest.mark.parametrize(
    ("family", "advice"), [("generic", "plain NMEA cannot"), ("itrax", "no airborne mode")]
)
def test_the_warning_of_height_fits_the_receiver(wire, family, advice):
    rig = wire(
        family, route=Route([(0, 52, 0, 7900), (10, 52, 0, 7900), (12, 52, 0, 8100), (99, 52, 0, 8100)])
    )
    assert status(rig, "height") is None
    rig.run(10)
    assert advice in status(rig, "height")["advice"]


def test_an_airborne_mode_that_does_not_take_is_an_error_and_a_warning(wire):
    rig = wire("airoha", AIRBORNE, route=Route.fixed(52, 0, 9000), balloon_mode="ignored")
    assert status(rig, "height")["advice"].startswith("airborne did not take: rx_motion: refused")
    assert error(rig, "rx motion airborne").startswith("refused")


def test_motion_and_systems_are_checked_and_become_settings(wire):
    rig = wire("ublox")
    assert "one of portable" in error(rig, "rx motion balloon")
    assert "some of GPS GLONASS" in error(rig, "rx systems GPS glonas")
    assert ok(rig, "rx motion Sea")["motion"] == ok(rig, "rx motion")["motion"] == "sea"
    assert ok(rig, "rx systems qzss,galileo gps")["systems"] == ["GPS", "Galileo", "QZSS"]
    ok(rig, "save")
    saved = (rig.flash / "gpsbox.ini").read_text().splitlines()
    assert {"rx_motion = sea", "rx_systems = GPS Galileo QZSS"} <= set(saved)


@pytest.mark.parametrize("family", ["itrax", "nemerix", "generic"])
def test_a_receiver_without_them_says_so(wire, family):
    rig = wire(family)
    for line in ("rx motion", "rx motion car", "rx systems", "rx systems GPS"):
        assert error(rig, line).startswith("this receiver cannot")
    assert (rig.box.settings.rx_motion, rig.box.settings.rx_systems) == (None, None)


def test_raw_commands_go_out_at_the_start_and_after_each_reset(wire):
    rig = wire("mtk", {"rx_send": "$PGCMD,33,1*6C | PMTK313,1  # a comment"}, ready=False)
    for _ in range(2):
        rig.run(30)
        assert [text for text in sent(rig) if text[:8] in ("$PGCMD,3", "$PMTK313")] == [
            "$PGCMD,33,1",
            "$PMTK313,1",
        ]
        rig.rx.commands.clear()
        rig.rx.power_cycle()


def test_raw_commands_reach_a_plain_receiver_without_setting_off_a_loop(wire):
    rig = wire("generic", {"rx_send": "PMTK220,1000"}, ready=False)
    rig.run(60)
    assert sent(rig).count("$PMTK220,1000") == 1
    rig.rx.time_to_fix_s = 3
    rig.rx.power_cycle()
    rig.run_until(lambda: sent(rig).count("$PMTK220,1000") == 2, 5)


@pytest.mark.parametrize("command", ["PMTK104", "PMTK0104", "PMTK104 --confirm", "PFST,LOGCLEAR"])
def test_what_needs_confirming_is_never_sent_unasked(wire, command):
    rig = wire("mtk", {"rx_send": command + " | PMTK313,1"})
    rig.box.receiver.request("detect", confirm=True)
    rig.run(10)
    assert not [text for text in sent(rig) if "104" in text or "LOGCLEAR" in text]
    assert "$PMTK313,1" in sent(rig)
    assert status(rig, "rx setup")["advice"].startswith("rx_send 1: ")
    assert "add --confirm" not in status(rig, "rx setup")["advice"]


def test_a_raw_command_that_restarts_the_receiver_is_given_up(wire):
    rig = wire("mtk", {"rx_send": "PMTK101"})
    rig.run(60)
    assert rig.rx.resets == 1
    assert "it restarts the receiver" in status(rig, "rx setup")["advice"]
