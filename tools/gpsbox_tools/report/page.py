"""What all the pictures share: a heading, named panels, and a time axis."""

import math
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

Values = NDArray[np.float64]
BLUE, GREEN, ORANGE, RED, GREY = "#1f6fb5", "#2e8b57", "#e08a1e", "#d1402f", "#6b7280"
_LONGEST_TITLE = 70
_FACTS_ACROSS = 135  # characters; more are set smaller
_LEGEND_ROW = 14  # points


class Page:
    def __init__(self, title: str, facts: list[str], layout: list[list[str]], widths: list[float]) -> None:
        self.summary = ", ".join(facts)
        self.figure = Figure(figsize=(11, 6.8), dpi=120, layout="constrained")
        self.figure.get_layout_engine().set(rect=(0.008, 0.005, 0.984, 0.885))  # type: ignore[union-attr, call-arg]
        # In an ASCII locale, the bytes of a file's name come undecoded.
        title = title.encode(errors="surrogateescape").decode(errors="replace")
        self.figure.text(
            0.015, 0.953, printable(title, _LONGEST_TITLE), size=15, weight="bold", parse_math=False
        )
        line = "  ·  ".join(facts)
        size = 10 * min(1, _FACTS_ACROSS / len(line))
        self.figure.text(0.015, 0.912, line, size=size, color=GREY, parse_math=False)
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
        _set_heading(self.panels[name], heading)
        return self.panels[name]

    def fix_layout(self) -> None:
        """After this, what is measured on the page stays where it is."""
        self.figure.draw_without_rendering()
        self.figure.set_layout_engine("none")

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


def legend(panel: Axes, columns: int = 2) -> None:
    """Between the heading and the panel, where it hides nothing."""
    if labels := panel.get_legend_handles_labels()[1]:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        spacing: dict[str, Any] = {"handlelength": 1.2, "handletextpad": 0.5, "columnspacing": 1.2}
        box = panel.legend(ncols=columns, frameon=False, fontsize=8.5, **place, **spacing)
        for line in box.get_lines():
            line.set_markersize(max(6, line.get_markersize()))
        _set_heading(panel, panel.get_title("left"), legend_rows=math.ceil(len(labels) / columns))


def _set_heading(panel: Axes, heading: str, legend_rows: int = 0) -> None:
    panel.set_title(heading, loc="left", size=10, weight="bold", pad=6 + _LEGEND_ROW * legend_rows)


def shade(panel: Axes, starts: Values, ends: Values, colour: str, label: str | None) -> None:
    if len(starts):
        spans = list(zip(starts, ends - starts, strict=True))
        where = panel.get_xaxis_transform()
        panel.broken_barh(
            spans, (0, 1), transform=where, color=colour, alpha=0.18, linewidth=0.8, label=label
        )


def printable(text: str, longest: int) -> str:
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return "".join(char if char.isprintable() else " " if char.isspace() else "?" for char in text)
