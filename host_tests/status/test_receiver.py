"""What `status` says of the receiver and its line."""

import pytest

from host_tests.receivers.helpers import ok
from host_tests.status.talker import Talker, gga, rmc, spoilt, zda


def status_after(rig, seconds):
    rig.run(seconds)
    return rig.report("status")


def states_during(rig, seconds):
    """Each (state, ok) that the receiver's entry shows, looked at every second."""
    entries = [status_after(rig, 1)["receiver"] for _ in range(seconds)]
    return {(entry["state"], entry["ok"]) for entry in entries}


def test_damage_is_given_as_a_share_and_clears(rig_with):
    def lines(second):
        return [rmc(second), spoilt(gga(second)) if second < 70 and second % 5 == 0 else gga(second)]

    rig = rig_with(Talker(lines))
    status = status_after(rig, 68)
    assert (status["ok"], status["receiver"]["damaged_percent"]) == (False, 10)
    assert status["damage"]["summary"].startswith("10% ")
    assert "ground" in status["damage"]["advice"]
    assert "damage" not in status_after(rig, 62)


@pytest.mark.parametrize(("interval_s", "bad"), [(1, {3}), (20, {40}), (1, {50, 55})])
def test_one_bad_line_or_under_2_percent_is_no_warning(rig_with, interval_s, bad):
    rig = rig_with(Talker(lambda s: [rmc(s), gga(s)] + [spoilt(gga(s))] * (s in bad), interval_s))
    status = status_after(rig, max(bad) + 3)
    assert status["receiver"]["dropped"]["bad_checksum"] == len(bad)
    assert "damage" not in status


def test_the_garbage_of_a_search_is_no_damage(rig_with):
    rig = rig_with("generic", baud=19200)
    rig.run_until(lambda: rig.box.receiver.ready)
    status = status_after(rig, 2)
    assert rig.box.decoder.damaged > 1
    assert (status["receiver"]["damaged_percent"], status["ok"]) == (0, True)


def test_lines_without_checksums_name_the_setting(rig_with):
    rig = rig_with(Talker(lambda s: [gga(s), f"${rmc(s)}\r\n".encode()]))
    assert "checksums = off" in status_after(rig, 8)["damage"]["advice"]


@pytest.mark.parametrize(
    ("sentences", "state", "advice"),
    [
        ("GGA", "no date", "RMC or ZDA"),
        ("GLL GSA", "no date", "RMC or ZDA"),
        ("ZDA", "no position", "RMC or GGA"),
        ("GSV", "no position", "RMC or GGA"),
        ("GSA VTG", "no position", "RMC or GGA"),
    ],
)
def test_a_missing_sentence_is_named(rig_with, sentences, state, advice):
    rig = rig_with("generic", sentences=sentences.split())
    entry = status_after(rig, 6)["receiver"]
    assert (entry["state"], entry["ok"]) == (state, False)
    assert advice in entry["advice"]
    rig.rx.sentences = ("GGA", "ZDA")
    assert status_after(rig, 4)["receiver"]["ok"]


def test_a_power_on_date_is_no_date_and_no_sentence_is_missing(rig_with):
    rig = rig_with(Talker(lambda s: [gga(s), rmc(s, date="070180" if s < 8 else "211226")]))
    entry = status_after(rig, 6)["receiver"]
    assert (entry["state"], entry["ok"]) == ("no date", False)
    assert "1980" in entry["advice"] and "RMC" not in entry["advice"]
    assert status_after(rig, 4)["receiver"]["state"] == "fix"


@pytest.mark.parametrize(("mode", "quality"), [("A", 1), ("M", 7)])
def test_exactly_0_0_is_no_fix(rig_with, mode, quality):
    zero = "0000.0000,N,00000.0000,E"
    rig = rig_with(Talker(lambda s: [rmc(s, zero, mode=mode), gga(s, zero, quality)]))
    entry = status_after(rig, 6)["receiver"]
    assert (entry["state"], entry["ok"]) == ("no fix", False)


@pytest.mark.parametrize("rest", [zda, lambda second: "GPTXT,01,01,02,ANTSTATUS=OK"])
def test_a_fix_that_stops_coming_is_no_fix(rig_with, rest):
    rig = rig_with(Talker(lambda s: [rmc(s)] * (s < 10) + [rest(s)]))
    assert status_after(rig, 9)["receiver"]["state"] == "fix"
    entry = status_after(rig, 7)["receiver"]
    assert (entry["state"], entry["ok"]) == ("no position", False)


@pytest.mark.parametrize("timing", ["on", "off"])
def test_a_surveyed_place_is_good_for_timing_only(rig_with, timing):
    rig = rig_with(Talker(lambda s: [rmc(s, mode="M"), gga(s, quality=7)]), {"timing": timing})
    entry = status_after(rig, 6)["receiver"]
    assert (entry["state"], entry["ok"]) == ("surveyed", timing == "on")


@pytest.mark.parametrize(("family", "seconds"), [("nemerix", ""), ("itrax", "20")])
def test_a_sleep_that_was_asked_for_is_healthy(rig_with, family, seconds):
    rig = rig_with(family)
    rig.run(10)
    ok(rig, "rx sleep " + seconds)
    rig.rx.commands.clear()
    assert {well for _, well in states_during(rig, 18 if seconds else 40)} == {True}
    assert rig.rx.commands == []


