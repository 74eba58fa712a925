"""The interval from an edge on input A to one on input B, paired as by the box's `measure interval`."""

import math

import numpy as np

from gpsbox_tools.convert.point import counted
from gpsbox_tools.report.eventlog import EventLog
from gpsbox_tools.report.page import BLUE, GREY, Page, Values, say
from gpsbox_tools.report.stability import LOCKED, Whole, draw_dots, time_text, time_unit

_NEARER = 100  # a B that is so many times nearer to the next A than to the last is that A's, come early
_MOST_BINS = 40


def pair_edges(log: EventLog) -> tuple[Whole, Values]:
    """Each pair's A, as a place in the log, and the seconds from it to its B. No edge is used twice."""
    locked = log.state >= LOCKED
    stretch = log.stretch + np.cumsum(~locked)
    a, b = (np.flatnonzero(locked & (log.channel == channel)) for channel in (0, 1))
    if not len(a):
        return a, np.empty(0)
    following = np.searchsorted(a, b)
    before, after = a[np.maximum(following - 1, 0)], a[np.minimum(following, len(a) - 1)]
    # An edge that was lost may have been the true partner.
    has_before = (before < b) & (stretch[before] == stretch[b])
    has_after = (after > b) & (stretch[after] == stretch[b])
    is_near = log.ns[after] - log.ns[b] <= (log.ns[b] - log.ns[before]) // _NEARER
    early = (before < b) & has_after & is_near
    partner = np.full(len(log.ns), -1)
    first_after = has_before & ~early & (b == before + 1)
    partner[before[first_after]] = b[first_after]
    last_before = early & (b == after - 1)
    partner[after[last_before]] = b[last_before]
    starts = np.flatnonzero(partner >= 0)
    return starts, (log.ns[partner[starts]] - log.ns[starts]) / 1e9


def facts(seconds: Values) -> list[str]:
    pairs = [counted(len(seconds), "pair")]
    if not len(seconds):
        return pairs
    mean = seconds.mean()
    unit, size = time_unit(abs(mean))
    decimals = round(math.log10(size * 1e9))  # to the ns
    pairs.append(f"A to B {mean / size:.{decimals}f} {unit}")
    return [*pairs, f"standard deviation {time_text(seconds.std(ddof=1))}"] if len(seconds) > 1 else pairs


def draw(page: Page, x: Values, seconds: Values) -> None:
    if not len(seconds):
        say(page.panel("interval", "Interval from A to B"), "no B follows an A while the clock is locked")
        say(page.panel("spread", "Histogram"), "no pairs")
        page.panels["spread"].set_xticks([])
        return
    unit, size = time_unit(np.abs(seconds).max())
    draw_dots(page.panel("interval", f"Interval from A to B, {unit}"), x, seconds / size, "pair")
    from_mean = seconds - seconds.mean()
    unit, size = time_unit(np.abs(from_mean).max())
    panel = page.panel("spread", "Histogram, pairs")
    bins = min(_MOST_BINS, len(np.unique(seconds)))  # stamps come in steps, and more bins would make a comb
    panel.hist(from_mean / size, bins, color=BLUE, alpha=0.7)
    panel.set_xlabel(f"Interval less its mean, {unit}", size=9, color=GREY)
