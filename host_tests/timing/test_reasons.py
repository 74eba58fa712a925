"""What `status` says of the clock, and whether it is so."""

from datetime import date
from random import Random

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig
from host_tests.timing.receivers import PINNED, assert_true_time, scripted_rig
from host_tests.timing.test_box import locked_rig, stall

VOID = ("V", "N", 0)

# What is wrong with the receiver, the reason, and words of the advice.
NO_TIME = [
    ({"silent": True}, "no sentences", "wiring"),
    ({"letters": VOID}, "no fix", "antenna"),
    ({"letters": ("A", "E", 6)}, "no fix", "dead reckoning"),
    ({"letters": ("A", "S", 8)}, "no fix", "simulation"),
    ({"letters": ("V", "M", 7)}, "no fix", "waiting for a fix"),
    ({"kinds": ("GGA",)}, "no date", "RMC or ZDA"),
    ({"kinds": ("ZDA",)}, "no position", "turn on RMC"),
    ({"kinds": (), "fillers": 2}, "no position", "turn on RMC"),
    ({"fillers": 20}, "saturated", "baud"),
]


def time_entry(rig):
    return rig.report("status")["time"]


def verdict(rig):
    entry = time_entry(rig)
    return entry["state"], entry["reason"], entry["ok"]


@pytest.mark.parametrize(("knobs", "reason", "advice"), NO_TIME)
def test_each_cause_is_named_until_it_is_mended(tmp_path, knobs, reason, advice):
    rig = scripted_rig(tmp_path, **knobs)
    rig.run(15)
    assert verdict(rig) == ("unsynchronised", reason, False)
    assert advice in time_entry(rig)["advice"]
    vars(rig.rx).update(silent=False, letters=("A", "A", 1), kinds=("RMC", "GGA"), fillers=0)
    rig.run(30)
    assert verdict(rig) == ("locked", None, True)
    assert_true_time(rig, "locked")


def test_a_line_that_was_saturated_and_is_now_silent_is_silent(tmp_path):
    rig = scripted_rig(tmp_path, fillers=20)
    rig.run(10)
    rig.rx.silent = True
    rig.run(6)
    assert verdict(rig) == ("unsynchronised", "no sentences", False)


def test_the_first_seconds_of_agreeing_are_healthy_however_late_the_fix(tmp_path):
    rig = scripted_rig(tmp_path, letters=VOID)
    rig.run(40)
    rig.rx.letters = ("A", "A", 1)
    rig.run(2)
    assert verdict(rig) == ("unsynchronised", "comparing", True)


def test_sentences_that_never_agree_are_not(tmp_path):
    rig = scripted_rig(tmp_path)
    for second in range(40):
        rig.rx.wrong_by_s = second
        rig.run(1)
    assert verdict(rig) == ("unsynchronised", "no agreement", False)


def test_sentences_that_are_read_late(tmp_path):
    rig = scripted_rig(tmp_path)
    for _ in range(30):
        stall(rig, 0.3)
        rig.step()
    assert verdict(rig) == ("unsynchronised", "read late", False)


def test_a_second_in_doubt(tmp_path):
    rig = scripted_rig(tmp_path)
    rig.run(10)
    rig.rx.wrong_by_s = 3
    rig.run(3)
    assert verdict(rig) == ("unsynchronised", "in doubt", False)


def test_holdover_that_expires(tmp_path):
    rig = scripted_rig(tmp_path, {"holdover_limit": 1})
    rig.run(10)
    rig.rx.letters = VOID
    rig.run(10)
    assert verdict(rig) == ("holdover", "no fix", False)
    rig.run_until(lambda: rig.box.timing.state == "unsynchronised", 400)
    assert time_entry(rig)["advice"].startswith("holdover has expired; waiting for a fix")
    vars(rig.rx).update(letters=("A", "A", 1), pulse_every_s=0)
    rig.run(10)
    assert verdict(rig) == ("coarse", "pulses stopped", False)


@pytest.mark.parametrize(
    ("knobs", "reason", "ok"),
    [
        ({"pulse_every_s": 0}, "no pulses", True),
        ({"pulse_every_s": 0, "every_s": 10}, "no pulses", True),
        ({"pulse_every_s": 10, "every_s": 10}, "sparse pulses", False),
        ({"pulse_scatter_ns": 200_000_000}, "unsteady pulses", False),
    ],
)
def test_a_coarse_time_is_healthy_only_without_pulses(tmp_path, knobs, reason, ok):
    rig = scripted_rig(tmp_path, **knobs)
    rig.run(55)
    assert verdict(rig) == ("coarse", reason, ok)
    assert_true_time(rig, "coarse")


def test_a_sleep_that_was_asked_for_is_healthy(tmp_path):
    rig = locked_rig(tmp_path, "itrax", rx_pps="roving")
    assert not rig.command("rx sleep 60").startswith("error")
    rig.run(20)
    assert verdict(rig) == ("holdover", "resting", True)


