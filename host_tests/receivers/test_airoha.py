"""The Airoha driver against the simulator, with pynmeagps as the outside reader of what it sends."""

import re

import pytest
from pynmeagps import POLL, SET, NMEAReader
from pynmeagps.nmeatypes_poll_prop import NMEA_PAYLOADS_POLL_PROP as QUERIES
from pynmeagps.nmeatypes_set_prop import NMEA_PAYLOADS_SET_PROP as SETTERS

from gpsbox.receivers import arguments
from gpsbox_tools.sim import Route
from host_tests.needs import ROOT
from host_tests.receivers.helpers import error, ok, record_fixes, restart_box, sent, status

# pynmeagps checks only the framing and the checksum of these.
UNKNOWN_TO_PYNMEAGPS = {"021", "472", "514", "590", "600", "861", "862", "900", "906"}


@pytest.fixture
def airoha(wire):
    """Few satellites, so that the tests are quick."""
    return lambda settings=None, **knobs: wire(
        "airoha", {"baud": "115200"} | (settings or {}), **{"satellites": 3} | knobs
    )


def parsed(line):
    """The command's name and its values, as pynmeagps reads them."""
    name = line[2:].partition("*")[0].partition(",")[0]
    layout = QUERIES.get(name, SETTERS.get(name))
    message = NMEAReader.parse(line, msgmode=POLL if name in QUERIES else SET, validate=1)
    assert layout is not None or name[3:] in UNKNOWN_TO_PYNMEAGPS, line
    return name[3:], {key: getattr(message, key) for key in layout or ()}


def rate_hz(rig):
    fixes = record_fixes(rig)
    rig.run(3)
    return round(len(fixes) / 3)


def test_it_is_found_and_named_without_a_change(wire):
    rig = wire("airoha")
    info = ok(rig, "rx info")
    assert (info["dialect"], info["baud"], info["datum"]) == ("airoha", 115200, "WGS84")
    assert info["release"].startswith("AG3352Q_V3")
    assert ok(rig, "rx do VERNO")["version"] == "LC76GABNR12A05S"
    assert (rig.rx.flash_writes, rig.rx.gnss_starts, status(rig)["state"]) == (0, 1, "fix")


def test_pynmeagps_reads_every_common_word_as_it_was_meant(airoha):
    rig = airoha()
    systems = dict.fromkeys(SETTERS["AIR066"], 0) | {"gpsEnabled": 1, "galileoEnabled": 1, "qzssEnabled": 1}
    for line, name, values in [
        ("info", "021", {}),
        ("sentences GGA RMC GSV:5", "062", {"type": 3, "rate": 5}),
        ("rate 5", "050", {"time": 200}),
        ("motion airborne", "080", {"navMode": 3}),
        ("systems GPS Galileo QZSS", "066", systems),
        ("sbas off", "410", {"enabled": 0}),
        ("sbas on", "400", {"mode": 2}),
        ("pps roving length=200", "752", {"ppsType": 2}),
        ("aid -46.5 7.8 900", "600", {}),
        ("sleep", "382", {"enabled": 1}),
        ("wake", "002", {}),
        ("restart hot", "004", {}),
        ("restart warm", "005", {}),
        ("restart cold", "006", {}),
        ("baud 230400 --confirm", "864", {"portType": 0, "portIndex": 0, "baudrate": 230400}),
        ("restart factory --confirm", "007", {}),
        ("sleep 10", "650", {"second": 10}),
    ]:
        rig.rx.commands.clear()
        ok(rig, "rx " + line)
        own = [command for command in rig.rx.commands if command.startswith("$PAIR")]
        assert (name, values) in list(map(parsed, own)), line
        for command in own:
            name, *fields = command[5:-3].split(",")
            assert arguments.check("airoha", name, fields)[1] == fields


def test_the_table_has_the_arguments_that_pynmeagps_expects():
    for row in arguments.commands("airoha"):
        name, count = row["name"], len(row["arguments"].split())
        if name.isdigit() and name not in UNKNOWN_TO_PYNMEAGPS:
            lacks_the_length = name == "752"
            assert count - lacks_the_length == len((SETTERS | QUERIES)["AIR" + name]), name


def test_the_page_has_every_command():
    page = (ROOT / "docs/receivers-airoha.md").read_text()
    assert [row for row in arguments.commands("airoha") if not re.search(f"`{row['name']}[ `]", page)] == []


def test_the_balloon_mode_is_set_again_after_a_brown_out(airoha):
    rig = airoha({"rx_motion": "airborne"}, route=Route.fixed(46, 7, 20_000))
    rig.rx.power_cycle()
    fixes = record_fixes(rig)
    rig.run(6)
    assert [fix[0] for fix in fixes[-3:]] == [True] * 3
    assert (ok(rig, "rx motion")["motion"], rig.rx.flash_writes) == ("airborne", 0)


