"""The estimator, in simulation: noise, false pulses, wander and holdover."""

from itertools import pairwise
from random import Random

import pytest

from host_tests.timing.figures import after_an_hour, measure
from host_tests.timing.scenario import Scenario, between, beyond_bound, states

KINDS = ("pio", "hard", "soft")
TARGETS_US = {"pio": (0.1, 2), "hard": (3, 60), "soft": (15, 300)}
USED, MISSING, DOUBLED, EARLY, LATE, NO_FIX, SEARCHING = range(7)


def forwards(rows):
    return all(a <= b for a, b in pairwise(row.time for row in rows if row.bound_us))


@pytest.mark.parametrize("faults", [0, 0.05])
@pytest.mark.parametrize("kind", KINDS)
def test_the_targets_are_met_over_three_tick_wraps(kind, faults):
    figures = measure(kind, [1], faults)
    assert figures.error_us <= TARGETS_US[kind][0] < figures.last_edge_us
    assert figures.bound_us <= TARGETS_US[kind][1]
    assert figures.within == 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_lock_is_quick_and_holds_its_bound(kind):
    locks = []
    for seed in range(20):
        rows = Scenario(kind, 30, seed, false_pulses=0.05, missing_pulses=0.05, events_hz=5).run()
        assert not beyond_bound(rows)
        assert forwards(rows)
        locks.append(next(row.t for row in rows if row.state == "locked"))
    assert 3 < min(locks) <= sorted(locks)[10] < 7


def test_each_rejected_edge_has_its_reason():
    extra = {20: [0, 50_000], 25: [-300_000_000, 0], 30: [0, 400_000_000], 35: [], 36: []}
    scenario = Scenario(pulses=lambda t: extra.get(t, [0]), valid=lambda t: not 44 <= t < 46)
    rows = between(scenario.run(), 10)
    counts = {USED: 53, MISSING: 2, DOUBLED: 1, EARLY: 1, LATE: 1, NO_FIX: 2, SEARCHING: 3}
    assert dict(enumerate(scenario.clock.pulses.counts)) == counts
    assert max(abs(row.error_us) for row in rows) < 0.2


@pytest.mark.parametrize("echo_ns", [2000, 100_000, 100_000_000])
def test_pulses_that_are_all_doubled_lock_on_the_first_edge(echo_ns):
    rows = between(Scenario(pulses=lambda t: [0, echo_ns]).run(), 10)
    assert states(rows) == {"locked"}
    assert max(abs(row.error_us) for row in rows) < 0.2


@pytest.mark.parametrize("per_second", [2, 5])
def test_several_trains_are_refused(per_second):
    rows = Scenario(pulses=lambda t: range(0, 10**9, 10**9 // per_second)).run()
    assert states(between(rows, 10)) == {"coarse"}


def ramp(ns_per_s):
    return lambda age: ns_per_s * age


def walk(ns):
    return lambda age: sum(Random(step).gauss(0, ns) for step in range(age))


WANDERS = [ramp(30), ramp(-400), ramp(3000), ramp(-50_000), lambda age: 500 * age**2, walk(1000), walk(2e5)]


@pytest.mark.parametrize("wander", WANDERS)
@pytest.mark.parametrize(("kind", "error_us"), [("pio", 25), ("hard", 50), ("soft", 100)])
def test_holdover_does_not_use_the_pulses_that_wandered(kind, error_us, wander):
    def pulses(t):
        return [0] if t < 300 else [wander(t - 299)] if t < 320 else []

    rows = Scenario(kind, 450, pulses=pulses, valid=lambda t: t < 320, events_hz=2).run()
    assert not beyond_bound(rows)
    assert forwards(rows)
    assert states(between(rows, 330)) == {"holdover"}
    assert abs(rows[-1].error_us) < error_us


def test_pulses_that_run_on_without_a_fix_are_not_used():
    rows = Scenario(seconds=200, pulses=lambda t: [max(0, t - 100) * 500], valid=lambda t: t < 100).run()
    assert states(between(rows, 106)) == {"holdover"}
    assert abs(rows[-1].error_us) < 15


@pytest.mark.parametrize("kind", KINDS)
def test_an_hour_of_holdover(kind):
    row = after_an_hour(kind, 1)
    assert row.state == "holdover"
    assert 900 < abs(row.error_us) < 4000 < row.bound_us


@pytest.mark.parametrize(("kind", "seed", "ppm"), [("pio", 2, -1), ("soft", 2, 1)])
def test_a_long_holdover_does_not_keep_the_rate_of_a_passing_swing(kind, seed, ppm):
    assert 3000 < abs(after_an_hour(kind, seed, ppm, over_s=1, locked_s=1500).error_us) < 4000


def test_holdover_ends_at_its_limit():
    scenario = Scenario(seconds=6 * 3600, events_hz=0.01, drift_ppm=lambda t: min(t / 600, 10))
    scenario.pulses = lambda t: [0] * (t < 100)
    scenario.valid = lambda t: True if t < 100 else None
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert states(between(rows, 110, 4 * 3600)) == {"holdover"}
    assert states(between(rows, 5 * 3600)) == {"unsynchronised"}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("lost_at", "gap_s"), [(12, 100), (100, 10), (100, 45), (100, 1100)])
def test_the_lock_comes_back(kind, lost_at, gap_s):
    def there(t):
        return not lost_at <= t < lost_at + gap_s

    end = lost_at + gap_s
    scenario = Scenario(kind, end + 60, pulses=lambda t: [0] * there(t), valid=there, events_hz=2)
    scenario.drift_ppm = lambda t: -1 if t > lost_at else 0
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert forwards(rows)
    assert states(between(rows, end + 12)) == {"locked"}
    assert not scenario.notes


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("drift_ppm", [lambda t: t > 100, lambda t: t / 60])
def test_the_bound_holds_while_the_crystal_warms(kind, drift_ppm):
    rows = Scenario(kind, 400, drift_ppm=drift_ppm, events_hz=3).run()
    assert not beyond_bound(rows)
    assert rows[-1].state == "locked"


def test_a_pulse_that_moves_is_followed_and_logged():
    scenario = Scenario(pulses=lambda t: [0 if t >= 30 else -300_000_000], events_hz=3)
    rows = between(scenario.run(), 40)
    assert states(rows) == {"locked"}
    assert not beyond_bound(rows)
    assert scenario.notes in ([f"the receiver's pulse stepped by +0.{ms} s"] for ms in (299, 300))
