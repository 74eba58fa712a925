"""Carries a date backwards, to the points that came before it."""

import marshal
from collections.abc import Generator, Iterator
from itertools import chain

from gpsbox.track.backlog import midnights
from gpsbox_tools.convert.point import Point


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
    from tempfile import TemporaryFile  # slow to import

    count = days = 0  # since the first
    first_day = following = None
    with TemporaryFile() as waiting:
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
            marshal.dump((days, tuple(point)), waiting)
            count += 1
        waiting.seek(0)
        for _ in range(count):
            days, values = marshal.load(waiting)
            point = Point(*values)
            yield (
                point if first_day is None or point.time_ms is None else point._replace(day=first_day + days)
            )
    return following
