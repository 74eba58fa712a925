from datetime import UTC, datetime

import pytest

from gpsbox_tools.sim import Route
from host_tests.sim.host import SECOND, Host, examples, only, signed


def stopped(family="itrax", **knobs):
    host = Host(family, **knobs)
    host.send("$PFST,STOP,0")
    return host


def test_every_example_command_is_acknowledged(shared):
    commands = [s for s in examples(shared, "itrax02").values() if s.startswith("$PFST") and "*" not in s]
    assert len(commands) > 50
    for command in commands:
        host = stopped(warm_up=0)
        for _ in range(4):
            host.rx.add_log(1)
        name = ([*command.split(","), "OK"])[1]
        assert only("PFST", host.ask(command))[0][1] == name, command


@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("$PFST", 243),
        ("$PFST,PWRDOWN,,,10", 150),
        ("$PFST,ODO,46", 415),
        ("$PFST,HW", 453),
        ("$PFST,LOGFREE", 1115),
    ],
)
def test_replies_match_the_manual(shared, command, line):
    host = stopped()
    host.send("$PFST,LOGSETTING,1,5,15")
    assert host.ask(command) == [examples(shared, "itrax02")[line]]


@pytest.mark.parametrize(
    "command",
    [
        "STORE",
        "RESTORE",
        "RESETDATA",
        "PPSMODE,1",
        "ITALK,9600",
        "INITAID,131500.78,100102",
        "LOGCLEAR",
        "LOGGET,1",
        "LOGMODE,3",
    ],
)
def test_stop_first(command):
    host = Host("itrax")
    host.rx.add_log(1)
    assert "ERR" in host.ask(f"$PFST,{command}")[0]
    host.send("$PFST,STOP")
    assert host.ask(f"$PFST,{command}") == [signed(f"PFST,{command}")]


def test_unknown_behaviours_are_knobs():
    assert Host("itrax", error_reply=None).ask("$PFST,PULSELEN,9") == []
    assert Host("itrax", trailing_comma=True, full_echo=True).ask("$PFST,STOP") == [signed("PFST,STOP,1,")]


@pytest.mark.parametrize(
    ("family", "store", "kept"),
    [("itrax", True, 600), ("itrax", False, 800), ("cirocomm", True, 800), ("pcm3292", True, 800)],
)
def test_only_stored_settings_in_flash_survive(family, store, kept):
    host = stopped(family)
    host.send("$PFST,PULSELEN,600")
    if store:
        host.send("$PFST,STORE")
    host.rx.power_cycle()
    assert host.ask("$PFST,PULSELEN") == [signed(f"PFST,PULSELEN,{kept}")]
    assert host.rx.flash_writes == (kept == 600)


def test_the_echo_of_a_baud_change_is_at_the_old_rate():
    host = stopped()
    assert host.ask("$PFST,NMEA,,19200") == [signed("PFST,NMEA,A003,19200")]
    assert not host.ask("$PFST")
    host.baud = 19200
    assert host.ask("\r\n$PFST") == ["$PFST,OK*39"]


def test_first_epoch_after_start_is_the_last_fix_flagged_invalid():
    host = Host("itrax")
    last = only("GPRMC", host.first + host.send("$PFST,STOP", 5))[-1]
    first, *_, latest = only("GPRMC", host.send("$PFST,START", 4))
    assert (last[2], first[2], latest[2]) == ("A", "V", "A")
    assert first[1] == last[1] and first[3:7] == last[3:7]


def test_one_fix_has_three_times():
    lines = Host("itrax").send("$PFST,NMEA,A005", 4)
    # ZDA is sent 60 ms after the fix, and behind 184 bytes of GSV at 4800 baud.
    assert [only(kind, lines)[-1][1][6:] for kind in ("GPGGA", "GPRMC", "GPZDA")] == [".34", ".348", ".79"]


def test_pps_sentence_names_the_next_pulse_in_gps_time():
    host = stopped(start=datetime(2026, 12, 20, tzinfo=UTC), sawtooth=True)
    assert not host.rx.pulses()
    for command in ("PPSMODE,3", "NMEA,0010", "CABLEDEL,5000", "START"):
        host.send(f"$PFST,{command}")
    host.listen(0.2)
    host.rx.pulses()
    [[_, _, week, second, _, offset]] = only("PFST,PPS", host.listen(0.7))
    host.listen(0.2)
    [pulse] = host.rx.pulses()
    assert (week, second) == ("2450", str(14 + 18))
    assert pulse - round(int(offset) / 100) == 14 * SECOND - 50


