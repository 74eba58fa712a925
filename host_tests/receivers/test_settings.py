"""The common words, and the same choices as settings."""

import builtins

import pytest

from gpsbox_tools.sim import Route
from host_tests.receivers.helpers import error, ok, record_fixes, restart_box, sent, status

ITRAX = {
    "baud": 19200,
    "rx_sentences": "GGA, RMC, PPS",
    "rx_datum": "KKJ",
    "rx_pps": "static",
    "rx_position": "-33.5, -70.25, 520",
    "rx_cable_delay": "50.25",
    "rx_pulse_length": 100,
    "rx_polarity": "falling",
    "rx_survey": 180,
}


def assert_configured(rx):
    names = ("NMEA", "DATUM", "PPSMODE", "CABLEDEL", "PULSELEN", "PULSEPOL", "SURVEYLEN")
    assert [rx.settings[name][-1] for name in names] == [19200, 300, 2, 5025, 100, 0, 180]
    assert rx.settings["NMEA"][0] == "A010"
    assert (rx.pps_position[:3], rx.navigating, rx.flash_writes) == ((-33.5, -70.25, 520), True, 0)


def test_an_itrax_is_configured_at_the_start_and_after_each_reset(wire):
    rig = wire("pcm3292", ITRAX)
    assert_configured(rig.rx)
    rig.rx.power_cycle()
    rig.run(20)
    assert_configured(rig.rx)
    assert status(rig, "rx setup") is None


def test_a_reset_that_keeps_the_baud_rate_is_noticed_by_the_lost_fix(wire):
    rig = wire("itrax", {"rx_pps": "roving"}, time_to_fix_s=3)
    rig.run(25)
    assert "$PFST,STOP,0" not in sent(rig)
    rig.rx.power_cycle()
    rig.run_until(lambda: rig.rx.settings["PPSMODE"][0] == 3, 12)


def test_a_mediatek_is_configured_again_when_it_restarts(wire):
    rig = wire("mtk", {"rx_rate": 5, "rx_sentences": "GGA RMC GSV:5", "rx_datum": "Tokyo Okinawa"})
    for _ in range(2):
        settings = rig.rx.settings
        assert (settings.fix_ms, settings.output_ms, settings.datum) == (200, 200, 212)
        assert (settings.rates[:6], rig.rx.baud, rig.rx.flash_writes) == ([0, 1, 0, 1, 0, 5], 14400, 0)
        rig.rx.power_cycle()
        rig.run(15)


def test_a_nemerix_is_written_to_only_when_it_differs(wire):
    rig = wire("nemerix", {"baud": 19200, "rx_sentences": "GGA RMC GSV:2", "rx_datum": 12})
    settings, writes = rig.rx.settings, rig.rx.flash_writes
    assert (set(settings.sequence), settings.periods["GSV"]) == ({"GGA", "RMC", "GSV"}, 2)
    assert (settings.datum, settings.baud) == (12, 19200)
    rig.rx.power_cycle()
    restart_box(rig)
    (rig.flash / "receiver.json").unlink()
    rig.power_on()
    rig.run(40)
    assert (rig.rx.flash_writes, rig.box.receiver.problems) == (writes, [])


def test_a_setting_that_a_nemerix_will_not_take_is_not_sent_at_every_tunnel(wire):
    rig = wire("nemerix", {"rx_datum": 12}, ready=False)
    send = rig.world.send
    tries = []
    rig.world.send = lambda data: tries.append(data) if b"106" in data else send(data)
    for antenna in (True, False) * 3:
        rig.rx.antenna = antenna
        rig.run(12)
    assert len(tries) == 3
    assert status(rig, "rx setup")["advice"].startswith("rx_datum: refused")
    assert (rig.box.receiver.datum, rig.rx.resets) == (None, 0)


def test_what_a_receiver_cannot_do_shows_in_status_and_the_rest_is_done(wire):
    rig = wire("mtk", {"rx_pps": "roving", "rx_sbas": "on"})
    assert status(rig, "rx setup")["advice"] == "rx_pps: this receiver cannot change its pulse"
    assert (rig.rx.settings.sbas, rig.rx.settings.dgps) == (1, 2)
    assert "1 Hz only" in ok(rig, "rx rate 2")["note"]
    assert ok(rig, "rx sbas off")["sbas"] is False
    assert "1 Hz only" in error(rig, "rx sbas on")


