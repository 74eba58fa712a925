"""The CASIC driver, through the shell, against the simulated receiver."""

import struct
from datetime import UTC, datetime, timedelta

import pytest

from gpsbox_tools.sim import Route
from host_tests.receivers.helpers import error, ok, sent, status

NAVX, TMODE = b"\x06\x07", b"\x06\x06"
each_firmware = pytest.mark.parametrize("firmware", [5, 6])


def sentences_on(rig):
    return {name: period for name, period in rig.rx.settings.rates.items() if period and name != "ANT"}


def changes(rig):
    """The frames that were no query."""
    return [(kind, payload) for kind, payload in rig.rx.frames if payload]


@pytest.mark.parametrize("knobs", [{}, {"binary_output": True}, {"names_hardware": False, "banner": False}])
def test_it_is_found_and_named_and_nothing_is_changed(wire, knobs):
    rig = wire("casic", **knobs)
    info = ok(rig, "rx info")
    assert (info["dialect"], info["firmware"]) == ("casic", "URANUS5,V5.3.0.0")
    assert info["hardware"].startswith("AT6558F")
    assert rig.rx.settings == rig.rx.saved and not rig.rx.flash_writes


@pytest.mark.parametrize("knobs", [{}, {"firmware": 6}, {"hears_binary": False}, {"binary_output": True}])
def test_rate_and_sentences(wire, knobs):
    rig = wire("casic", **knobs)
    ok(rig, "rx sentences GGA RMC GSV:5")
    assert ok(rig, "rx rate 10")["result"] == "done"
    assert (rig.rx.settings.fix_ms, sentences_on(rig)) == (100, {"GGA": 1, "RMC": 1, "GSV": 5})
    assert rig.rx.baud == rig.box.receiver.feed.baud > 9600
    assert ok(rig, "rx sentences")["sentences"] == ["GGA", "GSV:5", "RMC"]
    assert ok(rig, "rx rate")["rate_hz"] == 10 and not rig.rx.flash_writes


def test_a_rate_that_is_ignored_is_not_done(wire):
    rig = wire("casic", baud=115200, intervals_ms=(1000, 500, 200))
    assert "refused" in error(rig, "rx do 02 100")
    assert ok(rig, "rx do 02 200")["result"] == "done"


def test_a_full_line_can_be_asked_and_relieved(wire):
    rig = wire("casic", satellites=16)
    rig.run(110)
    assert rig.rx.dropped_sentences
    assert ok(rig, "rx motion car")["result"] == "done"
    assert ok(rig, "rx sentences GGA RMC")["result"] == "done"
    assert (rig.rx.settings.model, sentences_on(rig)) == (3, {"GGA": 1, "RMC": 1})


@each_firmware
def test_each_model_has_casics_own_number(wire, firmware):
    rig = wire("casic", firmware=firmware)
    for model, number in {
        "stationary": 1,
        "pedestrian": 2,
        "car": 3,
        "sea": 4,
        "airborne": 5,
        "portable": 0,
    }.items():
        assert ok(rig, f"rx motion {model}")["result"] == "done"
        assert (rig.rx.settings.model, ok(rig, "rx motion")["motion"]) == (number, model)


def test_a_model_that_cannot_be_read_back_is_unconfirmed(wire):
    rig = wire("casic", hears_binary=False)
    assert ok(rig, "rx motion airborne")["result"] == "sent but unconfirmed"
    assert rig.rx.settings.model == 5


@pytest.mark.parametrize("banner", [True, False])
def test_the_settings_come_back_after_a_brown_out_at_height(wire, banner):
    settings = {"rx_motion": "airborne", "rx_systems": "GPS GLONASS", "rx_rate": "2"}
    rig = wire("casic", settings, route=Route.fixed(50, 8, 20_000), banner=banner)
    rig.rx.power_cycle()
    rig.run(40)
    now = rig.rx.settings
    assert (now.model, now.systems, now.fix_ms, status(rig)["state"]) == (5, 5, 500, "fix")


def test_systems_that_it_lacks_change_nothing(wire):
    rig = wire("casic", fitted_systems=3)
    assert "it used GPS" in error(rig, "rx systems GPS GLONASS")
    assert ok(rig, "rx systems")["systems"] == ["GPS", "BeiDou"]
    assert ok(rig, "rx systems BeiDou")["result"] == "done" and rig.rx.settings.systems == 2


def test_v6_is_sent_none_of_v5s_own_messages(wire):
    rig = wire("casic", {"rx_motion": "sea", "rx_pps": "roving"}, firmware=6)
    assert ok(rig, "rx systems GPS")["result"] == "sent but unconfirmed"
    assert "cannot survey" in error(rig, "rx pps survey")
    assert not {kind for kind, _ in rig.rx.frames} & {NAVX, TMODE}
    assert (rig.rx.settings.model, rig.rx.settings.systems) == (4, 1)


@pytest.mark.parametrize(
    "words",
    [
        "rate 3",
        "rate 20",
        "rate 5s",
        "sentences GGA FOM",
        "systems GPS Galileo",
        "sbas on",
        "sleep 65536",
        "pps roving delay=50",
    ],
)
def test_what_it_cannot_do_changes_nothing(wire, words):
    rig = wire("casic")
    assert "cannot" in error(rig, "rx " + words)
    assert rig.rx.settings == rig.rx.saved and status(rig)["state"] == "fix"


