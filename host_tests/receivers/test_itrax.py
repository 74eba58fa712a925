import csv

import pytest

from gpsbox import tables
from gpsbox.dates import day_of
from host_tests.receivers.helpers import error, ok, record_fixes, sent, status

TODAY = day_of(2026, 12, 21)


def test_navigation_is_stopped_and_its_state_restored(wire):
    rig = wire("itrax")
    ok(rig, "rx do ALTAID 2 55")
    ok(rig, "rx do STORE")
    assert (rig.rx.navigating, rig.rx.settings["ALTAID"], rig.rx.stored["ALTAID"]) == (True, (2, 55), (2, 55))
    assert rig.rx.flash_writes == 1
    ok(rig, "rx do STOP 0")
    ok(rig, "rx do PPSMODE 3")
    rig.run(20)
    assert (rig.rx.navigating, status(rig)["state"]) == (False, "resting")


@pytest.mark.parametrize("error_reply", ["PFST,ERR", None])
def test_navigation_is_restored_after_a_failure_too(wire, error_reply):
    rig = wire("itrax", unsupported=("PPSMODE",), error_reply=error_reply)
    error(rig, "rx do PPSMODE 1")
    assert rig.rx.navigating


@pytest.mark.parametrize("end", ["cancel", "close"])
def test_navigation_is_restored_when_nobody_waits(wire, end):
    rig = wire("itrax")
    session = rig.box.shell.session()
    session.run("rx do PPSMODE 1")
    rig.run_until(lambda: not rig.rx.navigating)
    if end == "cancel":
        session.cancel()
        rig.run(3)
    else:
        rig.box.close()
    assert rig.rx.navigating


def test_sleep_ends_by_its_time_or_by_the_pin(wire):
    rig = wire("itrax")
    ok(rig, "rx sleep 20")
    rig.run(18)
    assert (rig.rx.mode, sent(rig)) == ("sleep", ["$PFST,PWRDOWN,0,0,20"])
    rig.run(6)
    assert status(rig)["state"] == "fix"
    ok(rig, "rx sleep")
    assert error(rig, "rx do SW") == "no answer to SW: it is asleep"
    ok(rig, "rx wake")
    assert rig.rx.navigating


@pytest.mark.parametrize(
    "knobs", [{"trailing_comma": True}, {"full_echo": True}, {"accepts_checksums": False}]
)
def test_other_firmwares_echoes(wire, knobs):
    rig = wire("itrax", {"rx_pps": "roving", "rx_sentences": "GGA"}, **knobs)
    assert ok(rig, "rx do SETLIMIT 13000")["altitude"] == 13000
    assert (ok(rig, "rx pps")["pps"], rig.box.receiver.problems) == ("roving", [])


def test_every_conf_parameter_by_name(wire):
    rig = wire("itrax", baud=57600)
    for choice in tables.rows("choices", "itrax CONF"):
        number, name = choice["id"], choice["name"]
        value = ok(rig, "rx do CONF " + name)["value"]
        assert value == float(rig.rx.settings["CONF," + number][0])
        assert ok(rig, f"rx do CONF {number} {value}")["value"] == value


def test_a_cirocomm_shows_its_antenna_and_takes_its_own_logstop(wire):
    rig = wire("cirocomm", {"rx_sentences": "GGA RMC VTG"}, antenna_state="S")
    assert ok(rig, "rx info")["antenna"] == "shorted"
    assert status(rig)["summary"].startswith("Cirocomm")
    assert "shorted" in status(rig)["advice"]
    ok(rig, "rx do LOGSTOP")
    ok(rig, "rx send $CIRO,LOGSTOP")
    assert sent(rig)[-2:] == ["$CIRO,LOGSTOP"] * 2