def test_a_word_becomes_a_setting_and_set_reaches_the_receiver(wire):
    rig = wire("mtk")
    ok(rig, "rx rate 2")
    ok(rig, "save")
    assert "rx_rate = 2" in (rig.flash / "gpsbox.ini").read_text()
    ok(rig, "set rx_rate 4s")
    assert ok(rig, "rx rate") == {"result": "done", "rate_hz": 0.25, "interval_ms": 4000}


@pytest.mark.parametrize("family", ["itrax", "cirocomm", "mtk", "nemerix"])
def test_the_same_words_work_on_every_receiver(wire, family):
    rig = wire(family)
    assert ok(rig, "rx info")["datum"] == "WGS84"
    ok(rig, "rx sentences rmc gga")
    ok(rig, "rx rate 0.5")
    assert ok(rig, "rx sentences")["sentences"] == ["GGA", "RMC"]
    assert ok(rig, "rx rate")["interval_ms"] == 2000
    for kind in ("hot", "warm", "cold", "factory --confirm"):
        before = len(rig.rx.commands)
        ok(rig, "rx restart " + kind)
        assert any(word in " ".join(sent(rig)[before:]) for word in ("START,", "PMTK10", "PNMRX111"))
    rig.run(20)
    fixes = record_fixes(rig)
    rig.run_until(lambda: fixes)
    rig.run(1)  # so that no fix falls on an end of the ten seconds
    fixes.clear()
    rig.run(10)
    assert [fix[0] for fix in fixes] == [True] * 5


def test_static_mode_takes_the_present_fix_unless_it_is_given_a_place(wire):
    rig = wire("pcm3292", route=Route.fixed(-0.5, 170.25, 120), antenna=False)
    assert "needs the antenna's place" in error(rig, "rx pps static")
    rig.rx.antenna = True
    rig.run(4)
    assert ok(rig, "rx pps static")["position"] == "-0.5000000,170.2500000,120"
    assert (rig.rx.pps_position[:3], rig.rx.settings["PPSMODE"]) == ((-0.5, 170.25, 120), (2,))


def test_the_pulse_needs_one_hertz_and_the_clock_the_same_edge(wire):
    rig = wire("itrax", {"timing": "on"})
    ok(rig, "rx rate 0.5")
    assert "rx rate 1" in error(rig, "rx pps survey") == error(rig, "rx do PPSMODE 1")
    ok(rig, "rx rate 1")
    assert "pps_edge falling" in ok(rig, "rx pps survey polarity=falling")["note"]
    assert status(rig, "pulse")["advice"] == "set pps_edge falling"
    assert "rx pps off" in error(rig, "rx rate 2")


@pytest.mark.parametrize(
    ("family", "text", "number", "name"),
    [
        ("itrax", "quo", 168, "QUO South Greenland"),
        ("itrax", "EUR-M", 70, "EUR-M Europe 1950, mean"),
        ("mtk", "hjorsey", 82, "Hjorsey 1955 Iceland"),
        ("nemerix", "12", 12, "number 12"),
    ],
)
def test_a_datum_is_chosen_by_name_and_never_taken_for_wgs84(wire, family, text, number, name):
    rig = wire(family, route=Route.fixed(60, 25))
    wgs84 = rig.box.decoder.fix.lat_e7
    seen, tell = set(), rig.box._tell

    def spy(hook, value, count=-1):
        if hook is rig.box._fixes and value.valid:
            seen.add((value.lat_e7 == wgs84, rig.box.receiver.datum))
        tell(hook, value, count)

    rig.box._tell = spy
    assert ok(rig, "rx datum " + text)["number"] == number
    rig.run(3)
    assert name in status(rig, "datum")["summary"]
    rig.box.close()
    rig.power_on()
    assert rig.box.receiver.datum == name
    tell, rig.box._tell = rig.box._tell, spy
    ok(rig, "rx datum WGS84")
    rig.run(3)
    assert {(False, name), (True, None)} <= seen and (False, None) not in seen


def test_a_datum_that_the_receiver_came_with_is_found_out(wire):
    rig = wire("mtk", ready=False)
    rig.rx.settings.datum = 2
    rig.run(1)
    assert rig.box.receiver.datum.startswith("Tokyo mean")
    assert "may be 1 Tokyo Japan, 2 " in error(rig, "rx datum tokyo")
    assert ok(rig, "rx datums tokyo")["datums"] == 6


