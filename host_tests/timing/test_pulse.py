"""Pulses on UTC, from the whole box in virtual time."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

from gpsbox import ticks
from gpsbox.timing import pulse_words
from gpsbox.timing.clock import Days
from gpsbox.timing.pulse_out import next_pulse
from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig
from host_tests.timing.receivers import PINNED, Scripted
from host_tests.timing.scenario import NS

MS = 10**6
NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)


class Oscilloscope(Rig):
    """`edges` has each pulse's true time since 1970, with no leap second taken out, and its width."""

    def __init__(self, folder, settings=(), receiver=None, start=START):
        self.edges, self.start_ns = [], round(start.timestamp() * 1000) * MS
        pinned = {"logger": "off"} if receiver else PINNED
        super().__init__(folder, receiver or Scripted(), pinned | {"pin_out": 6} | dict(settings), ppm=50)

    def step(self):
        pulser = self.box.timing and self.box.timing.outputs.get("pulse")
        for us, ns, width in pulser._output.take() if pulser else ():
            ago = 1000 * ticks.diff(self.port.ticks_us(), us) - ns
            ago += self.world.oscillator_ns(self.world.true_ns) % 1000
            self.edges.append(
                (self.start_ns + self.world.true_ns - round(ago / 1.00005), round(width / 1.00005))
            )
        super().step()

    def watch(self, seconds):
        """The times of the pulses that come."""
        self.edges.clear()
        self.run(seconds)
        return [at for at, _ in self.edges]


@pytest.fixture
def locked(tmp_path):
    scope = Oscilloscope(tmp_path)
    scope.run_until(lambda: scope.box.timing.state == "locked")
    return scope


@pytest.fixture(scope="module")
def pulsing(tmp_path_factory):
    scope = Oscilloscope(tmp_path_factory.mktemp("box"), {"pulse": "every 2s"})
    scope.run(8)
    return scope


