"""Intervals, periods and frequencies, from the whole box in virtual time."""

import json

import pytest

from host_tests.timing.receivers import scripted_rig
from host_tests.timing.scenario import NS

MS = 10**6


def bench(folder, first=(), second=(), wait_s=8, **settings):
    rig = scripted_rig(folder, {"pin_event2": 6} | settings)
    for channel, edges in ((1, first), (2, second)):
        for ns in edges:
            rig.world.add_event(round(ns), channel)
    rig.run(wait_s)
    return rig


def source(hz, seconds=25):
    return [7 * NS + count * NS / hz for count in range(int(hz * seconds))]


def test_a_source_3_ppm_off_reads_so_and_a_longer_gate_reads_better(tmp_path):
    rig = bench(tmp_path, source(100.0003, 16))
    short, long = rig.report("measure frequency"), rig.report("measure frequency 10s")
    for report in (short, long):
        assert (report["nominal_hz"], report["reference"]) == (100, "gps")
        assert abs(report["error_ppm"] - 3) <= report["uncertainty_ppm"] <= 0.1
        assert abs(report["frequency_hz"] - 100.0003) <= report["uncertainty_hz"]
    assert long["uncertainty_ppm"] < short["uncertainty_ppm"] / 8
    assert "+3.000 ppm from 100 Hz" in rig.command("measure frequency")
    assert rig.command("measure period").startswith("period 9.9999700")


def test_without_a_lock_it_owns_up_to_the_crystal(tmp_path):
    rig = bench(tmp_path, source(10), pin_pps="none")
    report = rig.report("measure period")
    assert report["reference"] == "crystal"
    assert 1000 < abs(report["period_ns"] - 100 * MS) <= report["uncertainty_ns"]
    assert "own crystal" in rig.command("measure period")


@pytest.mark.parametrize("delays", [[1234], [70 * MS], [-20, 30], [0]])
def test_an_interval_runs_from_the_first_input_to_the_second(tmp_path, delays):
    first = source(10, 5)
    rig = bench(tmp_path, first, [at + delays[count % len(delays)] for count, at in enumerate(first)])
    report = rig.report("measure interval 2s")
    assert report["count"] >= 18
    assert [report["least_ns"], report["most_ns"]] == pytest.approx([min(delays), max(delays)], abs=2)
    assert abs(report["interval_ns"] - sum(delays) / len(delays)) <= 3 < report["uncertainty_ns"] <= 20
    assert report["deviation_ns"] == pytest.approx((max(delays) - min(delays)) / 2, abs=1)


def test_a_pulse_each_second_needs_no_longer_gate_and_bounces_do_not_count(tmp_path):
    contact = [at + bounce for at in source(1) for bounce in (0, 2 * MS)]
    rig = bench(tmp_path, contact, [at + 5 * MS for at in source(1)], event_dead_time=10)
    assert rig.report("measure period")["period_ns"] == pytest.approx(NS, abs=3)
    assert rig.command("measure interval").startswith("interval 5.0000")


def test_lost_edges_do_not_spoil_a_period(tmp_path):
    rig = bench(tmp_path, source(500, 8))
    rig.screen()
    session = rig.box.shell.session()
    session.run("measure period 3s --json", prompt=False)
    rig.run(1)
    rig.port.sleep_ms(1500)
    rig.run_until(lambda: not session.busy)
    assert rig.box.timing.capture.lost > 100
    assert json.loads(rig.screen())["period_ns"] == pytest.approx(2 * MS, abs=0.01)


def test_watch_follows_a_measurement_and_waits_for_a_signal(tmp_path):
    rig = bench(tmp_path, [at + 7 * NS for at in source(20, 10)])
    screen = rig.type("watch measure frequency\r", 11)
    assert screen.index("no signal on pin_event") < screen.index("frequency 20.0000")
    assert screen.count("frequency 20.0000") >= 3
    assert rig.type("x").endswith("gpsbox> ") and rig.box.timing.outputs == {}


def test_q_ends_a_long_gate_with_what_there_is(tmp_path):
    rig = bench(tmp_path, source(20, 10))
    rig.type("measure frequency 1h\r", 3)
    assert "frequency 20.0000" in rig.type("q")


def test_what_cannot_be_measured_is_refused(tmp_path):
    rig = bench(tmp_path, wait_s=0, pin_event2="none")
    for line, complaint in (
        ("measure interval", "set pin_event2"),
        ("measure period", "no signal on pin_event"),
        ("measure frequency 0", "from 10ms to 1d"),
        ("measure frequency soon", "with a unit"),
        ("measure", "takes one of"),
        ("watch measure", "usage: "),
    ):
        answer = rig.command(line)
        assert answer.startswith("error: ") and complaint in answer, line