@pytest.mark.parametrize("every_s", [6, 20, 60])
def test_a_slow_receiver_is_healthy_while_it_locks_and_between_fixes(tmp_path, every_s):
    rig = scripted_rig(tmp_path, every_s=every_s)
    rig.run(0.9 * every_s)
    for _ in range(2):
        rig.run(every_s)
        assert verdict(rig) == ("unsynchronised", "comparing", True)
    rig.run(1.5 * every_s)
    for _ in range(2 * every_s):
        rig.run(1)
        assert_true_time(rig, "locked")
    assert verdict(rig) == ("locked", None, True)


@pytest.mark.parametrize(("rise_ms", "state"), [(5, "locked"), (60, "unsynchronised")])
def test_only_a_growing_queue_holds_up_a_slow_receivers_lock(tmp_path, rise_ms, state):
    rig = scripted_rig(tmp_path, every_s=6)
    rig.run(3)
    for _ in range(4):
        rig.run(6)
        rig.rx.delay_ms += rise_ms
    assert rig.box.timing.state == state


@pytest.mark.parametrize("family", ["mtk", "itrax"])
def test_a_receiver_that_the_box_slows_down_locks(tmp_path, family):
    rig = Rig(tmp_path, family, {"logger": "off", "rx_rate": "10s", "rx_pps": "roving"})
    rig.run(70)
    for _ in range(30):
        rig.run(1)
        assert_true_time(rig, "locked")


@pytest.mark.parametrize("every_s", [6, 60])
def test_with_the_default_settings_all_is_well_between_slow_fixes(tmp_path, every_s):
    rig = Rig(tmp_path, make_receiver("generic", START, interval_s=every_s))
    rig.run_until(lambda: rig.box.timing.state == "locked", 7 * every_s)
    for _ in range(10):
        rig.run(every_s / 4)
        assert_true_time(rig, "locked")
        assert rig.command("status").startswith("All is well")


def test_fixes_over_a_minute_apart(tmp_path):
    rig = scripted_rig(tmp_path, every_s=200)
    rig.run(420)
    assert verdict(rig) == ("unsynchronised", "too slow", False)


@pytest.mark.parametrize("kinds", [("RMC", "GGA"), ("GGA", "ZDA")])
def test_a_receiver_at_a_surveyed_place_locks_and_logs_no_track(tmp_path, kinds):
    rig = scripted_rig(tmp_path, {"logger": "on"}, letters=("A", "M", 7), kinds=kinds)
    rig.run(20)
    assert_true_time(rig, "locked")
    assert verdict(rig) == ("locked", None, True)
    rig.box.close()
    assert not [path for path in rig.card.rglob("*.*") if b"60.27" in path.read_bytes()]


def test_an_rmc_with_the_status_d_locks(tmp_path):
    rig = scripted_rig(tmp_path, letters=("D", "R", 4))
    rig.run(10)
    assert_true_time(rig, "locked")


@pytest.mark.parametrize("settings", [{}, {"not_before": "2020-01-01"}])
@pytest.mark.parametrize("kinds", [("RMC", "GGA"), ("GGA", "ZDA")])
def test_a_valid_fix_in_january_1980_gives_no_time_until_the_date_comes(tmp_path, settings, kinds):
    days = (START.date() - date(1980, 1, 7)).days
    rig = scripted_rig(tmp_path, settings, wrong_by_s=-86400 * days, kinds=kinds)
    for _ in range(20):
        rig.run(1)
        assert rig.box.timing.utc() is None
    assert verdict(rig) == ("unsynchronised", "no date", False)
    rig.rx.wrong_by_s = 0
    rig.run(10)
    assert_true_time(rig, "locked")
    assert rig.report("time")["steps"] == 0


@pytest.mark.parametrize("name", ["ntp", "events", "trace", "nmea"])
def test_what_needs_the_clock_is_not_well_without_it(tmp_path, name):
    rig = Rig(tmp_path, settings={**PINNED, "timing": "off", name: "on"})
    rig.run(8)
    status = rig.report("status")
    assert (status["ok"], status[name]["ok"]) == (False, False)
    assert "set timing on" in status[name]["advice"]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6])
def test_no_status_without_a_lock_lacks_a_reason(tmp_path, seed):
    random = Random(seed)
    choices = {
        "silent": [False, False, False, True],
        "letters": [("A", "A", 1), ("A", "A", 1), ("A", "M", 7), ("A", "E", 6), VOID],
        "kinds": [("RMC", "GGA"), ("RMC",), ("GGA",), ("ZDA",)],
        "every_s": [1, 1, 7],
        "pulse_every_s": [1, 1, 0, 7],
        "delay_ms": [60, 500, 930],
        "wrong_by_s": [0, 2, -1],
        "fillers": [0, 0, 20],
    }
    rig = scripted_rig(tmp_path, {"holdover_limit": 1})
    seen = set()
    for _ in range(40):
        knob = random.choice(list(choices))
        setattr(rig.rx, knob, random.choice(choices[knob]))
        rig.run(random.uniform(0, 6))
        entry = time_entry(rig)
        seen.add(entry["state"])
        if entry["state"] != "locked":
            assert entry["reason"]
            assert entry["advice"]
        if entry["state"] == "unsynchronised":
            assert entry["ok"] == (entry["reason"] == "comparing")
    assert "unsynchronised" in seen
