"""What all the pictures share: a heading, named panels, and a time axis."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

Values = NDArray[np.float64]
BLUE, GREEN, ORANGE, RED, GREY = "#1f6fb5", "#2e8b57", "#e08a1e", "#d1402f", "#6b7280"


class Page:
    def __init__(self, title: str, facts: list[str], layout: list[list[str]], widths: list[float]) -> None:
        self.summary = ", ".join(facts)
        self.figure = Figure(figsize=(11, 6.4), dpi=120, layout="constrained")
        self.figure.get_layout_engine().set(rect=(0.008, 0.005, 0.984, 0.875))  # type: ignore[union-attr, call-arg]
        self.figure.text(0.015, 0.95, printable(title), size=15, weight="bold", parse_math=False)
        self.figure.text(0.015, 0.905, "  ·  ".join(facts), size=10, color=GREY, parse_math=False)
        mosaic: Any = layout
        self.panels: dict[str, Axes] = self.figure.subplot_mosaic(mosaic, width_ratios=widths)
        for panel in self.panels.values():
            panel.spines[["top", "right"]].set_visible(False)
            panel.spines[["left", "bottom"]].set_color(GREY)
            panel.tick_params(which="both", labelsize=8.5, color=GREY)
            panel.grid(color="#e5e7eb", linewidth=0.7)
            panel.set_axisbelow(True)
            panel.ticklabel_format(useOffset=False)

    def panel(self, name: str, heading: str) -> Axes:
        self.panels[name].set_title(heading, loc="left", size=10, weight="bold")
        return self.panels[name]

    def share_time(self, names: list[str], label: str, utc: bool) -> None:
        """For panels one above the other. With `utc`, their x is in days since 1970."""
        *upper, lowest = (self.panels[name] for name in names)
        spans = [panel.dataLim.intervalx for panel in (*upper, lowest) if np.isfinite(panel.dataLim.x0)]
        start, end = (float(np.min(spans)), float(np.max(spans))) if spans else (0.0, 1.0)
        for panel in upper:
            panel.sharex(lowest)
            panel.tick_params(labelbottom=False)
        lowest.set_xlim(start, max(end, start + (5 / 86400 if utc else 1)))
        lowest.set_xlabel(label, size=9, color=GREY)
        if utc:
            locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
            locator.intervald[dates.MINUTELY] = locator.intervald[dates.SECONDLY] = [1, 2, 5, 10, 15, 30]
            formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
            zeros = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S"]
            formatter = dates.ConciseDateFormatter(locator, None, formats, None, zeros, False)  # type: ignore[no-untyped-call]
            lowest.xaxis.set(major_locator=locator, major_formatter=formatter)


def say(panel: Axes, text: str) -> None:
    """In place of a curve that the file has no data for."""
    panel.text(0.5, 0.5, text, transform=panel.transAxes, ha="center", va="center", color=GREY, size=9)
    panel.set_yticks([])
    panel.grid(False)


def legend(panel: Axes) -> None:
    """Beside the heading, where it hides nothing."""
    if panel.get_legend_handles_labels()[0]:
        place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
        box = panel.legend(ncols=5, frameon=False, fontsize=8.5, handlelength=1.2, columnspacing=1, **place)
        for line in box.get_lines():
            line.set_markersize(max(6, line.get_markersize()))


def shade(panel: Axes, starts: Values, ends: Values, colour: str, label: str | None) -> None:
    if len(starts):
        spans = list(zip(starts, ends - starts, strict=True))
        where = panel.get_xaxis_transform()
        panel.broken_barh(
            spans, (0, 1), transform=where, color=colour, alpha=0.18, linewidth=0.8, label=label
        )


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24} d {hours % 24} h"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min {rest} s" if minutes else f"{rest} s"


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in text)
