"""What `convert` wrote, for its last line."""

from collections.abc import Iterable, Iterator

from gpsbox.datetext import date_text, time_text
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.point import Point


class Summary:
    def __init__(self) -> None:
        self._points = self._segments = self._waypoints = 0
        self._dated: list[tuple[int, int]] = []  # the earliest and the latest day and time
        self._undated: list[int] = []  # the first and the last time

    def count(self, points: Iterable[Point]) -> Iterator[Point]:
        """The same points."""
        segment = None
        for point in points:
            self._points += 1
            self._waypoints += point.name != ""
            if point.segment != segment:
                self._segments, segment = self._segments + 1, point.segment
            if point.time_ms is not None:
                self._note_time(point.day, point.time_ms)
            yield point

    def count_waypoints(self, waypoints: Iterable[Point]) -> Iterator[Point]:
        for point in waypoints:
            self._waypoints += 1
            yield point

    def text(self, keeps_bare_times: bool) -> str:
        """Such as "20 points in 1 segment, from 2025-06-15 12:00:00 to 2025-06-15 12:00:19 UTC"."""
        if not self._points:
            return f"{counted(self._waypoints, 'waypoint')} and no track"
        size = f"{counted(self._points, 'point')} in {counted(self._segments, 'segment')}"
        if self._waypoints:
            size += f" and {counted(self._waypoints, 'waypoint')}"
        if self._dated:
            start, end = (f"{date_text(day)} {time_text(ms)[:8]}" for day, ms in self._dated)
        elif self._undated and keeps_bare_times:
            start, end = (time_text(ms)[:8] for ms in self._undated)
        else:
            return f"{size}, without times"
        return f"{size}, at {start} UTC" if start == end else f"{size}, from {start} to {end} UTC"

    def _note_time(self, day: int | None, time_ms: int) -> None:
        if day is None:
            self._undated = [self._undated[0] if self._undated else time_ms, time_ms]
        elif not self._dated:
            self._dated = [(day, time_ms)] * 2
        elif (day, time_ms) > self._dated[1]:
            self._dated[1] = day, time_ms
        elif (day, time_ms) < self._dated[0]:
            self._dated[0] = day, time_ms
