"""Which second it is: the right one, or none."""

from datetime import UTC, datetime
from itertools import pairwise
from random import Random

import pytest

from gpsbox_tools.timing.replay import Replay
from host_tests.timing.scenario import FILLER, Scenario, between, beyond_bound, states

NEW_YEARS_EVE = datetime(2026, 12, 31, 23, 59, 30, tzinfo=UTC)
WEEKS_1024_S = 1024 * 604800


def no_pulses(t):
    return []


def assert_right(rows, state="locked"):
    assert states(rows) == {state}
    assert not beyond_bound(rows)


@pytest.mark.parametrize("delay_ms", [20, 130, 500, 900])
@pytest.mark.parametrize(("rate_hz", "offset_ms"), [(1, 0), (1, 348), (1, 990), (2, 0), (5, 70), (10, 0)])
def test_every_delay_rate_and_offset_gives_the_right_second(delay_ms, rate_hz, offset_ms):
    rows = Scenario(seconds=20, delay_ms=lambda t: delay_ms, rate_hz=rate_hz, fix_offset_ms=offset_ms).run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 10))


@pytest.mark.parametrize("seed", range(5))
def test_the_delay_may_differ_every_second(seed):
    rows = Scenario(seed=seed, delay_ms=lambda t: 20, jitter_ms=880).run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 20))


@pytest.mark.parametrize("seed", range(5))
def test_fast_fixes_may_queue_behind_a_late_one(seed):
    random, delays = Random(seed), [0]
    for _ in range(100):
        delays.append(max(random.uniform(20, 885), delays[-1] - 40))
    scenario = Scenario(seconds=20, rate_hz=5, delay_ms=lambda t: delays[1 + round(5 * t)])
    assert_right(between(scenario.run(), 12))


@pytest.mark.parametrize("delay_ms", [20, 900])
@pytest.mark.parametrize("rate_hz", [1, 10])
def test_sentences_alone_give_a_coarse_time(delay_ms, rate_hz):
    rows = Scenario(seconds=120, pulses=no_pulses, delay_ms=lambda t: delay_ms, rate_hz=rate_hz).run()
    assert_right(between(rows, 8), "coarse")
    assert all(a.time <= b.time for a, b in pairwise(rows))


def test_a_delay_that_rises_once_holds_the_lock_up_only_briefly():
    assert_right(between(Scenario(delay_ms=lambda t: 130 if t < 2 else 280, jitter_ms=0).run(), 12))


def test_a_coarse_time_goes_stale():
    rows = Scenario(seconds=400, pulses=no_pulses, valid=lambda t: t < 20).run()
    assert_right(between(rows, 8, 300), "coarse")
    assert states(between(rows, 325)) == {"unsynchronised"}


def test_pulses_that_start_late_take_over_from_a_coarse_time():
    scenario = Scenario(pulses=lambda t: [0] * (t > 30), events_hz=20)
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert all(a.time <= b.time for a, b in pairwise(rows))
    assert_right(between(rows, 42))
    assert not scenario.notes


@pytest.mark.parametrize("valid", [False, None])
def test_pulses_without_valid_sentences_give_no_time(valid):
    start = datetime(1980, 1, 5, 23, 59, 48, tzinfo=UTC)
    assert states(Scenario(start=start, valid=lambda t: valid).run()) == {"unsynchronised"}


def test_a_sentence_on_the_pulse_names_neither_second():
    assert "locked" not in states(Scenario(delay_ms=lambda t: 996, jitter_ms=8).run())


@pytest.mark.parametrize("pulses", [lambda t: [0], no_pulses])
@pytest.mark.parametrize("from_s", [0, 30])
@pytest.mark.parametrize(("baud", "rate_hz", "fillers"), [(4800, 1, 6), (9600, 5, 5), (9600, 10, 0)])
def test_a_saturated_line_never_gives_a_wrong_second(baud, rate_hz, fillers, from_s, pulses):
    scenario = Scenario(seconds=120, baud=baud, rate_hz=rate_hz, pulses=pulses)
    scenario.fillers = lambda t: fillers * (t >= from_s)
    assert not beyond_bound(scenario.run())
    assert scenario.clock.link.saturated
    assert not scenario.notes


