"""Receivers with one fix every few seconds, up to a minute, in trace replay."""

from datetime import UTC, datetime
from random import Random

import pytest

from host_tests.timing.scenario import Scenario, between, beyond_bound, states
from host_tests.timing.test_labels import assert_right, no_pulses

PACES = pytest.mark.parametrize("every_s", [6, 13, 60])
WITH_AND_WITHOUT_PULSES = pytest.mark.parametrize(
    ("pulses", "state"), [(lambda t: [0], "locked"), (no_pulses, "coarse")]
)


def slow(every_s, fixes, **knobs):
    return Scenario(seconds=fixes * every_s, every_s=every_s, **knobs)


@pytest.mark.parametrize("every_s", [2, 4, 5, 6, 7, 10, 15, 30, 45, 60])
@pytest.mark.parametrize(("kind", "delay_ms"), [("pio", 20), ("hard", 500), ("soft", 900)])
def test_it_locks_and_stays_locked_between_fixes(every_s, kind, delay_ms):
    rows = slow(every_s, 20, kind=kind, seed=every_s, delay_ms=lambda t: delay_ms).run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 4 * every_s + 15))


@PACES
def test_uneven_delays_take_longer_but_give_the_right_second(every_s):
    rows = slow(every_s, 30, delay_ms=lambda t: 20, jitter_ms=880).run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 16 * every_s))


@PACES
@pytest.mark.parametrize("seed", range(3))
def test_delays_all_over_two_seconds_give_no_wrong_second(every_s, seed):
    random = Random(seed)
    assert not beyond_bound(slow(every_s, 40, delay_ms=lambda t: random.uniform(200, 1800)).run())


@PACES
@WITH_AND_WITHOUT_PULSES
def test_a_lost_fix_changes_nothing(every_s, pulses, state):
    rows = slow(every_s, 25, pulses=pulses, valid=lambda t: None if t // every_s % 5 == 4 else True).run()
    assert_right(between(rows, 6 * every_s), state)


@PACES
@pytest.mark.parametrize("ppm", [-50, 0, 50])
@pytest.mark.parametrize("jitter_ms", [0, 300])
def test_without_pulses_it_stays_coarse_whatever_the_crystal(every_s, ppm, jitter_ms):
    scenario = slow(
        every_s, 150, pulses=no_pulses, drift_ppm=lambda t: ppm, jitter_ms=jitter_ms, events_hz=0.1
    )
    rows = between(scenario.run(), 16 * every_s)
    assert_right(rows, "coarse")
    assert max(row.error_us for row in rows) < 50_000, "it does not run ahead with its crystal"


def test_a_coarse_time_lapses_five_minutes_after_the_last_fix():
    rows = slow(60, 15, pulses=no_pulses, valid=lambda t: t <= 300 or None).run()
    assert_right(between(rows, 200, 595), "coarse")
    assert states(between(rows, 605)) == {"unsynchronised"}


@PACES
def test_a_pulse_only_with_each_fix_gives_a_coarse_time(every_s):
    rows = slow(every_s, 20, pulses=lambda t: [0] * (t % every_s == 0)).run()
    assert_right(between(rows, 4 * every_s), "coarse")


@PACES
@pytest.mark.parametrize("kind", ["pio", "soft"])
def test_pulses_that_thin_out_after_a_lock_keep_the_bound_true(every_s, kind):
    scenario = slow(every_s, 40, kind=kind, pulses=lambda t: [0] * (t < 10 * every_s or t % every_s == 0))
    rows = between(scenario.run(), 8 * every_s)
    assert states(rows) == {"locked", "holdover"}
    assert not beyond_bound(rows)


@PACES
@WITH_AND_WITHOUT_PULSES
@pytest.mark.parametrize("stale_s", [1, -1, 18, -3600])
def test_a_step_is_doubted_at_once_and_then_followed(every_s, stale_s, pulses, state):
    scenario = slow(every_s, 20, pulses=pulses, wrong_by_s=lambda t: stale_s * (t < 8 * every_s))
    rows = scenario.run()
    assert not beyond_bound(between(rows, 8 * every_s + 1))
    assert_right(between(rows, 14 * every_s), state)
    (note,) = scenario.notes
    assert float(note.split()[-2]) == pytest.approx(-stale_s, abs=0 if state == "locked" else 0.05)


@PACES
def test_an_itraxs_announcements_do_not_outvote_a_step(every_s):
    scenario = slow(every_s, 20, gps_minus_utc=18, wrong_by_s=lambda t: 2 * (t < 8 * every_s))
    rows = scenario.run()
    assert not beyond_bound(between(rows, 8 * every_s + 1))
    assert_right(between(rows, 15 * every_s))


@PACES
def test_one_wrong_sentence_is_no_step(every_s):
    scenario = slow(every_s, 14, wrong_by_s=lambda t: t == 8 * every_s)
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 9 * every_s + 1))
    assert not scenario.notes


@PACES
@pytest.mark.parametrize("reported", [False, None])
@pytest.mark.parametrize("wander_ns", [None, 100, 3000])
def test_a_pulled_antenna_gives_holdover_though_the_pulse_wanders_on(every_s, reported, wander_ns):
    pulled = 10 * every_s + 1
    back = pulled + 6 * every_s

    def pulses(t):
        if pulled <= t < back:
            return [(t - pulled) * wander_ns] if wander_ns else []
        return [0]

    scenario = slow(every_s, 25, pulses=pulses, valid=lambda t: reported if pulled <= t < back else True)
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert_right(between(rows, pulled + 2 * every_s + 8, back), "holdover")
    assert_right(between(rows, back + every_s + 6))


@PACES
def test_the_pace_may_change_either_way(every_s):
    scenario = Scenario(seconds=800, valid=lambda t: not (30 < t < 600 and t % every_s) or None)
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert states(between(rows, 10)) <= {"locked", "holdover"}
    assert_right(between(rows, 40 + 2 * every_s))


def test_an_outage_at_1_hz_is_not_taken_for_a_slow_pace():
    rows = Scenario(seconds=120, valid=lambda t: t < 30 or t == 70 or None).run()
    assert_right(between(rows, 90), "holdover")


@PACES
def test_a_leap_second_between_fixes_stays_within_the_bound(every_s):
    start = datetime(2026, 12, 31, 23, 54, 59, tzinfo=UTC)
    rows = Scenario(seconds=800, every_s=every_s, start=start, leap_at=301).run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 302 + 7 * every_s))
