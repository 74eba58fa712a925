"""MediaTek's firmwares, and the commands of the newer chips."""

import pytest

from host_tests.receivers.helpers import error, ok, sent, status


def is_left_in_peace(rig, seconds):
    rig.rx.commands.clear()
    modes = set()
    for _ in range(seconds):
        rig.run(1)
        assert status(rig)["ok"] or status(rig)["state"] == "no fix"  # as for a moment after a nap
        modes.add(rig.rx.mode)
    return sent(rig) == [] and "standby" in modes


@pytest.mark.parametrize(
    "knobs",
    [{"rate_needs_220": True}, {"unsupported": ["220"]}, {"unsupported": ["300"], "repeats_fixes": False}],
)
@pytest.mark.parametrize(("line", "ms"), [("rate 5", 200), ("rate 10", 100), ("do 220 100", 100)])
def test_a_rate_is_set_whichever_command_the_firmware_needs(wire, knobs, line, ms):
    rig = wire("mt3339", **knobs)
    assert ok(rig, "rx " + line)["result"] == "done"
    assert (rig.rx.settings.fix_ms, rig.rx.settings.output_ms) == (ms, ms)


def test_a_rate_that_both_commands_refuse_is_an_error(wire):
    assert "refused" in error(wire("mtk", unsupported=["220", "300"]), "rx rate 2")


def test_the_forms_that_other_programs_send(wire):
    rig = wire("mt3339", fields_in_514=22)
    for body in ("PMTK314,0,1,0,1" + ",0" * 18, "PMTK300,1000,0,0,0.0,0.0"):
        assert ok(rig, "rx send " + body)["result"] == "done"
        assert "$" + body in sent(rig)


@pytest.mark.parametrize(
    ("family", "rate", "works"), [("mt3339", 5, True), ("mt3339", 10, False), ("mtk", 5, False)]
)
def test_sbas_goes_faster_on_a_newer_chip(wire, family, rate, works):
    rig = wire(family, {"rx_rate": str(rate)})
    assert ("error" not in rig.report("rx sbas on"), rig.rx.settings.sbas) == (works, works)


@pytest.mark.parametrize("line", ["sleep", "do 161 0", "send PMTK161,0", "send $PMTK161,0*28"])
@pytest.mark.parametrize("lost", [0, 1])
def test_standby_lasts_until_it_is_woken(wire, line, lost):
    rig = wire("mt3339", {"rx_motion": "airborne"})
    rig.rx.drop_answers = lost
    assert ok(rig, "rx " + line)["result"] == ("sent but unconfirmed" if lost else "done")
    assert "rx wake" in error(rig, "rx info")
    assert is_left_in_peace(rig, 40) and rig.rx.mode == "standby"
    ok(rig, "rx wake")
    rig.run(4)
    assert (status(rig)["state"], rig.rx.resets) == ("fix", 0)


def test_a_timed_sleep_ends(wire):
    rig = wire("mt3339")
    ok(rig, "rx sleep 20")
    assert is_left_in_peace(rig, 18)
    rig.run(10)
    assert (status(rig)["state"], rig.rx.resets) == ("fix", 0)


@pytest.mark.parametrize("mode", ["2,3000,12000,18000,72000", "8"])
def test_periodic_standby_is_no_fault(wire, mode):
    rig = wire("mt3339", {"rx_motion": "car"}, release="AXN_2.51_3339,0002,QUECTEL-L70")
    ok(rig, "rx send PMTK225," + mode)
    assert is_left_in_peace(rig, 100)
    ok(rig, "rx wake")
    rig.run(20)
    assert (status(rig)["state"], rig.rx.mode, rig.rx.resets) == ("fix", "nmea", 0)


def test_naps_are_healthy_only_while_fixes_come_between_them(wire):
    rig = wire("mt3339", {"timing": "on"})
    rig.run_until(lambda: rig.box.timing.state == "locked")
    ok(rig, "rx send PMTK225,2,6000,12000,18000,12000")
    seen = set()
    for _ in range(120):
        rig.run(0.5)
        report = rig.report("status")
        assert report["receiver"]["ok"] and report["time"]["ok"], report
        seen |= {report["receiver"]["state"], report["time"]["state"]}
    assert {"no fix", "holdover"} <= seen
    rig.rx.antenna = False
    rig.run(40)
    report = rig.report("status")
    assert (report["receiver"]["ok"], report["time"]["ok"]) == (False, False)