@pytest.mark.parametrize(("drift", "count"), [(None, 0), (100, 5)])
def test_pulses_without_satellites(drift, count):
    host = stopped(free_running_ppb=drift)
    host.send("$PFST,PPSMODE,1")
    host.send("$PFST,START", 4)
    assert host.rx.pulses()
    host.rx.antenna = False
    host.listen(5)
    assert len(host.rx.pulses()) == count


def test_pps_needs_fixrate_1_and_static_mode_prints_its_position():
    host = stopped("cirocomm")
    host.send("$PFST,FIXRATE,2")
    assert "ERR" in host.ask("$PFST,PPSMODE,2")[0]
    for command in ("FIXRATE,1", "PPSMODE,2", "START"):
        host.send(f"$PFST,{command}", 3)
    assert not host.rx.pulses()
    lines = host.send("$PFST,PPSPOS,6015.2180,N,02208.1813,E,42", 3)
    assert only("GPGGA", lines)[-1][2:6] == ["6015.2180", "N", "02208.1813", "E"] and host.rx.pulses()


def test_sleep_ends_by_timer_or_pin():
    host = Host("itrax")
    host.send("$PFST,PWRDOWN,0,0,10")
    assert not host.send("$PFST", 7) and only("GPGGA", host.listen(4))
    host.send("$PFST,PWRDOWN")
    assert not host.raw(1000)
    host.rx.set_pin("wake", 1)
    assert only("GPGGA", host.listen(3))


def test_italk_and_debug_replace_nmea():
    host = Host("itrax")
    host.send("$PFST,DEBUG,1")
    assert b"Lat: N" in (screen := host.raw(3)) and b"$GP" not in screen
    for command in ("DEBUG,0", "STOP", "ITALK,4800"):
        host.send(f"$PFST,{command}")
    assert not host.ask("$PFST") and host.raw(2)
    host.rx.power_cycle()
    assert host.ask("$PFST") == ["$PFST,OK*39"]


@pytest.mark.parametrize("echo_last", [False, True])
def test_a_log_is_recorded_and_replayed(echo_last):
    host = stopped(logget_echo_last=echo_last)
    host.send("$PFST,LOGMODE,1")
    live = only("GPGGA", host.send("$PFST,START", 30))
    host.send("$PFST,STOP")
    host.rx.power_cycle()
    host.send("$PFST,STOP")
    assert host.ask("$PFST,LOGNUM") == ["$PFST,LOGNUM,1*32"]
    assert host.ask("$PFST,LOGINFO,1") == [signed("PFST,LOGINFO,1,Log1,6,2")]
    lines = host.send("$PFST,LOGGET,1,2,3", 5)
    assert lines[-echo_last] == signed("PFST,LOGGET,1,2,3")
    items = only("GPGGA", lines)
    assert [item[2:6] for item in items] == [fix[2:6] for fix in live if fix[6] == "1"][5:16:5]
    assert {(item[1][6:], item[7], item[9]) for item in items} == {(".00", "00", "0.0")}


def test_datum_and_limits():
    host = Host("itrax", route=Route.fixed(60, 25, 500))
    assert only("GPGGA", host.first)[-1][2] == "6000.0000"
    assert only("GPGGA", host.send("$PFST,DATUM,300", 3))[-1][2] != "6000.0000"
    assert only("GPGGA", host.send("$PFST,SETLIMIT,400", 3))[-1][6] == "0"


def test_cirocomm_forms():
    host = Host("cirocomm", antenna_state="N")
    lines = host.send("$PFST,NMEA,F002", 4)
    gga, rmc, gll, gsa, vtg = (only(f"GP{kind}", lines)[-1] for kind in ("GGA", "RMC", "GLL", "GSA", "VTG"))
    assert (gga[1][:4], rmc[1][:4], rmc[2], rmc[9:]) == ("1759", "0159", "A", ["211226", ""])
    assert (
        gll[5:] == [""] and gsa[-3:] == ["1.5", "0.9", ""] and vtg[2::2] == ["T", "N", "K"] and vtg[7] == "N"
    )
    assert host.ask("$CIRO,LOGSTOP") == [signed("CIRO,LOGSTOP")] and not host.ask("$PFST,LOGSTOP")
