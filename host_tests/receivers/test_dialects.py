"""What is special to MediaTek and Nemerix, and the variants that their manuals leave open."""

import copy

import pytest

from host_tests.receivers.helpers import error, ok, sent, status


@pytest.mark.parametrize("knobs", [{"chip": "MT3339", "fields_in_514": 22}, {"acks_everything": True}, {}])
def test_mediatek_variants(wire, knobs):
    rig = wire("mtk", **knobs)
    ok(rig, "rx do 397 0.7")
    assert rig.rx.settings.static_speed == 0.7
    ok(rig, "rx do 220 500")
    assert rig.rx.settings.fix_ms == rig.rx.settings.output_ms == 500
    assert ok(rig, "rx do 414")["gga"] == 1
    assert ok(rig, "rx do 251 57600")["baud"] == 57600
    assert ok(rig, "rx do 251 0")["baud"] == 9600
    assert ok(rig, "rx do 102")["result"] == "done"
    assert error(rig, "rx send PMTK999") == "refused: it does not support the command"


@pytest.mark.parametrize(
    "knobs",
    [{"report_parts": 4}, {"report_separator": ""}, {"version_reply": "PVERS,4.0"}, {"has_flash": False}],
)
def test_nemerix_variants(wire, knobs):
    rig = wire("nemerix", {"rx_sentences": "GGA RMC"}, **knobs)
    report = ok(rig, "rx do 603")
    assert (report["min_snr"], len(report["sequence"]), len(report["delays"])) == (25, 7, 7)
    assert "4.0" in ok(rig, "rx info")["firmware"]
    assert ok(rig, "rx do 106 0 12")["result"] == (
        "sent but unconfirmed" if "report_parts" in knobs else "done"
    )
    rig.rx.power_cycle()
    rig.run(35)
    assert rig.rx.settings.sequence == ("GGA", "RMC")
    assert rig.box.receiver.datum == (None if "has_flash" in knobs else "number 12")


def test_the_alternative_prefix(wire):
    rig = wire("nemerix", {"rx_prefix": "acme"}, prefix="ACME")
    assert ok(rig, "rx do 110 4 35")["result"] == "done"
    assert sent(rig) == ["$PACME110,4,35", "$PACME603"]


def test_all_five_parts_of_the_report(wire):
    rig = wire("nemerix")
    ok(rig, "rx do 110 zone -2:30 max_hdop 55 noise_floor 800")
    ok(rig, "rx do 106 0 500 -2000 1 2 8257224 8137000")
    report = ok(rig, "rx do 603")
    names = ("zone_hours", "max_hdop", "noise_floor", "datum", "dx", "major_axis")
    assert [report[name] for name in names] == [-2, 5.5, 800, 500, -2000, 8137000]
    assert "uart" in report and "more" not in report


@pytest.mark.parametrize("full_widths", [False, True])
def test_orbits_are_saved_and_loaded_back(wire, full_widths):
    rig = wire("nemerix", baud=57600, full_widths=full_widths)
    held = copy.deepcopy(rig.rx.orbits.held)
    count = ok(rig, "rx orbits save")["messages"]
    rig.rx.antenna = False
    ok(rig, "rx do 111 14")
    assert not rig.rx.orbits.held["300"]
    assert ok(rig, "rx orbits load") == {"result": "done", "messages": count, "confirmed": count}
    assert (rig.rx.orbits.held, rig.rx.navigating, rig.rx.flash_writes) == (held, True, 0)


@pytest.mark.parametrize(
    "line", [b"601", b"300,01,zz", b"30", b"\xff\xfe", b"302,1" + b",00" * 200, b"304,0*00$"]
)
def test_a_damaged_orbit_file_sends_nothing(wire, line):
    rig = wire("nemerix")
    (rig.card / "orbits.txt").write_bytes(b"304,0\r\n\r\n" + line + b"\n")
    assert "orbits.txt, line 3" in error(rig, "rx orbits load")
    assert sent(rig) == []


def test_an_empty_receiver_does_not_replace_saved_orbits(wire):
    rig = wire("nemerix", antenna=False)
    (rig.card / "orbits.txt").write_text("304,0\n")
    assert "no almanac" in error(rig, "rx orbits save")
    assert [path.read_text() for path in rig.card.glob("orbits*")] == ["304,0\n"]


def test_single_orbit_messages_go_both_ways(wire):
    rig = wire("nemerix", baud=57600)
    ok(rig, "rx do 302 01 1A 02 03 04 05 06 07 08")
    assert rig.rx.navigating
    assert "message 302, satellite 1, alpha_0 26, alpha_1 2," in rig.command("rx do 302")
    assert "subframe 3, cic" in rig.command("rx do 107 301 1")
    assert ok(rig, "rx do 300")["messages"] == 32


def test_a_sentence_without_a_number_is_not_taken_for_the_test_command(wire):
    rig = wire("mtk")
    rig.command("rx send PMTKLOG")
    assert sent(rig) == ["$PMTKLOG"]


def test_the_geoid_is_only_for_wgs84(wire):
    rig = wire("nemerix")
    assert "only for datum 216" in error(rig, "rx do 106 1 12")
    assert sent(rig) == []


def test_a_zone_with_the_other_sign_is_no_confirmation(wire):
    rig = wire("nemerix")
    ok(rig, "rx do 110 zone 2:0")
    rig.rx.drop_commands = 1
    ok(rig, "rx do 110 zone -2:0")
    assert ok(rig, "rx do 603")["zone_hours"] == -2


@pytest.mark.parametrize("line", ["sleep", "sleep 5", "send PNMRX112,1,10"])
@pytest.mark.parametrize("settings", [{}, {"rx_rate": "3s"}])
def test_a_napping_nemerix_is_healthy_and_not_searched_for(wire, line, settings):
    rig = wire("nemerix", settings)
    rig.run(30)
    ok(rig, "rx " + line)
    rig.rx.commands.clear()
    for _ in range(120):
        rig.run(1)
        assert status(rig)["ok"]
    assert (sent(rig), rig.rx.resets) == ([], 0)
