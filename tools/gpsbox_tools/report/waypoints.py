"""Waypoints on the map. A name is written only where it covers no route, no waypoint and no other name."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from gpsbox_tools.amounts import counted
from gpsbox_tools.report.page import GREY, ORANGE, Values, printable

_FEW = 10
_MOST_NAMES = 30
_LONGEST_NAME = 32
_CLEARANCE = 3  # points, like the reaches
_REACHES = (9, 20, 36, 56)
_DIRECTIONS = ((1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1))


def mark(panel: Axes, places: Values) -> None:
    """A crowd of them goes beneath the route, so as not to hide it."""
    size, layer = (7, 2.5) if len(places) <= _FEW else (6.5, 1)
    panel.plot(*places.T, "D", color=ORANGE, markersize=size, mec="white", zorder=layer, label="waypoint")


def name(panel: Axes, places: Values, names: list[str], route: Values) -> None:
    """The layout must be final. Of many waypoints, some from all along the route are tried."""
    space = _Space(panel, places, route)
    tried = np.linspace(0, len(names) - 1, min(len(names), _MOST_NAMES)).round().astype(int)
    written = sum(space.write(names[index], places[index]) for index in tried)
    if written < len(names):
        remark = f"Names are shown for {written} of {counted(len(names), 'waypoint')}"
        panel.annotate(
            remark, (1, 1), (0, 20), "axes fraction", "offset points", ha="right", size=8.5, color=GREY
        )


class _Space:
    """What is already on the map, in pixels."""

    def __init__(self, panel: Axes, places: Values, route: Values) -> None:
        self._panel = panel
        self._pixels_per_point = panel.figure.dpi / 72
        self._marks = panel.transData.transform(np.vstack([places, route[[0, -1]]]))
        self._lines = [Path(panel.transData.transform(route))]
        self._boxes: list[Bbox] = []

    def write(self, name: str, place: Values) -> bool:
        """In the nearest free spot, with a line to its place. Returns whether there was one."""
        panel, scale = self._panel, self._pixels_per_point
        text = panel.text(0, 0, printable(name, _LONGEST_NAME), size=9, parse_math=False)
        size, start = np.array(text.get_window_extent().size), panel.transData.transform(place)
        for reach, direction in product(_REACHES, np.array(_DIRECTIONS)):
            end = start + direction / np.hypot(*direction) * reach * scale
            middle = end + direction * size / 2
            box = Bbox([middle - size / 2, middle + size / 2])
            leader = Path([start, end])
            if self._is_free(box.padded(_CLEARANCE * scale), leader):
                self._boxes.append(box)
                self._lines.append(leader)
                position, tip = panel.transData.inverted().transform([middle, end])
                text.set(position=position, ha="center", va="center")
                panel.plot(
                    *np.transpose([place, tip]), color=GREY, lw=0.6, zorder=0.9, scalex=False, scaley=False
                )
                return True
        text.remove()
        return False

    def _is_free(self, box: Bbox, leader: Path) -> bool:
        return (
            self._panel.bbox.count_contains(box.corners()) == len(box.corners())
            and not box.count_contains(self._marks)
            and not any(box.overlaps(other) or _crosses(leader, other) for other in self._boxes)
            and not any(_crosses(line, box) for line in self._lines)
        )


def _crosses(line: Path, box: Bbox) -> bool:
    return line.intersects_bbox(box, filled=False)
