"""The picture of a timing trace: the firmware's clock, and the box's oscillator, against the pulses."""

from array import array
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gpsbox_tools.amounts import counted, duration, time_text, time_unit
from gpsbox_tools.convert.point import Notes
from gpsbox_tools.errors import UserError
from gpsbox_tools.report import stability
from gpsbox_tools.report.page import BLUE, GREY, RED, Page, Values, legend, say
from gpsbox_tools.report.stability import LOCKED, Whole, draw_dots
from gpsbox_tools.timing.replay import Replay
from gpsbox_tools.timing.trace import read_trace

_SECOND_NS = 10**9
_MOST_NOTES = 10
_REFUSED, _NO_PULSE = -1, -2
_CAPTURES = {"pio": "the PIO", "hard": "a hard interrupt", "soft": "a soft interrupt"}
_BOUND = "bound: the most that the clock may be wrong"
_NEW_TRAIN = 1000  # beats skipped at a step, which keeps the Allan deviation from spanning it


class Samples(NamedTuple):
    """The clock at each pulse, and every other second while there is none."""

    ns: Whole
    state: Whole
    fraction: Whole  # the ns that it read, before the pulse could steer it
    bound: Whole  # in units of 100 ns
    ppb: Whole
    beat: Whole  # the count of a pulse that was used; else _REFUSED or _NO_PULSE


def draw_trace(path: Path, not_before: tuple[int, int, int] | None, notes: Notes) -> Page:
    kind, samples = _replayed(path, not_before, notes)
    ns, beat = samples.ns - samples.ns[0], samples.beat
    used = beat >= 0
    error = ((samples.fraction + _SECOND_NS // 2) % _SECOND_NS - _SECOND_NS // 2) / 1e9
    error[samples.state < LOCKED] = np.nan
    pulses = counted(int(np.sum(beat != _NO_PULSE)), "pulse")
    facts = [
        f"{pulses} in {duration(ns[-1] / 1e9)}" if ns[-1] else pulses,
        f"{used.sum():,} used",
        f"stamped by {_CAPTURES[kind]}",
    ]
    if np.isfinite(error[used]).any():
        facts.append(f"error {time_text(np.sqrt(np.nanmean(error[used] ** 2)))} rms")
    if used.any():
        facts.append(f"oscillator {np.median(samples.ppb[used]) / 1000:+.2f} ppm")
    page = stability.timing_page(path.name, facts)
    axis, x = ("Minutes", ns / 60e9) if ns[-1] < 3 * 3600e9 else ("Hours", ns / 3600e9)
    _draw_error(page, x, samples, error)
    _draw_frequency(page, x, samples)
    page.share_time(["error", "frequency"], axis, utc=False)
    phase = (ns[used] - beat[used] * _SECOND_NS) / 1e9
    stability.draw_allan(page, "Allan deviation, oscillator against pulses", beat[used], phase, 1)
    return page


def _draw_error(page: Page, x: Values, samples: Samples, error: Values) -> None:
    timed = np.isfinite(error)
    used, refused = timed & (samples.beat >= 0), timed & (samples.beat == _REFUSED)
    bound = np.where(timed, samples.bound / 1e7, np.nan)
    reach = 1.15 * max(np.percentile(bound[used], 98), np.abs(error[used]).max()) if used.any() else 1e-6
    unit, size = time_unit(reach)
    panel = page.panel("error", f"Clock's error at each PPS pulse, {unit}")
    if used.any():
        panel.plot(x, bound / size, x, -bound / size, color=GREY, linewidth=0.9)[0].set_label(_BOUND)
        draw_dots(panel, x[used], error[used] / size, "pulse that steered the clock")
        if refused.any():  # those far off stand at the edge
            at_edge = np.clip(error[refused], -0.97 * reach, 0.97 * reach) / size
            label = "pulse that was not trusted"
            panel.plot(x[refused], at_edge, "x", color=RED, markersize=4, label=label, rasterized=True)
        panel.set_ylim(-reach / size, reach / size)
    else:
        say(panel, "the clock never locked")
    stability.shade_states(panel, x, samples.state)


def _draw_frequency(page: Page, x: Values, samples: Samples) -> None:
    panel, used = page.panel("frequency", "How fast the box's oscillator runs, ppm"), samples.beat >= 0
    if not used.any():
        say(panel, "no steady pulses")
        return
    in_a_row = np.diff(samples.beat[used]) == 1
    measured = (np.diff(samples.ns[used])[in_a_row] - _SECOND_NS) / 1000
    draw_dots(panel, x[used][1:][in_a_row], measured, "measured from one pulse to the next", "#b6bcc6")
    estimate = np.where(used | (samples.state >= LOCKED), samples.ppb / 1000, np.nan)
    panel.plot(x, estimate, color=BLUE, linewidth=1.4, label="as the clock estimates it")
    legend(panel)


def _replayed(path: Path, not_before: tuple[int, int, int] | None, notes: Notes) -> tuple[str, Samples]:
    kind, _, entries = read_trace(path)
    player = Replay(kind, not_before, lambda text: notes.append(text) if len(notes) < _MOST_NOTES else None)
    table = array("q")
    beat, beat_ns, sampled_ns, train = 0, 0, 0, None
    for ns, what, sentence in entries:
        if what != "pps" and not (what == "rx" and table and ns - sampled_ns > 1.9 * _SECOND_NS):
            player.take(ns, what, sentence)
            continue
        if ns >= 1 << 62:
            raise UserError(f"{path}: its times run to more than a hundred years")
        player.take(ns, "event", b"")
        clock, reading, last = player.clock, player.reading, player.clock.pulses.last
        player.take(ns, what, sentence)
        fate, sampled_ns = _REFUSED if what == "pps" else _NO_PULSE, ns
        if clock.pulses.last != last:
            same, train = train == (clock, clock.pulses.jump), (clock, clock.pulses.jump)
            beat += round((ns - beat_ns) / (_SECOND_NS + clock.seconds.ppb)) if same else _NEW_TRAIN
            fate, beat_ns = beat, ns
        table.extend([ns, reading.state, reading.ns, reading.bound, clock.seconds.ppb, fate])
    if not table:
        raise UserError(f"{path} has no pulses: is the receiver's PPS pin wired to the box?")
    return kind, Samples(*np.frombuffer(table, np.int64).reshape(-1, len(Samples._fields)).T)