@pytest.mark.parametrize("balloon_mode", ["refused", "ignored"])
def test_a_board_without_the_balloon_mode_is_not_trusted(airoha, balloon_mode):
    rig = airoha(balloon_mode=balloon_mode)
    assert error(rig, "rx motion airborne").startswith("refused")
    assert ok(rig, "rx motion")["motion"] == "portable"


def test_each_model_reads_back(airoha):
    rig = airoha()
    for model, number in [("stationary", 4), ("car", 0), ("pedestrian", 1), ("sea", 0), ("portable", 0)]:
        assert (ok(rig, "rx motion " + model)["motion"], rig.rx.settings.motion) == (model, number)


@pytest.mark.parametrize("ends_working", [True, False])
def test_a_rate_and_systems_that_restart_it_are_sent_once(airoha, ends_working):
    settings = {"rx_rate": "5", "rx_systems": "GPS QZSS", "rx_sentences": "GGA RMC"}
    rig = airoha(settings, ends_working=ends_working)
    rig.run(30)
    assert (rig.rx.gnss_starts, rig.rx.flash_writes, rate_hz(rig)) == (3, 0, 5)
    assert ok(rig, "rx systems")["systems"] == ["GPS", "QZSS"] and not status(rig, "rx setup")


@pytest.mark.parametrize(("settings", "most_starts"), [({}, 2), ({"rx_rate": "1"}, 8)])
def test_a_rate_in_rx_send_does_not_restart_it_for_ever(airoha, settings, most_starts):
    rig = airoha({"rx_send": "PAIR050,500"} | settings)
    rig.run(120)
    assert 1 < rig.rx.gnss_starts <= most_starts


def test_the_pages_way_to_10_hz_works_under_a_full_sky(airoha):
    rig = airoha(satellites=12)
    assert "rx sentences" in error(rig, "rx rate 10")
    assert [ok(rig, "rx " + line)["result"] for line in ("sentences GGA RMC GSV:5", "rate 10")] == [
        "done"
    ] * 2
    rig.run(3)
    assert rate_hz(rig) == 10


def test_a_board_that_forgets_in_each_restart_is_left_in_the_balloon_mode(airoha):
    settings = {"rx_systems": "BeiDou", "rx_motion": "airborne"}
    rig = airoha(settings, board="LC29HAA", restart_keeps_settings=False)
    rig.run(60)
    assert (rig.rx.gnss_starts, rig.rx.settings.motion) == (3, 3)
    assert "does not keep it" in str(status(rig, "rx setup"))


def test_a_rate_that_needs_a_save_is_refused_with_steps_that_work(airoha):
    rig = airoha(board="LC29HAA")
    advice = error(rig, "rx rate 2")
    assert (ok(rig, "rx rate")["rate_hz"], rig.rx.flash_writes) == (1, 0)
    for line in re.findall(r"rx [^,]+", advice):
        ok(rig, line)
    rig.rx.power_cycle()
    rig.run(5)
    assert (ok(rig, "rx rate 2")["result"], rate_hz(rig), rig.rx.flash_writes) == ("done", 2, 1)


def test_that_rate_as_a_setting_shows_in_status_and_is_not_tried_again(airoha):
    rig = airoha({"rx_rate": "2"}, board="LC29HAA")
    rig.run(60)
    assert "flash" in str(status(rig, "rx setup"))
    assert not [line for line in sent(rig) if line.startswith("$PAIR050")] and not rig.rx.flash_writes


def test_what_an_lc29h_da_lacks_is_said(airoha):
    rig = airoha(board="LC29HDA")
    assert error(rig, "rx rate 2").startswith("refused")
    assert error(rig, "rx sentences GGA ZDA").startswith("refused")
    assert ok(rig, "rx sentences")["sentences"] == ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG"]
    assert "QZSS" in error(rig, "rx systems GPS")
    answer = ok(rig, "rx systems GPS BeiDou QZSS")
    assert answer["result"] == "sent but unconfirmed" and "513" in answer["note"]


def test_a_baud_rate_is_stored_only_with_confirm_and_followed_at_the_power_up(airoha):
    rig = airoha()
    assert "rx baud 38400 --confirm" in error(rig, "rx baud 38400") and not rig.rx.flash_writes
    answer = ok(rig, "rx baud 38400 --confirm")
    assert answer["baud"] == 115200 and "next power-up, and then uses 38400" in answer["note"]
    ok(rig, "rx detect")
    rig.rx.power_cycle()
    rig.run(20)
    assert (ok(rig, "rx baud")["baud"], status(rig)["state"], rig.rx.flash_writes) == (38400, "fix", 1)