def test_a_datum_change_without_an_answer_stays_on_the_safe_side(wire):
    rig = wire("mtk")
    rig.rx.drop_answers = 3
    error(rig, "rx do 330 1")
    assert rig.box.receiver.datum == "Tokyo Japan"


def test_a_plain_receiver_may_name_its_datum(wire):
    rig = wire("generic", {"checksums": "off"})
    for code, datum in ((b"W72", "local"), (b"W84", None)):
        line = b"\n$GPDTM,%s,,0.0,N,0.0,E,0.0,W84\n" % code
        rig.box.decoder.feed(line, len(line))
        assert rig.box.receiver.datum == datum


def power_cut(rig):
    rig.run_until(lambda: rig.box.decoder.fix.valid)
    rig.run(2)
    rig.rx.power_cycle()
    rig.rx.commands.clear()
    rig.power_on()
    rig.run(8)


@pytest.mark.parametrize("family", ["nemerix", "pcm3292"])
def test_the_last_position_is_given_to_a_receiver_without_a_battery(wire, family):
    rig = wire(family, route=Route.fixed(-45.5, 170.25, 120), cold_start_s=15)
    power_cut(rig)
    assert sum(text.endswith(",4530.0000,S,17015.0000,E,120") for text in sent(rig)) == 1
    assert rig.rx.aiding and rig.box.receiver.problems == []
    assert rig.box.decoder.fix.valid  # long before a cold start would have ended


def test_an_itrax_is_not_given_a_time_that_nobody_knows(wire):
    rig = wire("pcm3292", cold_start_s=15)
    rig.run_until(lambda: rig.box.decoder.fix.valid)
    rig.run(2)
    rig.rx.weeks_back = 500
    power_cut(rig)
    assert [text[:16] for text in sent(rig) if "INITAID" in text] == ["$PFST,INITAID,,,"]
    assert (rig.rx.navigating, rig.box.receiver.problems) == (True, [])


@pytest.mark.parametrize(("settings", "battery"), [({}, True), ({"rx_aid": "off"}, False)])
def test_a_receiver_that_has_kept_its_place_is_left_to_its_hot_start(wire, settings, battery):
    rig = wire("nemerix", settings, battery=battery, time_to_fix_s=12)
    power_cut(rig)
    assert set(sent(rig)) <= {"$PFST", "$PMTK605", "$PNMRX603", "$PAIR021", "$PCAS06,0"}


@pytest.mark.parametrize("family", ["pcm3292", "mtk", "nemerix"])
def test_the_time_is_given_too_when_the_box_knows_it(wire, family):
    rig = wire(family, cold_start_s=15)
    rig.run(28)
    rig.box.receiver.utc = lambda: (20808, 43_230_500)  # 2026-12-21 12:00:30.5, a Monday
    rig.rx.power_cycle()
    rig.run_until(lambda: rig.rx.aiding, 14)
    when = {
        "pcm3292": "INITAID,12003",
        "mtk": "335,2026,12,21,12,0,30",
        "nemerix": ",,129648,2450",
    }
    assert when[family] in " ".join(sent(rig))


def test_closing_without_the_ram_to_store_the_place_still_ends_the_requests(wire, monkeypatch):
    rig = wire("mtk")
    rig.run(10)
    request = rig.box.receiver.request("info")

    def starved(*args):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(builtins, "open", starved)
        rig.box.receiver.close()
    with pytest.raises(ValueError, match="was stopped"):
        request.result()


@pytest.mark.parametrize("module", ["requests", "stored", "upkeep", "detection", "dialect", "mtk", "budget"])
def test_a_start_without_the_ram_says_so_and_is_tried_again(wire, monkeypatch, module):
    real = builtins.__import__

    def starved(name, *args):
        if name == "gpsbox.receivers." + module:
            raise MemoryError
        return real(name, *args)

    monkeypatch.setattr(builtins, "__import__", starved)
    rig = wire("mtk", {"rx_rate": "2"})
    fixes = record_fixes(rig)
    rig.run(30)
    assert "not enough free RAM" in status(rig, "rx setup")["advice"]
    assert len(fixes) >= 29
    monkeypatch.undo()
    rig.run(140)
    assert (rig.rx.settings.fix_ms, status(rig, "rx setup")) == (500, None)
