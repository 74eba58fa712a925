"""Dates for the points that have none: carried backwards from a later one, or given by the user."""

from collections.abc import Generator, Iterator
from itertools import chain

from gpsbox.dates import day_of
from gpsbox.track.backlog import midnights
from gpsbox_tools.convert.point import Point
from gpsbox_tools.convert.shelf import Shelf

_STEP_BACK_MS = 3_600_000  # a time that is earlier by more than this is on the next day


class FirstDay:
    """Dates the points at the start of a file that have only times. The days run on from file to file."""

    def __init__(self, date: tuple[int, int, int] | None) -> None:
        self.filled = 0
        self.would_help = False  # the last file had such points, and no date was given
        self._day = day_of(*date) if date else None
        self._time_ms: int | None = None

    def fill(self, points: Iterator[Point]) -> Iterator[Point]:
        self.would_help = False
        for point in points:
            if point.day is not None:
                yield point
                break
            yield point if point.time_ms is None else self._dated(point, point.time_ms)
        yield from points

    def _dated(self, point: Point, time_ms: int) -> Point:
        if self._day is None:
            self.would_help = True
            return point
        if self._time_ms is not None:
            passed = midnights(self._time_ms, time_ms)
            self._day += time_ms < self._time_ms - _STEP_BACK_MS if passed is None else passed
        self._time_ms = time_ms
        self.filled += 1
        return point._replace(day=max(0, self._day))


def dated_backwards(points: Iterator[Point]) -> Iterator[Point]:
    """The same points. Those without a date wait on disk for the next that has one."""
    for point in points:
        following: Point | None = point
        while following and following.day is None and following.time_ms is not None:
            following = yield from _undated_run(following, following.time_ms, points)
        if following:
            yield following


def _undated_run(first: Point, time_ms: int, rest: Iterator[Point]) -> Generator[Point, None, Point | None]:
    """Yield the points up to a date, or up to a jump in time that none can cross. Return the one after."""
    waiting, days = Shelf(), 0  # since the first
    new_days: dict[int, int] = {}  # what `days` became at each midnight, by the index of the point after it
    first_day = following = None
    for point in chain([first], rest):
        if point.time_ms is not None:
            passed = midnights(time_ms, point.time_ms)
            if passed is None:
                following = point
                break
            days, time_ms = days + passed, point.time_ms
            if point.day is not None:
                first_day, following = point.day - days, point
                break
            if passed:
                new_days[waiting.count] = days
        waiting.add(point)
    days = 0
    for index, point in enumerate(waiting.take_all()):
        days = new_days.get(index, days)
        yield point if first_day is None or point.time_ms is None else point._replace(day=first_day + days)
    return following
