"""Tells a flight from a trip on the ground, by the track alone."""

from gpsbox_tools.convert.point import DAY_MS, Point

_ABOVE_ROADS_MM = 6_000_000
_FASTER_THAN_TRAINS_MM_S = 100_000
_CLIMB_M_S = 2.5  # more than a car keeps up on a mountain road
_FALL_M_S = 5  # more than a skier does
_STRETCH_MM = 200_000
_SHORTEST_STEP_MS = 5000  # a height is too noisy for less
_ENOUGH = 3  # points or steps; fewer may be a receiver's glitch


class FlightWatch:
    def __init__(self) -> None:
        self._points = self._aloft = 0
        self._last: tuple[int, int] | None = None  # a time and a height
        self._steps = self._rise_mm = 0  # of the steep stretch so far
        self._was_steep = False

    def add(self, point: Point) -> None:
        if point.alt_mm is None:
            return
        self._points += 1
        self._aloft += point.alt_mm > _ABOVE_ROADS_MM or (point.speed_mm_s or 0) > _FASTER_THAN_TRAINS_MM_S
        if point.time_ms is not None:
            self._follow_height(point.time_ms, point.alt_mm)

    @property
    def flew(self) -> bool:
        return self._was_steep or self._aloft >= _ENOUGH or 2 * self._aloft >= self._points > 0

    def _follow_height(self, time_ms: int, alt_mm: int) -> None:
        last_ms, last_mm = self._last = self._last or (time_ms, alt_mm)
        step_ms, rise_mm = (time_ms - last_ms) % DAY_MS, alt_mm - last_mm
        if step_ms < _SHORTEST_STEP_MS:
            return
        self._last = time_ms, alt_mm
        steep = not -_FALL_M_S < rise_mm / step_ms < _CLIMB_M_S
        if not steep or rise_mm * self._rise_mm < 0:
            self._steps = self._rise_mm = 0
        if steep:
            self._steps += 1
            self._rise_mm += rise_mm
            self._was_steep |= self._steps >= _ENOUGH and abs(self._rise_mm) >= _STRETCH_MM