def test_a_line_that_is_nearly_full_is_no_obstacle():
    assert_right(between(Scenario(baud=9600, fillers=lambda t: 11).run(), 10))


@pytest.mark.parametrize("rate_hz", [1, 2, 3, 4, 5, 8, 10])  # 7 would fill 9600 baud
def test_lines_that_come_evenly_are_no_sign_of_saturation(rate_hz):
    scenario = Scenario(seconds=20, rate_hz=rate_hz, line_gap_ms=70)
    assert_right(between(scenario.run(), 10))


def test_the_time_comes_once_the_line_is_clear():
    rows = Scenario(seconds=80, baud=9600, rate_hz=5, fillers=lambda t: 5 * (t < 40)).run()
    assert states(between(rows, 0, 40)) == {"unsynchronised"}
    assert_right(between(rows, 70))


@pytest.mark.parametrize("pulses", [lambda t: [0], no_pulses])
@pytest.mark.parametrize("from_s", [0, 30])
@pytest.mark.parametrize("ms_per_s", [5, 30, 100, 400])
def test_a_delay_that_creeps_past_a_second_is_no_step(ms_per_s, from_s, pulses):
    scenario = Scenario(seconds=300, pulses=pulses)
    scenario.delay_ms = lambda t: min(130 + max(0, t - from_s) * ms_per_s, 2500)
    assert not beyond_bound(scenario.run())
    assert not scenario.notes


@pytest.mark.parametrize("from_s", [0, 30])
@pytest.mark.parametrize("seed", range(6))
def test_delays_all_over_two_seconds_are_no_step(seed, from_s):
    random = Random(seed)
    scenario = Scenario(seconds=200, delay_ms=lambda t: random.uniform(200, 1800) if t >= from_s else 130)
    assert not beyond_bound(scenario.run())


def test_uneven_sentences_must_agree_for_longer():
    scenario = Scenario(seconds=40, delay_ms=lambda t: 900 if t % 12 == 11 else 1050 + t * 270 % 500)
    assert "locked" not in states(scenario.run())


def test_one_sentence_that_scatters_across_the_pulse_undoes_a_lock_on_late_ones():
    scenario = Scenario(seconds=80, delay_ms=lambda t: 950 if t == 30 else 1050 + t * 170 % 400)
    rows = scenario.run()
    assert states(between(rows, 25, 30)) == {"locked"}, "nothing could show that they were late"
    assert states(between(rows, 32)) == {"unsynchronised"}


def test_a_coarse_time_does_not_take_a_creeping_delay_for_its_crystal():
    rows = Scenario(seconds=1600, seed=4, pulses=no_pulses, delay_ms=lambda t: 800 + t, events_hz=0.2).run()
    assert states(rows) == {"unsynchronised", "coarse"}
    assert not beyond_bound(rows)


@pytest.mark.parametrize("later_ms", [lambda t: 1500, lambda t: 1130 + (t - 30) * 370 % 600])
def test_a_sudden_delay_that_is_unlike_a_step_is_doubted(later_ms):
    rows = Scenario(seconds=120, delay_ms=lambda t: 130 if t < 30 else later_ms(t)).run()
    assert not beyond_bound(rows)
    assert states(between(rows, 35)) == {"unsynchronised"}


@pytest.mark.parametrize(("pulses", "state"), [(lambda t: [0], "locked"), (no_pulses, "coarse")])
@pytest.mark.parametrize(("rate_hz", "delay_ms"), [(1, 20), (1, 900), (10, 130)])
@pytest.mark.parametrize("stale_s", [1, -1, 3, -18, -WEEKS_1024_S])
def test_a_step_is_followed_and_logged(stale_s, rate_hz, delay_ms, pulses, state):
    scenario = Scenario(seconds=50, rate_hz=rate_hz, pulses=pulses, delay_ms=lambda t: delay_ms, events_hz=3)
    scenario.wrong_by_s = lambda t: stale_s * (t < 30)
    rows = scenario.run()
    assert not beyond_bound(between(rows, 33))
    assert_right(between(rows, 38), state)
    (note,) = scenario.notes
    assert float(note.split()[-2]) == pytest.approx(-stale_s, abs=0 if state == "locked" else 0.03)