@each_firmware
def test_the_pulse(wire, firmware):
    rig = wire("casic", firmware=firmware)
    assert ok(rig, "rx pps off")["pps"] == "off" and rig.rx.settings.pulse.mode == 0
    assert ok(rig, "rx pps roving length=250 polarity=falling")["pps"] == "roving"
    assert rig.rx.settings.pulse == (1_000_000, 250_000, 3, 1, 0, 5, 0.0)


def test_a_survey_is_not_started_twice(wire):
    rig = wire("casic")
    assert ok(rig, "rx pps survey survey=600")["pps"] == "survey"
    ok(rig, "rx detect")
    assert rig.rx.settings.time_mode.survey_s == 600 and [kind for kind, _ in changes(rig)] == [TMODE]


@pytest.mark.parametrize(
    ("place", "metres"), [("0,-90,100", (0, -6_378_237, 0)), ("45,0,0", (4_517_590.9, 0, 4_487_348.4))]
)
def test_a_static_place_is_given_from_the_earths_centre(wire, place, metres):
    rig = wire("casic")
    assert ok(rig, f"rx pps static position={place}")["pps"] == "static"
    assert rig.rx.settings.time_mode[1:4] == pytest.approx(metres, abs=0.1)
    assert ok(rig, "rx pps roving")["pps"] == "roving"


@pytest.mark.parametrize(("acknowledges", "outcome"), [(True, "done"), (False, "sent but unconfirmed")])
def test_aiding_gives_the_place_and_gps_time(wire, acknowledges, outcome):
    rig = wire("casic", acknowledges_aiding=acknowledges)
    asked = rig.rx.last_fix.utc
    assert ok(rig, "rx aid -45.5 170.25 30")["result"] == outcome
    *place, second, week, flags = rig.rx.aiding
    assert (place, flags) == ([-45.5, 170.25, 30], 0x23)
    given = datetime(1980, 1, 6, tzinfo=UTC) + timedelta(weeks=week, seconds=second - 18)
    assert abs(given - asked) <= timedelta(seconds=1)


@pytest.mark.parametrize("kind", ["hot", "warm", "cold", "factory --confirm"])
def test_a_restart_is_sent_once_and_the_settings_follow(wire, kind):
    rig = wire("casic", {"rx_motion": "car"}, restart_keeps_settings=False)
    assert ok(rig, f"rx restart {kind}")["result"] == "done"
    rig.run(15)
    assert (rig.rx.resets, rig.rx.settings.model) == (1, 3)


def test_the_reset_pin_ends_a_sleep(wire):
    rig = wire("casic")
    ok(rig, "rx sleep --confirm")
    ok(rig, "rx wake")
    rig.run(6)
    assert (rig.rx.resets, status(rig)["state"]) == (1, "fix")


def test_a_sleep_is_healthy_and_ends_by_itself(wire):
    rig = wire("casic", {"pin_reset": "none"})
    assert ok(rig, "rx sleep 40")["result"] == "done"
    rig.run(15)
    assert status(rig)["state"] == "resting"
    assert "wire pin_reset" in error(rig, "rx wake")
    rig.run(30)
    assert status(rig)["state"] == "fix"


def test_a_model_without_standby_is_not_thought_asleep(wire):
    rig = wire("casic", has_standby=False)
    assert "has not stopped" in error(rig, "rx sleep 40")
    assert status(rig)["state"] == "fix"


@pytest.mark.parametrize(
    ("words", "example"),
    [
        ("00 --confirm", "$PCAS00*01"),
        ("02 1000", "$PCAS02,1000*2E"),
        ("03 1 1 1 1 1 1 1 1 0 0 - - 1 1 - - - 1", "$PCAS03,1,1,1,1,1,1,1,1,0,0,,,1,1,,,,1*33"),
        ("05 1", "$PCAS05,1*19"),
        ("6 0", "$PCAS06,0*1B"),
        ("PCAS10 0", "$PCAS10,0*1C"),
        ("12 60", "$PCAS12,60*28"),
        ("15 2 ffffffff", "$PCAS15,2,FFFFFFFF*37"),
        ("20 --confirm", "$PCAS20*03"),
    ],
)
def test_commands_are_as_the_specification_prints_them(wire, words, example):
    rig = wire("casic", baud=115200)
    ok(rig, "rx do " + words)
    assert example in rig.rx.commands


def test_a_raw_command_goes_the_way_of_rx_do(wire):
    rig = wire("casic")
    assert ok(rig, "rx send PCAS01,5")["baud"] == rig.rx.baud == 115200
    assert ok(rig, "rx send $PCAS06,2")["value"] == "GB"


def test_nothing_dangerous_goes_without_confirm(wire):
    rig = wire("casic")
    words = ["do 00", "do 0", "do 20", "do pcas20", "do 10 3", "do 10 03", "restart factory", "sleep"]
    raw = [
        "PCAS00",
        "$PCAS20*03",
        "pcas20",
        "PCAS 20",
        "PCAS020",
        "PCAS20,1",
        "PCAS0",
        "PCAS10,3",
        "PCAS10, 3",
        "PCAS10,9",
    ]
    for line in words + ["send " + text for text in raw]:
        assert "--confirm" in error(rig, "rx " + line), line
    assert sent(rig) == []


@pytest.mark.parametrize(
    "frame",
    ["06 05 FFFF0100", "06 05 FFFF0000", "06 02 00000103", "06 02 00020100", "08 00 06 00 FF11C00880250000"],
)
def test_no_dangerous_frame_goes_without_confirm(wire, frame):
    rig = wire("casic")
    assert "--confirm" in error(rig, "rx send " + frame)
    assert sent(rig) == []
    ok(rig, "rx send 06 04 " + struct.pack("<I", 500).hex())
    assert rig.rx.settings.fix_ms == 500