def test_the_pin_ends_the_backup_mode(wire):
    rig = wire("mt3339")
    ok(rig, "rx do 225 4 --confirm")
    rig.run(20)
    assert (rig.rx.mode, status(rig)["state"]) == ("backup", "resting")
    ok(rig, "rx wake")
    assert rig.rx.navigating


@pytest.mark.parametrize("family", ["mt3339", "itrax"])
def test_what_erases_or_cuts_off_needs_confirming(wire, family):
    rig = wire(family)
    for body in [
        "184,1",
        "184",
        "0184,1",
        "253,1,0",
        "253,01,0",
        "120",
        "127",
        "180",
        "185,0",
        "186,1",
        "225,4",
        "225,9",
        "250,0,0,9600",
        "291,7",
    ]:
        assert "--confirm" in error(rig, "rx send PMTK" + body), body
    assert sent(rig) == []


def test_leaving_nmea_is_shown(wire):
    rig = wire("mt3339")
    ok(rig, "rx send PMTK253,1,0 --confirm")
    assert "left NMEA" in status(rig)["summary"]


def test_the_balloon_mode_is_set_again_after_a_power_cut(wire):
    rig = wire("mt3339", {"rx_motion": "airborne"})
    assert rig.rx.settings.motion == 3
    rig.rx.power_cycle()
    rig.run(5)
    assert rig.rx.settings.motion == 3


@pytest.mark.parametrize("fields", [2, 5])
def test_systems_in_both_lengths(wire, fields):
    rig = wire("mt3339", baud=57600, fields_in_353=fields)
    ok(rig, "rx systems GPS GLONASS")
    for names in ("GLONASS BeiDou", "GPS NavIC"):
        assert "this receiver cannot" in error(rig, "rx systems " + names)
    assert rig.rx.settings.systems == ("gps", "glonass")
    assert ("error" in rig.report("rx systems GPS Galileo")) == (fields == 2)


def test_a_chip_that_restarts_for_its_systems_is_not_set_up_for_ever(wire):
    rig = wire("mt3339", {"rx_systems": "GPS GLONASS", "rx_motion": "airborne"}, restarts_on_353=True)
    rig.run(30)
    resets = rig.rx.resets
    rig.run(60)
    assert (rig.rx.resets, status(rig)["state"], rig.box.receiver.motion) == (resets, "fix", "airborne")


def test_the_pulse(wire):
    rig = wire("mt3339", baud=57600)
    ok(rig, "rx pps roving length=50")
    assert (rig.rx.settings.pulse, rig.rx.settings.follows_pulse) == ((3, 50), 1)
    ok(rig, "rx rate 2")
    assert rig.rx.settings.follows_pulse == 0
    assert "cannot" in error(rig, "rx pps survey")
    ok(rig, "rx pps off")
    assert rig.rx.settings.pulse[0] == 0


def test_aiding_with_a_place(wire):
    rig = wire("mt3339")
    ok(rig, "rx aid -0.5 -121.022636 160")
    assert rig.rx.aiding[:6] == [-0.5, -121.022636, 160, 2026, 12, 21]
    assert "no such day" in error(rig, "rx do 741 1 2 3 2026 2 30 0 0 0")


@pytest.mark.parametrize("release", [None, "M-core_2.02,0001"])
def test_an_older_chip_cannot(wire, release):
    rig = wire("mtk", release=release)
    for line in ("motion airborne", "systems GPS", "pps roving", "sleep", "wake", "aid 60 25"):
        assert "this receiver cannot" in error(rig, "rx " + line), line


@pytest.mark.parametrize(
    ("knobs", "asked"),
    [
        ({}, True),
        ({"antenna_command": "CDCMD"}, True),
        ({"release": "AXN_2.51_3339,0002,QUECTEL-L70"}, False),
    ],
)
def test_only_a_module_that_knows_the_command_is_asked_for_its_antenna(wire, knobs, asked):
    assert wire("mt3339", **knobs).rx.settings.reports_antenna == asked


def test_a_datum_name_that_the_manual_gives_twice(wire):
    assert "two numbers" in error(wire("mtk"), "rx datum tokyo-m")
