"""A GPX file, of version 1.0 or 1.1, as a stream of points."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from gpsbox.dates import day_of, undo_rollover
from gpsbox_tools.convert.cells import Damaged
from gpsbox_tools.convert.elements import Element, PointElements
from gpsbox_tools.convert.point import DAY_MS, Options, Point
from gpsbox_tools.convert.rows import LeftOut
from gpsbox_tools.convert.sieve import has_sentence
from gpsbox_tools.convert.source import Source
from gpsbox_tools.convert.table import DIMENSIONS, scaled
from gpsbox_tools.convert.waypoints import Waypoints

# An element, and the track CSV's column that holds the same. Version 1.1 has the last two as extensions.
_COLUMNS = {"ele": "alt", "sat": "sats", "hdop": "hdop", "speed": "speed", "course": "course"}
_ROOT = re.compile(rb"<(\w+:)?gpx[\s>]")
_LOST = re.compile(r"fixes lost before this one: (\d{1,9})")
_LEAP_SECOND = re.compile(r"(?<=:59):60")
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def is_gpx(head: bytes) -> bool:
    root = _ROOT.search(head)
    return root is not None and not has_sentence(head[: root.start()])


class Gpx:
    """Each track segment and each route is a segment. A `wpt` is in neither, and goes to `waypoints`."""

    def __init__(self, source: Source, options: Options, waypoints: Waypoints) -> None:
        self._elements = PointElements(source)
        self._waypoints = waypoints
        self._first_day = day_of(*options.not_before) if options.not_before else 0
        self._datum = options.datum_for(None)
        self._placeless, self._unreadable = LeftOut("point"), LeftOut("value")
        self._garbled_names = False

    def points(self) -> Iterator[Point]:
        segment, stretch = 0, None
        for element in self._elements:
            try:
                point = self._point(element)
            except Damaged as fault:
                self._placeless.add(element.line, str(fault))
                continue
            self._garbled_names |= "\ufffd" in point.name
            if element.tag == "wpt":
                self._waypoints.add(point)
                continue
            if point.name:
                self._waypoints.note_on_track(point)
            segment, stretch = segment + (element.stretch != stretch), element.stretch
            yield point._replace(segment=segment)

    def remarks(self) -> list[str]:
        remarks = {
            self._placeless.remark(): self._placeless.count,
            self._unreadable.remark(): self._unreadable.count,
            "a name is not in UTF-8; give its code page, as in --encoding cp1252": self._garbled_names,
        }
        return [*self._elements.remarks(), *(text for text, applies in remarks.items() if applies)]

    def why_empty(self) -> str:
        return "; ".join(["is GPX, but has no points", *self.remarks()])

    def _point(self, element: Element) -> Point:
        values = element.values
        lat, lon = (_number(values, name, name) for name in ("lat", "lon"))
        numbers: dict[str, int] = {}
        for name in _COLUMNS:
            try:
                if values.get(name):
                    numbers[name] = _number(values, name, _COLUMNS[name])
            except Damaged as fault:
                self._unreadable.add(element.line, str(fault))
        fix, lost = values.get("fix", "").lower(), _LOST.fullmatch(values.get("cmt", ""))
        return Point(
            *self._day_and_time(element),
            lat,
            lon,
            alt_mm=numbers.get("ele"),
            speed_mm_s=numbers.get("speed"),
            course_e2=numbers.get("course"),
            sats=numbers.get("sat"),
            hdop_e2=numbers.get("hdop"),
            dimensions=DIMENSIONS.get(fix),
            source=fix if fix in ("dgps", "pps") else None,
            lost=int(lost[1]) if lost else 0,
            datum=self._datum,
            name=values.get("name", ""),
        )

    def _day_and_time(self, element: Element) -> tuple[int | None, int | None]:
        if text := element.values.get("time"):
            try:
                day, time_ms = _utc(text)
                return undo_rollover(day, self._first_day), time_ms
            except (ValueError, OverflowError):
                self._unreadable.add(element.line, f"time {text[:30]!r} is not a date and time")
        return None, None


def _number(values: dict[str, str], name: str, column: str) -> int:
    text = values.get(name, "").strip()
    try:
        return scaled(text, column, "," if "," in text else ".")
    except Damaged as fault:
        raise Damaged(f"{name} {text[:30]!r} {fault}") from None


def _utc(text: str) -> tuple[int, int]:
    """A time without a zone is UTC, as GPX has it."""
    text, leap = _LEAP_SECOND.subn(":59", text.upper())
    moment = datetime.fromisoformat(text)
    moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    day, time_ms = divmod((moment - _UNIX_EPOCH) // timedelta(milliseconds=1), DAY_MS)
    if day < 0 or ":" not in text:
        raise ValueError(text)
    return day, time_ms + 1000 * leap
