"""The picture of an event log. Events that keep a beat are measured against UTC; others are counted.

With edges on both inputs, it is of the interval between them.
"""

from typing import NamedTuple

import numpy as np

from gpsbox.datetext import date_text
from gpsbox_tools.amounts import counted, duration, time_text, time_unit
from gpsbox_tools.convert.point import Notes
from gpsbox_tools.errors import UserError
from gpsbox_tools.report import intervals, stability
from gpsbox_tools.report.eventlog import EventLog
from gpsbox_tools.report.page import BLUE, GREY, Page, Values, legend, say
from gpsbox_tools.report.stability import LOCKED, Whole, draw_dots

_OFF_BEAT = 0.05  # of a period
_NEAR_NOMINAL = 5e-4  # a poor crystal is within this of its marking


class Beat(NamedTuple):
    period: float  # seconds
    chosen: Whole  # the events that are on it
    counts: Whole
    error: Values  # seconds late


def draw_events(log: EventLog, title: str, notes: Notes) -> Page:
    notes.extend(log.remarks())
    if not len(log.ns):
        reason = f"the clock had no time for its {counted(log.untimed, 'event')}"
        raise UserError(f"{log.name}: {reason if log.untimed else 'it has no events that can be read'}")
    x = log.ns / 86400e9 if log.dated else (log.ns - log.ns[0]) / 60e9
    if np.ptp(log.channel):
        return _draw_two_inputs(title, x, log)
    beat = find_beat(log.ns, np.flatnonzero(log.state >= LOCKED))
    page = stability.timing_page(title, _facts(log, beat))
    if beat:
        _draw_beat(page, x, log, beat)
        stability.draw_allan(
            page, "Allan deviation, events against UTC", beat.counts, beat.error, beat.period
        )
    else:
        _draw_counts(page, x, log)
    stability.shade_states(page.panels["error"], x, log.state)
    page.share_time(["error", "frequency"], "UTC" if log.dated else "Minutes", utc=log.dated)
    return page


def _draw_two_inputs(title: str, x: Values, log: EventLog) -> Page:
    starts, seconds = intervals.pair_edges(log)
    facts = _opening_facts(log) + intervals.facts(seconds)
    facts += _left_out(log, "unpaired or not locked", len(log.ns) - 2 * len(starts))
    page = Page(title, facts, [["interval", "interval"], ["spread", "allan"]], [1, 1])
    intervals.draw(page, x[starts], seconds)
    heading = "Allan deviation, B against A"
    if beat := find_beat(log.ns[starts], np.arange(len(starts))):
        stability.draw_allan(page, heading, beat.counts, seconds[beat.chosen], beat.period)
    else:
        say(page.panel("allan", heading), "the pairs keep no steady beat")
        page.panels["allan"].set_xticks([])
    stability.shade_states(page.panels["interval"], x, log.state)
    page.share_time(["interval"], "UTC" if log.dated else "Minutes", utc=log.dated)
    return page