def off_grid(times, period, offset=0):
    return max(abs((at - offset + period // 2) % period - period // 2) for at in times)


def periods_apart(times, period):
    return {round((later - earlier) / period) for earlier, later in pairwise(times)}


@pytest.mark.parametrize(
    ("words", "period", "width", "offset"),
    [
        ("200ms width 10ms offset 5us", 200 * MS, 10 * MS, 5000),
        ("1ms width 1us", MS, 1000, 0),
        ("0.7 s offset -1ms", 700 * MS, 70 * MS, -MS),
        ("3s width 2.5s", 3 * NS, 2500 * MS, 0),
    ],
)
def test_pulses_are_on_utc_and_none_is_left_out(locked, words, period, width, offset):
    assert locked.command("pulse every " + words).startswith("Pulses come every ")
    times = locked.watch(7)
    assert off_grid(times, period, offset) <= 10
    assert periods_apart(times, period) == {1}
    assert max(abs(given - width) for _, given in locked.edges) <= 10
    report = locked.report("pulse")
    assert (report["ok"], report["withheld"]) == (True, 0)
    assert abs(report["sent"] - len(times)) <= 1 + 300 * MS // period


def test_the_setting_comes_back_at_power_on_but_gives_nothing_before_the_lock(locked):
    locked.command("pulse every 100ms")
    locked.command("save")
    locked.box.close()
    locked.power_on()
    locked.edges.clear()
    waited = locked.run_until(lambda: locked.box.timing.state == "locked")
    assert locked.edges == []
    assert off_grid(locked.watch(2), 100 * MS) <= 30
    assert locked.report("status")["pulse"]["withheld"] == pytest.approx(10 * waited, abs=3)


def test_a_single_pulse_comes_once_and_ends_the_repeating_one(locked):
    locked.command("pulse every 1s")
    answer = locked.command("pulse at 2026-12-21T12:00:20.25Z")
    assert answer == "One pulse comes at 2026-12-21T12:00:20.25Z width 100ms.\nThe repeating one is off.\n"
    (at,) = locked.watch(25)
    assert abs(at - (locked.start_ns + 19950 * MS)) <= 10
    assert locked.command("pulse").endswith(": 1 sent, 0 withheld\n")
    assert locked.box.settings.pulse is None


def test_a_single_pulse_that_meets_a_doubt_is_withheld_for_good(locked):
    locked.command("pulse at 2026-12-21T12:00:12Z")
    locked.run_until(lambda: locked.seconds > 10)
    locked.rx.wrong_by_s = -8
    assert locked.watch(30) == []
    report = locked.report("status")["pulse"]
    assert (report["ok"], report["sent"], report["withheld"]) == (False, 0, 1)


def test_holdover_goes_on_to_the_limit_and_what_follows_is_counted(locked):
    locked.command("pulse every 1s")
    locked.run(40)
    locked.command("set pulse_limit 80")
    locked.rx.pulse_every_s = 0
    times = locked.watch(60)
    assert 30 <= len(times) <= 40 and periods_apart(times, NS) == {1}
    report = locked.report("pulse")
    assert report["advice"] == "none is given now: the bound is over pulse_limit"
    assert report["withheld"] == pytest.approx(60 - len(times), abs=2)
    locked.rx.pulse_every_s = 1
    assert off_grid(locked.watch(12), NS) <= 30


def test_a_coarse_time_gives_no_pulse(tmp_path):
    scope = Oscilloscope(tmp_path, {"pulse": "every 1s", "pin_pps": "none"})
    assert scope.watch(12) == [] and scope.box.timing.state == "coarse"
    assert "! pulse    every 1s width 100ms: 0 sent, 1" in scope.command("status")


def test_a_step_stops_the_pulses_at_once_and_they_go_on_by_the_new_time(locked):
    locked.command("pulse every 300ms")
    locked.run(3)
    locked.rx.wrong_by_s = 7
    locked.run_until(lambda: locked.box.timing.now().bound > 10**7)
    locked.step()
    locked.edges.clear()
    locked.run_until(lambda: locked.box.timing.clock.steps)
    assert locked.edges == []
    assert off_grid([at + 7 * NS for at in locked.watch(5)], 300 * MS) <= 10
    assert locked.report("pulse")["withheld"] >= 15


def test_a_change_gives_no_double_pulse_and_off_frees_all(locked):
    locked.edges.clear()
    for words in ("500ms", "500ms offset 1ms", "400ms", "400ms", "1s width 900ms", "500ms offset 2ms"):
        locked.command("pulse every " + words)
        locked.run(2.3)
    assert min(later - at - width for (at, width), (later, _) in pairwise(locked.edges)) >= 99 * MS
    assert locked.command("pulse off") == "Pulses are off.\n"
    assert locked.watch(3) == [] and locked.box.timing.outputs == {}
    assert locked.command("pulse") == "off\n"


@pytest.mark.parametrize(("period", "gaps"), [(500 * MS, {500 * MS}), (2 * NS, {2 * NS, 3 * NS})])
def test_a_foretold_leap_second_gives_no_extra_pulse(tmp_path, period, gaps):
    start = NEW_YEAR - timedelta(seconds=24.7)
    receiver = make_receiver("ublox", start, leap_at=NEW_YEAR, leap_change=1)
    scope = Oscilloscope(tmp_path, {"pulse": f"every {period}ns"}, receiver, start)
    scope.run(18)
    times = scope.watch(14)
    apart = {round(later - earlier, -3) for earlier, later in pairwise(times)}
    assert apart == gaps
    assert scope.report("pulse")["ok"]


def test_at_a_midnight_that_may_have_a_leap_second_only_a_period_that_fits_goes_on(tmp_path):
    start = NEW_YEAR - timedelta(seconds=14.7)
    for words, at_midnight in (("1s", True), ("2s", False)):
        scope = Oscilloscope(
            tmp_path / words, {"pulse": "every " + words}, make_receiver("generic", start), start
        )
        seconds = [round(at / NS - NEW_YEAR.timestamp()) for at in scope.watch(20)]
        assert (0 in seconds, -2 in seconds, 2 in seconds) == (at_midnight, True, True)


def test_a_second_that_is_left_out_takes_its_pulses_with_it():
    days = Days()
    days.first, days.foretold, days.change = 100, 101, -1
    days.prepare(86395)
    plan = pulse_words.repeating("every 10s offset 9.5s")
    assert next_pulse(plan, days, 86390 * NS) == (86399 + 9) * NS + 500 * MS


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("every 999us", "from 1ms to 1d"),
        ("every 25h", "from 1ms to 1d"),
        ("every -1s", "from 1ms to 1d"),
        ("every 5", "with a unit"),
        ("every", "with a unit"),
        ("every 1e3s", "with a unit"),
        ("every 1.0000000001s", "whole number of ns"),
        ("every 1s width 1s", "shorter than the period"),
        ("every 1min width 6s", "from 1us to 5s"),
        ("every 1s width 0s", "from 1us to 5s"),
        ("every 1s offset 1s", "shorter than the period"),
        ("every 1s width 1ms width 2ms", "usage: "),
        ("at 2026-12-21T12:00:01Z", "has passed"),
        ("at 2026-02-30T12:00:01Z", "must be UTC"),
        ("at 2026-12-21T24:00:00Z", "must be UTC"),
        ("at 2026-12-21T13:00:00+01:00", "must be UTC"),
        ("at noon", "must be UTC"),
        ("off now", "usage: "),
        ("sometimes", "usage: "),
    ],
)
def test_what_cannot_be_done_is_refused(pulsing, words, complaint):
    answer = pulsing.command("pulse " + words)
    assert answer.startswith("error: ") and complaint in answer
    assert pulsing.report("pulse")["plan"] == "every 2s width 100ms"


def test_a_box_that_cannot_give_pulses_says_why(tmp_path):
    scope = Oscilloscope(tmp_path, {"pin_out": "none", "pulse": "every 1s"})
    assert "set pin_out" in scope.command("pulse every 2s")
    assert "set pin_out" in scope.report("status")["pulse"]["advice"]
    scope.port.name = "esp32"
    for line in ("pulse every 2s", "set pulse every 2s", "pulse"):
        assert "an ESP32 cannot" in scope.command(line)
