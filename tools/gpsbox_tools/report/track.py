"""The picture of a track: its route, and its height, speed and distance over time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from gpsbox.datetext import date_text
from gpsbox_tools.amounts import counted, duration, length, speed
from gpsbox_tools.report import waypoints
from gpsbox_tools.report.journey import Journey
from gpsbox_tools.report.page import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Page,
    Values,
    legend,
    printable,
    say,
    shade,
)

_MOST_STROKES = 20_000  # of the route; more cannot be seen
_GAP = "gap: nothing was logged"
_KMH = 3.6


def draw_track(journey: Journey, title: str) -> Page:
    layout = [["route", "height"], ["route", "speed"], ["route", "distance"]]
    page = Page(title, _facts(journey), layout, [1, 1.1])
    route, marks = _draw_route(page, journey)
    seconds, gaps = journey.seconds, journey.gaps
    x = np.arange(1.0, len(journey.lat) + 1) if seconds is None else seconds / 86400
    if seconds is not None and not journey.dated:
        x = (seconds - seconds[0]) / 60
    unit, metres = _length_unit(journey.distance[-1])
    for name, heading, values, colour in (
        ("height", "Height above sea level, m", journey.alt, GREEN),
        ("speed", "Speed, km/h", journey.speed * _KMH, BLUE),
        ("distance", f"Distance, {unit}", journey.distance / metres, ORANGE),
    ):
        panel = page.panel(name, heading)
        _draw_curve(panel, x, values, journey, colour)
        shade(panel, x[gaps], x[gaps + 1], RED, _GAP if name == "height" else None)
        legend(panel)
        if name != "height" and np.isfinite(values).any():
            panel.set_ylim(0, max(1, 1.08 * np.nanmax(values)))
    utc = seconds is not None and journey.dated
    label = (
        "UTC" if utc else "Point (the times are missing or out of order)" if seconds is None else "Minutes"
    )
    page.share_time(["height", "speed", "distance"], label, utc)
    if journey.waypoints:
        page.fix_layout()
        waypoints.name(page.panels["route"], marks, [name for _, name in journey.waypoints], route)
    return page


def draw_waypoints(journey: Journey, title: str) -> Page:
    """For a file without a track. Nothing joins its places, so there is no line and no distance."""
    page = Page(title, [counted(len(journey.lat), "waypoint"), "no track"], [["map"]], [1])
    panel = page.panel("map", "Waypoints")
    places, unit, metres = _places(journey)
    waypoints.mark(panel, places)
    panel.margins(0.1)  # for the names
    _scale_map(panel, journey, unit, metres, "the first waypoint")
    page.fix_layout()
    waypoints.name(panel, places, [name for _, name in journey.waypoints], places[:1])
    return page


def _facts(journey: Journey) -> list[str]:
    seconds, gaps, metres = journey.seconds, journey.gaps, journey.distance[-1]
    facts = [length(metres)]
    missing = counted(len(gaps), "gap") if len(gaps) else "no gaps"
    if seconds is not None:
        facts[0] += f" in {duration(seconds[-1] - seconds[0])}" if seconds[-1] > seconds[0] else ""
        missing += f" ({duration(np.sum(seconds[gaps + 1] - seconds[gaps]))})" if len(gaps) else ""
        if journey.dated:
            facts.insert(0, date_text(int(seconds[0] // 86400)))
    if np.isfinite(journey.speed).any():
        facts.append(f"up to {speed(np.nanmax(journey.speed) * _KMH)}")
    facts += [counted(len(journey.lat), "point"), missing]
    if journey.lost:
        facts.append(f"{counted(journey.lost, 'fix')} lost")
    return facts + [f"datum {printable(datum, 32)}" for datum in sorted(journey.datums)[:2]]


def _length_unit(metres: float) -> tuple[str, int]:
    return ("km", 1000) if metres >= 2000 else ("m", 1)


def _draw_curve(panel: Axes, x: Values, values: Values, journey: Journey, colour: str) -> None:
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        say(panel, "not in this file")
        return
    breaks = np.searchsorted(known, journey.gaps + 1)
    x, values = np.insert(x[known], breaks, np.nan), np.insert(values[known], breaks, np.nan)
    panel.plot(x, values, color=colour, linewidth=1.4, marker="." if len(known) < 60 else "")


def _draw_route(page: Page, journey: Journey) -> tuple[Values, Values]:
    """Returns where the route and the waypoints are drawn."""
    places, unit, metres = _places(journey)
    panel, gaps = page.panel("route", "Route"), journey.gaps
    stride = len(places) // _MOST_STROKES + 1
    shown = np.unique(np.concatenate([np.arange(0, len(places), stride), gaps, gaps + 1, [len(places) - 1]]))
    strokes, is_gap = np.stack([places[shown[:-1]], places[shown[1:]]], axis=1), np.isin(shown[:-1], gaps)
    route = LineCollection(list(strokes[~is_gap]), colors=BLUE, linewidths=2.6, capstyle="round")
    panel.add_collection(route)
    timed = np.flatnonzero(np.isfinite(journey.speed))
    if len(timed) and len(places) > 1:
        speeds = np.interp(shown[:-1][~is_gap], timed, journey.speed[timed]) * _KMH
        route.set(color=None, array=speeds, cmap="viridis", clim=(0, max(1, 1.1 * speeds.max(initial=0))))
        bar = page.figure.colorbar(route, ax=panel, shrink=0.45, aspect=22, pad=0.01)
        bar.set_label("Speed along the route, km/h", size=9, color=GREY)
        bar.ax.tick_params(labelsize=8)
    if len(gaps):
        panel.add_collection(LineCollection(list(strokes[is_gap]), colors=RED, linestyles=":", label=_GAP))
    panel.plot(*places[0], "o", color=GREEN, markersize=10, markeredgecolor="white", label="start")
    panel.plot(*places[-1], "s", color="black", markersize=6, markeredgecolor="white", label="end")
    marks = places[[index for index, _ in journey.waypoints]]
    if len(marks):
        waypoints.mark(panel, marks)
    _scale_map(panel, journey, unit, metres, "the start")
    legend(panel, columns=4)
    return places[shown], marks


def _places(journey: Journey) -> tuple[Values, str, int]:
    """East and north of the first, in a unit that suits them; then the unit's name, and its metres."""
    places = np.column_stack(journey.east_and_north())
    unit, metres = _length_unit(np.ptp(places, axis=0).max())
    return places / metres, unit, metres


def _scale_map(panel: Axes, journey: Journey, unit: str, metres: int, origin: str) -> None:
    panel.update_datalim(np.array([[-2, -2], [2, 2]]) / metres)  # a box that stood still
    panel.set_aspect("equal", adjustable="datalim")
    panel.autoscale()
    start = f"{journey.lat[0]:.5f}°, {journey.lon[0]:.5f}°"
    panel.set_xlabel(f"{unit} east of {origin}, which is at {start}", size=9, color=GREY)
    panel.set_ylabel(f"{unit} north of {origin}", size=9, color=GREY)