@pytest.mark.parametrize("pulses", [lambda t: [0], no_pulses])
@pytest.mark.parametrize(("stale_s", "rate_hz"), [(-1, 1), (2, 1), (-18, 1), (1, 10), (3, 5)])
def test_from_the_first_sentence_of_a_step_the_bound_covers_both_times(stale_s, rate_hz, pulses):
    scenario = Scenario(seconds=40, rate_hz=rate_hz, pulses=pulses, events_hz=20)
    scenario.wrong_by_s = lambda t: stale_s * (t < 30)
    rows = scenario.run()
    assert not beyond_bound(between(rows, 30.2))
    assert max(row.bound_us for row in between(rows, 38)) <= 1.2e6


@pytest.mark.parametrize("rate_hz", [1, 10])
@pytest.mark.parametrize("wrong_s", [1.5, 2.4, 100.7])
def test_a_time_that_turns_back_is_a_step_though_not_of_whole_seconds(wrong_s, rate_hz):
    scenario = Scenario(rate_hz=rate_hz, pulses=no_pulses, wrong_by_s=lambda t: wrong_s * (t < 30))
    assert_right(between(scenario.run(), 40), "coarse")
    (note,) = scenario.notes
    assert float(note.split()[-2]) == pytest.approx(-wrong_s, abs=0.03)


def test_a_step_during_an_outage_is_followed_whatever_the_new_delay():
    scenario = Scenario(seconds=70, valid=lambda t: not 20 <= t < 50, wrong_by_s=lambda t: 2 * (t < 30))
    scenario.delay_ms = lambda t: 130 if t < 30 else 600
    rows = scenario.run()
    assert not beyond_bound(between(rows, 51))
    assert_right(between(rows, 60))


@pytest.mark.parametrize("at", [0, 2, 30])
@pytest.mark.parametrize("wrong_s", [1, -1, 3600])
def test_one_wrong_sentence_changes_nothing(wrong_s, at):
    scenario = Scenario(wrong_by_s=lambda t: wrong_s * (t == at), events_hz=3)
    rows = scenario.run()
    assert not beyond_bound(rows)
    assert_right(between(rows, 14))
    assert not scenario.notes


def test_midnight():
    rows = between(Scenario(start=NEW_YEARS_EVE.replace(day=30), events_hz=20).run(), 10)
    assert_right(rows)
    assert max(row.bound_us for row in rows) < 3


def test_at_new_year_the_bound_allows_for_a_leap_second_until_a_sentence_comes():
    rows = between(Scenario(start=NEW_YEARS_EVE, events_hz=50).run(), 10)
    assert_right(rows)
    assert max(abs(row.error_us) for row in rows) < 0.2
    wide = [row.t for row in rows if row.bound_us > 3]
    assert 30 <= min(wide) <= max(wide) < 30.2


@pytest.mark.parametrize(("pulses", "state"), [(lambda t: [0], "locked"), (no_pulses, "coarse")])
@pytest.mark.parametrize(("rate_hz", "delay_ms"), [(1, 130), (10, 20), (5, 900)])
def test_a_leap_second(rate_hz, delay_ms, pulses, state):
    scenario = Scenario(start=NEW_YEARS_EVE, leap_at=30, rate_hz=rate_hz, pulses=pulses, events_hz=50)
    scenario.delay_ms = lambda t: delay_ms
    rows = between(scenario.run(), 10)
    assert_right(rows, state)
    assert any(row.time[1] == 86400 for row in rows)
    assert max(abs(row.error_us) for row in between(rows, 31)) < (0.2 if state == "locked" else 1e6)
    assert scenario.notes == ["the receiver inserted a leap second"]


