"""The timing part in the whole box, in virtual time."""

import csv
from datetime import UTC, datetime

import pytest

from gpsbox_tools.sim import make_receiver
from gpsbox_tools.timing.replay import replay
from gpsbox_tools.timing.trace import read_trace
from host_tests.rig import START, Rig
from host_tests.timing.scenario import NS, text_ns

START_NS = int(START.timestamp()) * NS + START.microsecond * 1000


def locked_rig(folder, receiver="generic", **settings):
    rig = Rig(folder, receiver, {"logger": "off", **settings})
    rig.run_until(lambda: rig.box.timing.state == "locked")
    return rig


def add_events(rig, count, every_ns):
    instants = [rig.world.true_ns + 100_000_123 + every_ns * n for n in range(count)]
    for instant in instants:
        rig.world.add_event(instant)
    return [START_NS + instant for instant in instants]


def the_file(rig, folder):
    (path,) = (rig.card / folder).glob("*/*")
    return path


def event_rows(rig):
    rig.command("events off")
    return list(csv.DictReader(the_file(rig, "events").read_text().splitlines()))


def stall(rig, seconds):
    for _ in range(round(seconds * 100)):
        rig.port.sleep_ms(10)


def test_time_shows_the_clock_and_sets_the_rtc(tmp_path):
    rig = locked_rig(tmp_path)
    rig.run(10)
    before = START_NS + rig.world.true_ns
    report = rig.report("time")
    assert before - 1000 <= text_ns(report["utc"]) <= START_NS + rig.world.true_ns
    assert (report["state"], report["crystal_ppm"], report["jitter_ns"]) == ("locked", 12.5, 0)
    assert report["pulses"]["used"] >= 10
    assert "crystal ppm  12.5" in rig.command("time")
    assert rig.port.rtc[0] == 20261221
    assert 0 < rig.port.rtc[1] - 12 * 3600 < 10
    day, ms = rig.box.timing.utc()
    assert abs((day * 86_400_000 + ms) * 10**6 - START_NS - rig.world.true_ns) <= 10**6


def test_status_says_what_the_clock_waits_for(tmp_path):
    def status():
        entry = rig.report("status")["time"]
        return entry["state"], entry["ok"], entry["advice"]

    rig = Rig(tmp_path, settings={"logger": "off"})
    assert rig.box.timing.utc() is None
    assert status() == (
        "unsynchronised",
        False,
        "no sentences come from the receiver: check its power and wiring",
    )
    rig.run(15)
    assert status() == ("locked", True, None)
    rig.rx.antenna = False
    rig.run(8)
    assert status() == ("holdover", False, "waiting for a fix: give the antenna open sky")


def test_without_a_pulse_the_time_is_coarse(tmp_path):
    rig = Rig(tmp_path, settings={"logger": "off", "pin_pps": "none"})
    rig.run(15)
    assert rig.report("time")["state"] == "coarse"


def test_switched_off_it_says_so(tmp_path):
    rig = Rig(tmp_path, settings={"timing": "off"})
    assert rig.command("time") == "error: the setting timing is off\n"
    assert rig.report("status")["time"]["summary"] == "off"


def test_a_saturated_line_is_named(tmp_path):
    rig = Rig(tmp_path, make_receiver("generic", START, rate_hz=5), {"logger": "off", "baud": 9600})
    rig.run(20)
    entry = rig.report("status")["time"]
    assert entry["state"] == "unsynchronised"
    assert "saturated" in entry["advice"]


@pytest.mark.parametrize(
    "knobs",
    [
        {"baud": 4800, "sentence_delay_ms": 900, "sentences": ("RMC", "GGA")},
        {"baud": 4800, "sentence_delay_ms": 20, "sentences": ("GLL", "RMC")},
        {"baud": 115200, "sentence_delay_ms": 20, "rate_hz": 10, "constellations": 4},
    ],
)
def test_the_second_is_right_on_slow_and_busy_lines(tmp_path, knobs):
    rig = locked_rig(tmp_path, make_receiver("generic", START, **knobs), baud=knobs["baud"])
    assert abs(text_ns(rig.report("time")["utc"]) - START_NS - rig.world.true_ns) < 10**8


def test_an_itrax_teaches_the_difference_from_gps_time(tmp_path):
    receiver = make_receiver("itrax", START, gps_minus_utc_s=13, sawtooth=True)
    rig = locked_rig(tmp_path, receiver, rx_pps="roving", rx_sentences="GGA RMC GSA PPS")
    rig.run(10)
    report = rig.report("time")
    assert (report["gps_minus_utc_s"], report["jitter_ns"]) == (13, 0)


@pytest.mark.parametrize("stall_s", [0.25, 0.9, 1.0, 3])
def test_bytes_that_are_read_late_neither_mislabel_nor_unlock(tmp_path, stall_s):
    rig = locked_rig(tmp_path)
    for _ in range(12):
        stall(rig, stall_s)
        rig.step()
        assert rig.box.timing.state == "locked"
        rig.run(0.1)
    assert rig.report("time")["steps"] == 0


