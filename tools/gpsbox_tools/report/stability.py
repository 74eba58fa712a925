"""The panels that traces and event logs share: time error, and Allan deviation."""

import allantools
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from gpsbox.timing.clock import STATES
from gpsbox_tools.report.page import BLUE, GREY, ORANGE, RED, Page, Values, legend, say, shade

Whole = NDArray[np.int64]
COARSE, LOCKED, HOLDOVER = (STATES.index(name) for name in ("coarse", "locked", "holdover"))
_LONGEST_HOLE = 30  # beats


def timing_page(title: str, facts: list[str]) -> Page:
    return Page(title, facts, [["error", "allan"], ["frequency", "allan"]], [1.55, 1])


def draw_dots(panel: Axes, x: Values, y: Values, label: str | None, colour: str = BLUE) -> None:
    size = 4.5 if len(x) < 500 else 3 if len(x) < 10_000 else 1.5
    panel.plot(x, y, ".", color=colour, markersize=size, markeredgewidth=0, label=label, rasterized=True)


def shade_states(panel: Axes, x: Values, states: Whole) -> None:
    for label, colour, chosen in (
        ("holdover: the crystal keeps time without PPS", ORANGE, states == HOLDOVER),
        ("no lock: the clock is not following PPS", RED, states <= COARSE),
    ):
        edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        shade(panel, x[edges[::2]], x[np.minimum(edges[1::2], len(x) - 1)], colour, label)
    legend(panel)


def allan_deviation(beats: Whole, phase: Values, period: float) -> tuple[Values, Values]:
    """Averaging times and overlapping deviations, of the longest stretch that has only short holes."""
    stretch = max(
        np.split(np.arange(len(beats)), np.flatnonzero(np.diff(beats) > _LONGEST_HOLE) + 1), key=len
    )
    if len(stretch) < 8:
        return np.empty(0), np.empty(0)
    beats = beats[stretch] - beats[stretch[0]]
    series = np.full(beats[-1] + 1, np.nan)
    series[beats] = phase[stretch] / period  # in beats, because allantools rounds tau * rate
    factors = np.unique(np.floor(np.geomspace(1, len(stretch) // 4, 16)))
    taus, deviations, *_ = allantools.gradev(series, rate=1.0, taus=factors)
    return taus * period, deviations


def draw_allan(page: Page, heading: str, beats: Whole, phase: Values, period: float) -> None:
    panel = page.panel("allan", heading)
    taus, deviations = allan_deviation(beats, phase, period)
    if not np.any(deviations > 0):
        say(panel, "zero: the intervals are all alike" if len(taus) else "too few to tell")
        panel.set_xticks([])
        return
    panel.plot(taus, deviations, color=BLUE, marker="o", markersize=4)
    panel.set(xscale="log", yscale="log")
    panel.grid(which="minor", color="#f3f4f6", linewidth=0.5)
    panel.set_xlabel("Averaging time, s", size=9, color=GREY)
    panel.set_ylabel("Relative wander (lower is steadier)", size=9, color=GREY)