@pytest.mark.parametrize("family", ["cirocomm", "itrax"])
@pytest.mark.parametrize("mask", ["8000", "8003", "9000"])
@pytest.mark.parametrize("lost", [0, 2])
def test_rmc_alone_never_gives_a_wrong_hour(wire, family, mask, lost):
    """The receiver keeps its mask while the box restarts, and the box has forgotten all."""
    rig = wire(family)
    ok(rig, "rx do NMEA " + mask)
    (rig.flash / "receiver.json").unlink()
    rig.rx.drop_answers = lost
    rig.power_on()
    fixes = record_fixes(rig)
    rig.run(12)
    assert len(fixes) > 3
    assert {(day, ms // 3_600_000) for _, day, ms, _ in fixes if ms} == {(TODAY, 12)}


def test_nor_does_rmc_that_is_switched_on_later(wire):
    rig = wire("cirocomm")
    ok(rig, "rx do NMEA 2000")
    rig.power_on()
    fixes = record_fixes(rig)
    rig.run(8)
    ok(rig, "rx sentences RMC")
    rig.run(8)
    assert {ms // 3_600_000 for _, _, ms, _ in fixes} == {12}
    assert fixes[-1][1] == TODAY


def rows(report):
    with open(report["file"]) as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("family", "echo_last"), [("itrax", False), ("cirocomm", True)])
def test_a_log_is_downloaded_and_none_of_it_passes_for_live(wire, family, echo_last):
    rig = wire(family, {"not_before": "2026-12-21", "timing": "on"}, logget_echo_last=echo_last)
    log, mask = rig.rx.add_log(30), rig.rx.settings["NMEA"]
    assert "log 1, name Log1, items 30, level 5" in rig.command("rx logs")
    fixes = record_fixes(rig)
    track = rows(ok(rig, "rx logs 1"))
    rig.run(3)
    assert [float(row["lat"]) for row in track] == pytest.approx([i.place.lat for i in log.items], abs=2e-6)
    assert (track[0]["utc_date"], track[0]["utc_time"]) == ("2026-12-20", "11:57:30.000")
    assert {day for _, day, _, _ in fixes} == {TODAY}
    assert (rig.rx.settings["NMEA"], rig.rx.navigating, rig.rx.flash_writes) == (mask, True, 0)
    assert len(rows(ok(rig, "rx send PFST,LOGGET,1,5,3"))) == 3


@pytest.mark.parametrize(("level", "filled"), [(1, "lat lon"), (3, "utc_date utc_time lat lon alt")])
def test_what_a_log_did_not_store_is_empty_and_not_zero(wire, level, filled):
    rig = wire("itrax", baud=57600)
    rig.rx.add_log(70, level)
    track = rows(ok(rig, "rx logs 1"))
    assert len(track) == 70
    assert [name for name in list(track[0])[:10] if track[-1][name]] == filled.split()


def test_a_download_that_breaks_off_is_a_failure_and_keeps_its_points(wire):
    rig = wire("itrax")
    rig.rx.add_log(30)
    job = rig.box.receiver.request("logs", 1)
    rig.run(6)
    rig.rx.noise = 0.01
    rig.run(4)
    rig.rx.noise = 0
    rig.run_until(lambda: job.done)
    with pytest.raises(ValueError, match=r"only \d+ of 30 points came; they are in .*csv"):
        job.result()
    assert rig.rx.navigating and rig.box.feed.decoder is rig.box.decoder


@pytest.mark.parametrize("orderly", [False, True])
def test_a_box_that_restarts_during_a_download_does_not_take_the_rest_for_live(wire, orderly):
    rig = wire("itrax")
    rig.rx.add_log(50)
    rig.box.receiver.request("logs", 1)
    rig.run(6)
    if orderly:
        rig.box.close()
    rig.power_on()
    fixes = record_fixes(rig)
    rig.run(45)
    assert {day for _, day, _, _ in fixes} == {TODAY}
    assert fixes[-1][0]


def test_one_that_is_silent_on_errors_and_tells_only_what_the_manual_promises(wire):
    rig = wire("itrax", error_reply=None)
    write = rig.world.send
    rig.world.send = lambda data: (
        None if data in (b"$PFST,NMEA,,4800\r\n", b"$PFST,PPSMODE\r\n") else write(data)
    )
    assert ok(rig, "rx pps roving")["pps"] == "roving"
    assert rig.rx.settings["PPSMODE"] == (3,)
    ok(rig, "rx do NMEA A020")
    ok(rig, "rx sentences GGA RMC")  # watching its output does not show the FOM
    assert sent(rig)[-1] == "$PFST,NMEA,A000,4800"
    assert "it may have refused" in error(rig, "rx do LOGINFO 9")
    rig.rx.drop_commands = 99
    assert "check the wire" in error(rig, "rx pps")


def test_live_fixes_come_back_after_a_download_runs_out_of_ram(wire, monkeypatch):
    from gpsbox.receivers import itrax_logs

    def no_ram(link, mask):
        raise MemoryError
        yield

    rig = wire("itrax")
    rig.rx.add_log(5)
    monkeypatch.setattr(itrax_logs, "_come_back", no_ram)
    assert "not enough free RAM" in error(rig, "rx logs 1")
    rig.run(20)
    fixes = record_fixes(rig)
    rig.run(3)
    assert [valid for valid, *_ in fixes] == [True] * 3


@pytest.mark.parametrize("line", ["logs 1", "sentences GGA RMC", "do NMEA A000", "do NMEA", "rate 2"])
def test_the_speed_is_always_given(wire, line):
    rig = wire("itrax", {"baud": "57600"}, speed_defaults=True)
    rig.rx.add_log(5)
    ok(rig, "rx " + line)
    assert (rig.rx.baud, rig.box.feed.baud) == (57600, 57600)


@pytest.mark.parametrize("line", ["logs 1", "do LOGGET 1"])
@pytest.mark.parametrize("set_by_box", [False, True])
def test_a_mask_that_is_not_told_outlasts_a_download(wire, line, set_by_box):
    rig = wire("itrax", tells_mask=False)
    rig.rx.add_log(5)
    if set_by_box:
        ok(rig, "rx do NMEA A014")  # without a pulse, its output does not show the PPS
    else:
        rig.rx.settings["NMEA"] = ("A024", 4800)
    before = rig.rx.settings["NMEA"]
    ok(rig, "rx " + line)
    assert rig.rx.settings["NMEA"] == before


@pytest.mark.parametrize("level", [1, 2, 3])
def test_points_that_come_back_as_no_fix_are_kept(wire, level):
    rig = wire("itrax", replays_quality=False)
    log = rig.rx.add_log(20, level)
    track = rows(ok(rig, "rx logs 1"))
    assert [float(row["lat"]) for row in track] == pytest.approx([i.place.lat for i in log.items], abs=2e-6)


@pytest.mark.parametrize("line", ["do STORE", "restart hot", "aid 60 25", "logs 1", "pps roving", "sleep"])
def test_a_hidden_stop_says_that_it_ends_the_receivers_log(wire, line):
    rig = wire("itrax")
    assert "note" not in ok(rig, "rx do LOGMODE 1")
    rig.run(8)
    assert "ended the receiver's own log" in rig.command("rx " + line)


@pytest.mark.parametrize("line", ["do RESETDATA", "restart factory --confirm"])
@pytest.mark.parametrize("wired", [False, True])
def test_erased_data_needs_a_reset(wire, line, wired):
    rig = wire("itrax")
    if not wired:
        rig.box.receiver.pins["pin_reset"] = None
    assert ("was reset" if wired else "cut its power") in ok(rig, "rx " + line)["note"]
    assert (rig.rx.resets, rig.rx.navigating) == (wired, True)


def test_the_last_fix_is_saved_before_a_sleep_without_an_end(wire):
    rig = wire("itrax")
    ok(rig, "rx sleep")
    rig.rx.power_cycle()
    assert rig.rx.last_fix and rig.rx.flash_writes == 1
