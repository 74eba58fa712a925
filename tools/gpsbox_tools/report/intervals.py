"""The interval from an edge on input A to one on input B, paired as by the box's `measure interval`."""

import math

import numpy as np

from gpsbox_tools.amounts import counted, time_text, time_unit
from gpsbox_tools.report.eventlog import EventLog
from gpsbox_tools.report.page import BLUE, GREY, Page, Values, say
from gpsbox_tools.report.stability import LOCKED, Whole, draw_dots

_NEARER = 100  # a B that is so many times nearer to the next A than to the last is that A's, come early
_MOST_BINS = 40


def pair_edges(log: EventLog) -> tuple[Whole, Values]:
    """Each pair's A, as a place in the log, and the seconds from it to its B. No edge is used twice."""
    locked = log.state >= LOCKED
    stretch = log.stretch + np.cumsum(~locked)
    a, b = (locked & (log.channel == channel) for channel in (0, 1))
    places = np.arange(len(log.ns))
    last_a = np.maximum.accumulate(np.where(a, places, -1))
    following = np.minimum(places + 1, places[-1])
    # Where an edge is missing, just before or after a B, it may have been the true partner.
    stops = b & (last_a >= 0) & (stretch[last_a] == stretch[following])
    early = stops & a[following] & (log.ns[following] - log.ns <= (log.ns - log.ns[last_a]) // _NEARER)
    late = stops & ~early & (places == last_a + 1)
    partner = np.full(len(places), -1)
    partner[last_a[late]] = places[late]
    partner[following[early]] = places[early]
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
        say(page.panel("spread", "How the intervals spread"), "no pairs")
        page.panels["spread"].set_xticks([])
        return
    unit, size = time_unit(np.abs(seconds).max())
    draw_dots(
        page.panel("interval", f"Interval from A to B, {unit}"),
        x,
        seconds / size,
        "an edge on input A, and the time until its partner on input B",
    )
    from_mean = seconds - seconds.mean()
    unit, size = time_unit(np.abs(from_mean).max())
    panel = page.panel("spread", "How the intervals spread")
    bins = min(_MOST_BINS, len(np.unique(seconds)))  # stamps come in steps, and more bins would make a comb
    panel.hist(from_mean / size, bins, color=BLUE, alpha=0.7)
    panel.set_xlabel(f"Difference from the mean interval, {unit}", size=9, color=GREY)
    panel.set_ylabel("Pairs", size=9, color=GREY)