def test_a_step_is_in_the_journal(tmp_path):
    rig = locked_rig(tmp_path, make_receiver("generic", START, time_error_ms=2000))
    rig.rx.time_error_ms = 0
    rig.run(10)
    assert "the receiver's time stepped by -2.000 s" in rig.command("journal")
    assert abs(rig.port.rtc[1] - 12 * 3600 - rig.seconds) < 5


def test_events_at_200_a_second_outlast_stalls(tmp_path):
    rig = locked_rig(tmp_path, events="on", cable_delay=500)
    truth = add_events(rig, 1000, 5_000_000)
    for seconds in (0.25, 2, 0.25, 1):
        stall(rig, seconds)
        rig.run(0.5)
    assert rig.report("status")["events"]["lines"] == 1000
    rows = event_rows(rig)
    assert {(row["state"], row["lost"]) for row in rows} == {("locked", "0")}
    for row, true in zip(rows, truth, strict=True):
        assert abs(text_ns(row["utc"]) - 500 - true) < 10


def test_a_full_ring_is_counted_in_status_and_in_the_file(tmp_path):
    rig = locked_rig(tmp_path, events="on")
    add_events(rig, 800, 1000)
    rig.run(1)
    add_events(rig, 1, 0)
    rig.run(1)
    entry = rig.report("status")["events"]
    rows = event_rows(rig)
    assert not entry["ok"]
    assert entry["lost"] == sum(int(row["lost"]) for row in rows) == 801 - len(rows) > 0


def test_the_dead_time_drops_bounces(tmp_path):
    rig = locked_rig(tmp_path, events="on", event_dead_time=2.5)
    truth = add_events(rig, 7, 1_000_000)
    rig.run(1)
    assert rig.report("status")["events"]["bounces"] == 4
    assert [text_ns(row["utc"]) for row in event_rows(rig)] == pytest.approx(truth[::3], abs=10, rel=0)


def test_events_before_the_time_is_known_have_none(tmp_path):
    rig = Rig(tmp_path, settings={"events": "on"})
    add_events(rig, 1, 0)
    rig.run(1)
    assert event_rows(rig) == [{"utc": "", "bound_us": "", "state": "unsynchronised", "lost": "0"}]


def test_the_timelab_form_runs_on_through_midnight(tmp_path):
    receiver = make_receiver("generic", datetime(2026, 12, 21, 23, 59, 40, tzinfo=UTC))
    rig = Rig(tmp_path, receiver, {"events": "on", "event_format": "timelab"}, ppm=0)
    for seconds in (1, 19, 21):
        rig.world.add_event(seconds * NS + 12_345)
    rig.run(22)
    assert rig.report("status")["events"]["untimed"] == 1
    rig.command("events off")
    assert the_file(rig, "events").read_text() == "86399.000012345 chA\n86401.000012345 chA\n"


def test_events_are_shown_on_request(tmp_path):
    rig = locked_rig(tmp_path)
    truth = add_events(rig, 3, 10**8)
    shown = [line.split(",") for line in rig.command("events watch 2").splitlines()]
    assert [abs(text_ns(row[0]) - true) < 10 for row, true in zip(shown, truth, strict=False)] == [True] * 2
    assert rig.type("events watch\r").count(",locked") == 1
    assert rig.type("x").endswith("gpsbox> ")
    assert rig.type("events watch 5\rq").endswith("gpsbox> ")
    assert not rig.box.timing.outputs
    assert rig.command("events watch 0").startswith("error: COUNT")


def test_a_recorded_trace_replays_as_it_happened(tmp_path):
    receiver = make_receiver("generic", START, baud=4800, sentence_delay_ms=900, sentences=("RMC", "GGA"))
    rig = Rig(tmp_path, receiver, {"events": "on", "trace": "on", "baud": 4800})
    rig.run(15)
    add_events(rig, 600, 10_000_000)
    for _ in range(4):
        stall(rig, 1.2)
        rig.run(0.5)
    rig.command("trace off")
    rows = [",".join(list(row.values())[:3]) for row in event_rows(rig)]
    replayed = list(replay(*read_trace(the_file(rig, "traces")), None, print))
    assert len(rows) == 600
    assert [row.split(",")[::2] for row in replayed] == [row.split(",")[::2] for row in rows]
    assert rows[0].endswith(",locked")


def test_a_switch_is_a_setting_that_save_keeps(tmp_path):
    rig = Rig(tmp_path)
    assert rig.command("events on") == "The event log is on.\n"
    rig.command("trace on")
    rig.command("trace off")
    assert rig.box.settings.unsaved == ["events"]
    rig.command("save")
    rig.power_on()
    assert list(rig.box.timing.outputs) == ["events"]