def find_beat(ns: Whole, chosen: Whole) -> Beat | None:
    """The period that nearly all the chosen events keep, though some be missing or stray."""
    steps = np.diff(ns[chosen])
    if len(steps) < 4 or (usual := np.median(steps)) <= 0:
        return None
    regular = np.abs(steps / usual - 1) < _OFF_BEAT
    if regular.mean() < 0.6:
        return None
    mean = float(steps[regular].mean())
    chosen = chosen[np.append(regular, False) | np.append(False, regular)]
    ns = ns[chosen]
    counts = np.cumsum(np.rint(np.diff(ns, prepend=ns[0]) / mean)).astype(np.int64)
    if np.any(np.diff(counts) < 0):
        return None
    period = _nominal(mean)
    # A beat that fits the second is measured from the second; any other, from its first event.
    fits = period.is_integer() and (10**9 % period == 0 or period % 10**9 == 0)
    grid = min(int(period), 10**9)
    first = (int(ns[0]) + grid // 2) % grid - grid // 2 if fits else 0
    return Beat(period / 1e9, chosen, counts, (ns - ns[0] - counts * period + first) / 1e9)


def _nominal(period_ns: float) -> float:
    """A round period or frequency, if there is one near."""
    for digits in (1, 2):
        for round_ns in (float(f"{period_ns:.{digits}g}"), 1e9 / float(f"{1e9 / period_ns:.{digits}g}")):
            if abs(round_ns / period_ns - 1) < _NEAR_NOMINAL:
                return round_ns
    return period_ns


def _opening_facts(log: EventLog) -> list[str]:
    facts = [date_text(int(log.ns[0] // (86400 * 10**9)))] if log.dated else []
    events, seconds = counted(len(log.ns), "event"), np.ptp(log.ns) / 1e9
    return [*facts, f"{events} in {duration(seconds)}" if seconds else events]


def _facts(log: EventLog, beat: Beat | None) -> list[str]:
    facts = _opening_facts(log)
    if beat and beat.counts[-1]:
        slope = np.polyfit(beat.counts * beat.period, beat.error, 1)[0]
        facts.append(f"{1 / beat.period:.6g} Hz {-slope / (1 + slope) * 1e6:+.3f} ppm")
    if log.dated:
        facts.append(f"median bound {time_text(np.nanmedian(log.bound))}")
    unused = len(log.ns) - len(beat.chosen) if beat else 0
    return facts + _left_out(log, "not on the beat or not locked", unused)


def _left_out(log: EventLog, why_unused: str, unused: int) -> list[str]:
    others = {"without a time": log.untimed, "lost": log.lost, why_unused: unused}
    return [f"{count:,} {text}" for text, count in others.items() if count]


def _draw_beat(page: Page, x: Values, log: EventLog, beat: Beat) -> None:
    x, bound = x[beat.chosen], log.bound[beat.chosen]
    unit, size = time_unit(np.abs(beat.error).max())
    panel = page.panel("error", f"How late the events are, {unit}")
    draw_dots(panel, x, beat.error / size, "event, against a perfectly steady beat")
    if log.dated:
        edges = (beat.error - bound) / size, (beat.error + bound) / size
        stride = len(x) // 5000 + 1
        low, high = (edge[::stride] for edge in edges)
        label = "bound: the most that its time may be wrong"
        panel.fill_between(x[::stride], low, high, color=GREY, alpha=0.15, linewidth=0, label=label)
    panel = page.panel("frequency", f"Frequency error from {1 / beat.period:.6g} Hz, ppm")
    lag = max(2, len(x) // 40)
    for step, label in ((1, "from one event to the next"), (lag, f"averaged over {lag:,} intervals")):
        nominal = (beat.counts[step:] - beat.counts[:-step]) * beat.period
        late = beat.error[step:] - beat.error[:-step]
        ppm = -1e6 * late / np.where(nominal > 0, nominal + late, np.nan)
        if step == 1:
            draw_dots(panel, x[1:], ppm, label, "#b6bcc6")
        else:
            panel.plot((x[step:] + x[:-step]) / 2, ppm, color=BLUE, linewidth=1.4, label=label)
    legend(panel)


def _draw_counts(page: Page, x: Values, log: EventLog) -> None:
    panel = page.panel("error", "The most that each event's time may be wrong, µs")
    if log.dated:
        draw_dots(panel, x, np.maximum(log.bound * 1e6, 0.1), None)
        panel.set_yscale("log" if np.nanmax(log.bound) > 30 * np.nanmin(log.bound) else "linear")
    else:
        say(panel, "TimeLab's form does not record this")
    rate = page.panel("frequency", "Events a second")
    spread = page.panel("allan", "Intervals (the events keep no steady beat)")
    if span_ns := np.ptp(log.ns):
        counts, shares = np.histogram((log.ns - log.ns.min()) / span_ns, min(100, len(x) // 8 + 1))
        heights = counts * len(counts) / span_ns * 1e9
        rate.stairs(heights, x.min() + shares * np.ptp(x), fill=True, color=BLUE, alpha=0.7)
        gaps = np.diff(np.sort(log.ns)) / 1e9
        spread.hist(gaps, 40, range=(0, 1.02 * gaps.max()), color=BLUE, alpha=0.7)
        spread.set_xlabel("Seconds from one event to the next", size=9, color=GREY)
        spread.set_ylabel("Events", size=9, color=GREY)
    else:
        say(rate, "too few to tell")
        say(spread, "too few to tell")