@pytest.mark.parametrize("valid", [lambda t: t != 30, lambda t: t < 20])
def test_a_leap_second_that_no_sentence_shows_stays_within_the_bound(valid):
    assert not beyond_bound(Scenario(start=NEW_YEARS_EVE, leap_at=30, valid=valid, events_hz=10).run())


def test_a_rollover_while_locked_is_no_step_with_a_not_before_date():
    scenario = Scenario(wrong_by_s=lambda t: -WEEKS_1024_S * (t > 30), not_before=(2020, 1, 1))
    assert_right(between(scenario.run(), 10))


@pytest.mark.parametrize("gps_minus_utc", [13, 18])
def test_an_itrax_announces_its_pulses_and_their_offsets(gps_minus_utc):
    scenario = Scenario(seconds=120, gps_minus_utc=gps_minus_utc, fix_offset_ms=348, sawtooth_ns=500)
    scenario.valid = lambda t: True if t < 40 else None
    rows = between(scenario.run(), 20)
    assert_right(rows)
    assert max(abs(row.error_us) for row in rows) < 0.05
    assert scenario.clock.itrax.gps_minus_utc == gps_minus_utc
    assert scenario.clock.labels.heard > 115, "the announcements alone go on checking the second"


def test_announcements_alone_give_no_utc():
    assert states(Scenario(gps_minus_utc=18, valid=lambda t: None).run()) == {"unsynchronised"}


def test_the_difference_from_gps_time_follows_a_leap_second():
    scenario = Scenario(start=NEW_YEARS_EVE, leap_at=30, gps_minus_utc=18)
    scenario.valid = lambda t: True if t < 31 else None
    assert_right(between(scenario.run(), 10))
    assert scenario.clock.itrax.gps_minus_utc == 19


@pytest.mark.parametrize("letters", [("A", "M", 7), ("A", "A", 7), ("A", "M", 1)])
@pytest.mark.parametrize("every_s", [1, 10])
def test_a_receiver_held_at_a_surveyed_place_gives_the_time(letters, every_s):
    assert_right(between(Scenario(letters=lambda t: letters, every_s=every_s).run(), 35))


@pytest.mark.parametrize(
    "letters", [("A", "E", 6), ("A", "S", 8), ("V", "M", 7), ("A", "E", 7), ("A", "S", 7), ("A", "M", 0)]
)
def test_dead_reckoning_a_simulation_and_a_void_fix_do_not(letters):
    assert states(Scenario(letters=lambda t: letters).run()) == {"unsynchronised"}
    rows = Scenario(letters=lambda t: letters if t > 20 else ("A", "M", 7)).run()
    assert_right(between(rows, 28), "holdover")


def test_an_rmc_with_the_status_d_gives_the_time():
    assert_right(between(Scenario(letters=lambda t: ("D", "R", 4)).run(), 10))


@pytest.mark.parametrize("not_before", [None, (2020, 1, 1)])
def test_a_valid_fix_in_january_1980_gives_none(not_before):
    scenario = Scenario(start=datetime(1980, 1, 7, 12, tzinfo=UTC), not_before=not_before)
    assert states(scenario.run()) == {"unsynchronised"}


@pytest.mark.parametrize("baud", [115200, 230400, 460800, 921600])
@pytest.mark.parametrize("noted", [False, True])
@pytest.mark.parametrize(("load", "saturated"), [(0.9, False), (1.2, True)])
def test_a_fast_line_is_saturated_only_when_it_is_full(baud, noted, load, saturated):
    fillers = int((load * baud / 10 - 140) / (len(FILLER) + 6))
    scenario = Scenario(seconds=7, baud=baud, fillers=lambda t: fillers, queue_bytes=baud)
    replay = Replay("pio", None, print)
    replay.take(10_000_000 // baud * noted, "byte_us", b"")
    for entry in scenario.trace()[0]:
        replay.take(*entry)
    assert bool(replay.clock.link.saturated) == saturated