@pytest.mark.parametrize("interval_s", [6, 17, 60])
def test_a_slow_receiver_is_left_alone_until_it_dies(rig_with, interval_s):
    epochs = []
    rig = rig_with("generic", interval_s=interval_s, on_epoch=epochs.append)
    rig.run_until(lambda: epochs, 61)
    rig.run(5)
    rig.rx.commands.clear()
    assert states_during(rig, 2 * interval_s) == {("fix", True)}
    assert (rig.rx.commands, rig.rx.resets, rig.box.receiver.dialect) == ([], 0, "nmea")
    rig.run_until(lambda: rig.box.health.still_s == 2, 61)
    assert rig.report("status")["log"]["points"] == len(epochs)
    rig.rx.silent = True
    assert status_after(rig, interval_s + 4)["receiver"]["state"] == "no bytes"


@pytest.mark.parametrize(
    ("family", "command"), [("itrax", "do FIXRATE 30"), ("mtk", "do 220 10000"), ("nemerix", "rate 9s")]
)
def test_a_slow_pace_that_was_asked_for_is_healthy_at_once(rig_with, family, command):
    rig = rig_with(family)
    rig.run(10)
    ok(rig, "rx " + command)
    rig.rx.commands.clear()
    assert (states_during(rig, 40), rig.rx.commands) == ({("fix", True)}, [])


def test_an_outage_is_not_taken_for_a_slow_pace(rig_with):
    rig = rig_with(Talker(lambda s: [rmc(s)] * (s < 10 or 40 <= s < 44)))
    assert status_after(rig, 50)["receiver"]["state"] == "no bytes"


@pytest.mark.parametrize(("interval_s", "baud"), [(6, 4800), (10, 115200), (30, 38400), (7, 1200)])
def test_a_slow_plain_receiver_is_found_at_any_rate(rig_with, interval_s, baud):
    rig = rig_with("generic", interval_s=interval_s, baud=baud)
    rig.run_until(lambda: rig.box.receiver.found, 15 * interval_s + 60)
    assert (rig.box.feed.baud, rig.rx.resets) == (baud, 0)


def test_an_unknown_receiver_that_stays_silent_is_reset_once(rig_with):
    rig = rig_with("nemerix", silent=True)
    rig.run(60)
    assert rig.rx.resets == 0
    rig.run(60)
    assert rig.rx.resets == 1


def test_a_saturated_line_is_reported_without_the_clock(rig_with):
    rig = rig_with("generic", rate_hz=5)
    status = status_after(rig, 12)
    assert "saturated" in status["line"]["summary"]
    assert status["receiver"]["load_percent"] in (99, 100)
    rig.rx.rate_hz = 1
    assert "line" not in status_after(rig, 12)


@pytest.mark.parametrize(
    "knobs", [{"baud": 115200, "rate_hz": 10, "constellations": 4}, {"baud": 1200, "interval_s": 10}]
)
def test_a_line_that_is_only_busy_is_not_saturated(rig_with, knobs):
    rig = rig_with("generic", {"baud": knobs["baud"]}, **knobs)
    assert not any("line" in status_after(rig, 4) for _ in range(4))


@pytest.mark.parametrize("baud", [230400, 460800, 921600, 14400])
def test_a_fast_rate_is_found_and_remembered(rig_with, baud):
    rig = rig_with("generic", baud=baud)
    rig.run_until(lambda: rig.box.receiver.ready, 30)
    entry = status_after(rig, 1)["receiver"]
    assert (entry["state"], entry["baud"]) == ("fix", baud)
    rig.power_on()
    assert rig.run_until(lambda: rig.box.receiver.found) < 4


@pytest.mark.parametrize(("fastest", "reached"), [(921600, 460800), (115200, 9600)])
def test_a_mediatek_is_set_to_a_fast_rate_or_falls_back(rig_with, fastest, reached):
    rig = rig_with("mtk", fastest_baud=fastest)
    rig.run(4)
    assert ("error" in rig.report("rx baud 460800")) == (reached == 9600)
    entry = status_after(rig, 3)["receiver"]
    assert (entry["baud"], rig.rx.baud, entry["ok"], entry["damaged_percent"]) == (reached, reached, True, 0)


@pytest.mark.parametrize(
    ("statement", "setting", "datum"),
    [
        ("P90,,0000.000025,S,00000.000001,E,0.971,W84", "auto", "WGS84"),
        ("999,,0.08,N,0.07,E,-47.7,W84", "auto", "local"),
        ("999,,0.08,N,0.07,E,-47.7,W84", "wgs 84", "WGS84"),
        ("W84,,0,N,0,E,0,W84", "Tokyo", "Tokyo"),
        (None, "ED50", "ED50"),
    ],
)
def test_the_datum_is_the_settings_or_else_the_receivers(rig_with, statement, setting, datum):
    dtm = [f"GNDTM,{statement}"] if statement else []
    rig = rig_with(Talker(lambda s: [*dtm, rmc(s), gga(s)]), {"datum": setting})
    status = status_after(rig, 6)
    assert (status["receiver"]["datum"], "datum" in status) == (datum, datum != "WGS84")
    rig.box.close()
    (track,) = rig.card.rglob("*.csv")
    assert (datum in track.read_text()) == (datum != "WGS84")
    assert any("<trkpt" in gpx.read_text() for gpx in rig.card.rglob("*.gpx")) == (datum == "WGS84")