def test_a_stored_baud_rate_can_be_taken_back(airoha):
    rig = airoha()
    ok(rig, "rx do 864 0 0 38400 --confirm")
    assert "note" not in ok(rig, "rx baud 115200 --confirm") and rig.rx.stored_baud == 115200


def test_no_setting_and_no_want_of_room_stores_a_baud_rate(airoha):
    rig = airoha({"baud": "230400"}, baud=9600, satellites=1)
    assert "--confirm" in str(status(rig, "rx setup"))
    assert "9600 baud carries" in error(rig, "rx rate 10")
    assert "9600 baud carries" in error(rig, "rx do 050 100")
    ok(rig, "rx restart factory --confirm")
    assert rig.rx.stored_baud == 9600 and not [line for line in sent(rig) if line.startswith("$PAIR864")]


def test_a_pinned_line_is_not_given_a_rate_that_would_lose_it(airoha):
    rig = airoha({"baud_search": "off"})
    assert "baud_search" in error(rig, "rx baud 38400 --confirm") and not rig.rx.flash_writes


@pytest.mark.parametrize("family", ["airoha", "generic"])
def test_what_writes_erases_or_cuts_off_needs_confirm_in_any_spelling(wire, family):
    rig = wire(family, baud=9600, satellites=1)
    bodies = (
        "PAIR513 pair513 $PAIR513*3D PAIR0513 PAIR,513 PAIR513,1 PAIR007 PAIR7 PAIR514 PAIR511 PAIR512"
        " PAIR003 PAIR382,0 PAIR650,0 PAIR650,00 PAIR650 PAIR100,0,0 PAIR086,1 PAIR864,0,0,9600"
        " PAIR864,0,1,4800 PAIR866,0,0,2 PQTMSAVEPAR pqtmrestorepar PQTMBKP PQTMCFGUART,W,9600"
        " PQTMCFGPROT,W,1,1,0,0 PAIR472"
    )
    for body in bodies.split():
        assert "--confirm" in error(rig, "rx send " + body), body
    assert not [line for line in sent(rig) if line.startswith(("$PAIR", "$PQTM")) and line != "$PAIR021"]


def test_raw_commands_show_their_answers(airoha):
    rig = airoha()
    assert ok(rig, "rx send PAIR433")["replies"] == ["PAIR001,433,0", "PAIR433,-1"]
    assert ok(rig, "rx send PAIR073")["elevation"] == 5
    assert "does not support" in error(rig, "rx send PAIR999")
    assert ok(rig, "rx send PQTMSAVEPAR --confirm")["result"] == "done" and rig.rx.flash_writes == 1


def test_a_busy_receiver_is_asked_again_but_not_for_ever(airoha):
    rig = airoha()
    rig.rx.busy_answers = 2
    assert ok(rig, "rx do 051")["interval"] == 1000
    rig.rx.busy_answers = 9
    assert "busy" in error(rig, "rx do 051")


def test_a_sleep_is_healthy_and_ends_with_wake_or_the_next_start(airoha):
    rig = airoha()
    for end in (lambda: ok(rig, "rx wake"), lambda: restart_box(rig)):
        ok(rig, "rx sleep")
        rig.run(20)
        assert (status(rig)["state"], rig.rx.navigating) == ("resting", False)
        end()
        rig.run(5)
        assert status(rig)["state"] == "fix"


def test_the_wake_pin_cuts_a_timed_sleep_short(airoha):
    rig = airoha()
    ok(rig, "rx sleep 600")
    ok(rig, "rx wake")
    rig.run(5)
    assert status(rig)["state"] == "fix"


def test_a_timed_sleep_ends_with_the_settings_back(airoha):
    rig = airoha({"rx_motion": "airborne", "pin_wake": "none"})
    assert "10 seconds" in error(rig, "rx sleep 5")
    ok(rig, "rx sleep 12")
    assert "pin_wake" in error(rig, "rx wake")
    rig.run(20)
    assert (status(rig)["state"], rig.rx.settings.motion) == ("fix", 3)


def test_the_pulse_sbas_and_aiding_reach_the_receiver(airoha):
    rig = airoha()
    ok(rig, "rx pps roving length=250")
    assert (rig.rx.settings.pulse_mode, rig.rx.settings.pulse_ms) == (2, 250)
    assert ok(rig, "rx pps off")["pps"] == "off" and rig.rx.settings.pulse_mode == 0
    assert "cannot" in error(rig, "rx pps survey") and "cannot" in error(rig, "rx pps roving delay=20")
    assert [ok(rig, "rx sbas " + word)["sbas"] for word in ("off", "on")] == [False, True]
    ok(rig, "rx aid -0.5 -170.25 30")
    assert rig.rx.aiding[:3] == [-0.5, -170.25, 30]
