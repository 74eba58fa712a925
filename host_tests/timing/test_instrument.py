"""Pulses out, the second input and the meters, on the emulated Pico with its crystal 50 ppm fast."""

from itertools import pairwise

import pytest

from host_tests.timing.instrument import (
    FIRST_PIN,
    OUT_PIN,
    PPM,
    PROMPT,
    SECOND_PIN,
    errors,
    instrument,
    pico_ns,
)
from host_tests.timing.receivers import START_NS, Scripted
from host_tests.timing.scenario import NS, text_ns

pytestmark = pytest.mark.pico
MS, STEP = 10**6, 16


def assert_whole_and_even(pulses, period, width):
    assert {round((later - at) / period) for (at, _), (later, _) in pairwise(pulses)} == {1}
    assert max(abs(given - width) for _, given in pulses) <= STEP


def test_every_edge_is_on_utc_while_the_card_stalls_and_the_shell_is_busy(tmp_path):
    with instrument(tmp_path, {"pulse": "every 1ms width 1us offset 5us"}, looped=False) as box:
        pulses = box.under_load()
        assert len(pulses) > 5000
        assert max(map(abs, errors(pulses, MS, 5000))) <= 100
        assert_whole_and_even(pulses, MS, 1000)


def test_the_output_reads_its_own_offset_and_holds_over(tmp_path):
    settings = {"pulse": "every 200ms width 10ms offset 5us", "receiver": "nmea", "logger": "off"}
    with instrument(tmp_path, settings, Scripted()) as box:
        stamps = [line.split(",") for line in box.command("events watch 5").split()]
        assert {stamp[3] for stamp in stamps} == {"B"}
        assert max(abs(text_ns(stamp[0]) % (200 * MS) - 5000) for stamp in stamps) <= 2 * STEP

        for second in range(20, 24):
            box.pico.pulse(FIRST_PIN, pico_ns(second * NS + 700 * MS))  # on UTC's second
        box.pico.run_to(20 * NS)
        interval = box.report("measure interval 2s")
        assert abs(interval["interval_ns"] - 5000) <= 2 * STEP

        box.pico.run_to(40 * NS)  # the counters' 32 bits wrap in what follows
        box.receiver.pulse_every_s = 0
        box.pico.run(31)
        assert box.report("time")["state"] == "holdover"
        assert max(map(abs, errors(box.pulses(), 200 * MS, 5000))) <= 2000
        assert_whole_and_even(box.pulses(), 200 * MS, 10 * MS)


@pytest.mark.parametrize(("polarity", "active"), [("rising", 1), ("falling", 0)])
def test_no_change_doubt_or_restart_cuts_a_pulse_short(tmp_path, polarity, active):
    settings = {
        "pulse": "every 1s width 900ms",
        "pulse_polarity": polarity,
        "receiver": "nmea",
        "logger": "off",
    }
    with instrument(tmp_path, settings, Scripted(), looped=False) as box:
        pico = box.pico
        box.command("pulse every 950ms width 900ms")
        pico.run(4)
        box.receiver.wrong_by_s, stepped_ns = 5, pico.now_ns
        pico.run(4)
        assert box.pulses(stepped_ns + 1200 * MS, active) == []
        box.receiver.wrong_by_s = 0
        while not box.report("pulse")["ok"]:
            pico.run(1)
        box.command("pulse at 2026-12-21T12:00:40.25Z width 900ms")
        pico.run_to(pico_ns(40 * NS + 100 * MS))
        assert pico.changes[OUT_PIN][-1][1] == active
        pico.type("restart --discard\r")
        pico.run_until(PROMPT)
        pico.run(3)
        pulses = box.pulses(0, active)
    assert pico.resets == 1 and len(pulses) >= 6
    assert max(abs(width - 900 * MS) for _, width in pulses) <= STEP
    assert abs(pulses[-1][0] - (START_NS + 39950 * MS)) <= 100


@pytest.mark.parametrize("form", ["csv", "timelab"])
def test_both_inputs_together_take_1000_edges_a_second(tmp_path, form):
    with instrument(tmp_path, {"events": "on", "event_format": form}, looped=False) as box:
        truth, _ = box.edges_on_both(1000, 4 if form == "csv" else 1, stall=form == "csv")
        rows = box.events() if form == "csv" else None
        lines = box.copied("txt").splitlines() if form == "timelab" else None
    if rows:
        assert {(row["state"], row["lost"]) for row in rows} == {("locked", "0")}
        stamps = [(text_ns(row["utc"]), row["channel"]) for row in rows]
    else:
        stamps = [
            (int(line[:-4].replace(".", "")) + START_NS // (86400 * NS) * 86400 * NS, line[-1])
            for line in lines
        ]
    assert [channel for _, channel in stamps] == [channel for _, channel in truth]
    assert max(abs(ns - true) for (ns, _), (true, _) in zip(stamps, truth, strict=True)) <= 2 * STEP


def test_more_edges_than_the_box_can_take_are_each_counted(tmp_path):
    with instrument(tmp_path, {"events": "on"}, looped=False) as box:
        truth, _ = box.edges_on_both(8000, 0.5)
        rows = box.events()
    assert len(rows) < len(truth) == len(rows) + sum(int(row["lost"]) for row in rows)
    true = {(round(ns, -3), channel) for ns, channel in truth} | {
        (round(ns + 40, -3), channel) for ns, channel in truth
    }
    assert all((round(text_ns(row["utc"]) + 20, -3), row["channel"]) in true for row in rows)


def test_a_source_3_ppm_off_reads_so(tmp_path):
    with instrument(tmp_path) as box:
        report = box.frequency(32768, 3, "1s")
        assert report["nominal_hz"] == 32768
        assert abs(report["error_ppm"] - 3) <= report["uncertainty_ppm"] <= 0.1
        # Each edge is emulated, so a whole second of this is left to the benchmark.
        report = box.frequency(10**7, 3, "30ms")
        assert report["nominal_hz"] == 10**7
        assert abs(report["error_ppm"] - 3) <= 1
        box.pico.run(2)
        assert box.report("status")["ok"]


def test_interrupts_take_the_second_input_but_give_no_pulses(tmp_path):
    with instrument(tmp_path, {"capture": "hard", "logger": "off"}, looped=False) as box:
        assert "set capture auto" in box.command("pulse every 1s")
        for count in range(40):
            box.pico.pulse(FIRST_PIN, 11 * NS + count * 100 * MS)
            box.pico.pulse(SECOND_PIN, 11 * NS + count * 100 * MS + 20 * MS)
        report = box.report("measure interval 2s")
    assert abs(report["interval_ns"] - 20 * MS / (1 + PPM / 1e6)) <= min(report["uncertainty_ns"], 20_000)
