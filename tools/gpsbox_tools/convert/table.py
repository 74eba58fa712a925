"""A track CSV, as the box wrote it or as a spreadsheet saved it again."""

import re
from collections.abc import Iterator

from gpsbox.dates import day_of
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert import times
from gpsbox_tools.convert.cells import Damaged, number, read_cell, value_of
from gpsbox_tools.convert.order import DateOrder
from gpsbox_tools.convert.point import Options, Point
from gpsbox_tools.convert.rows import LeftOut, whole_rows
from gpsbox_tools.convert.source import Source
from gpsbox_tools.errors import UserError

# Column: Point's field, its scale, and the least and the most that the cell may hold.
_NUMBERS = {
    "lat": ("lat_e7", 10**7, -90, 90),
    "lon": ("lon_e7", 10**7, -180, 180),
    "alt": ("alt_mm", 1000, -1_000_000, 1_000_000),
    "speed": ("speed_mm_s", 1000, 0, 100_000),
    "course": ("course_e2", 100, 0, 361),
    "sats": ("sats", 1, 0, 999),
    "hdop": ("hdop_e2", 100, 0, 1_000_000),
    "segment": ("segment", 1, 0, 10**9),
    "lost": ("lost", 1, 0, 10**9),
}
_SOURCES = ("gnss", "dgps", "pps", "rtk", "float", "estimated", "manual", "simulated")
DIMENSIONS = {"2d": 2, "3d": 3}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_ROLLOVER_DAYS = 1024 * 7
_HOUR_MS = 3_600_000


def scaled(text: str, column: str, decimal_mark: str) -> int:
    """A number in the unit of that column, as a point holds it."""
    _, scale, least, most = _NUMBERS[column]
    value = number(text, decimal_mark)
    if not least <= value <= most:
        raise Damaged("is out of range")
    return round(value * scale)


class Table:
    def __init__(self, source: Source, options: Options) -> None:
        self._source, self._options = source, options
        self._order = DateOrder(options.date_order, source.name)
        self._first_day = day_of(*options.not_before) if options.not_before else 0
        self._hour, self._into_hour_ms = options.start_hour, 0
        self._decimal_mark = "."
        self._left_out = LeftOut()
        self._without_seconds = 0

    def points(self) -> Iterator[Point]:
        segment, stated = 0, None
        for line, row in self._order.settle(whole_rows(self._source, self._left_out.add)):
            if not row:
                stated = None
                continue
            try:
                point = self._point(row, f"{self._source.name}, line {line}")
            except Damaged as fault:
                self._left_out.add(line, str(fault))
                continue
            if stated != (point.segment, point.datum):
                segment, stated = max(segment + 1, point.segment), (point.segment, point.datum)
            yield point._replace(segment=segment)

    def remarks(self) -> list[str]:
        remarks = {
            self._left_out.remark(): self._left_out.count,
            f"took {counted(self._without_seconds, 'time')} for hours and minutes: "
            "the seconds were not saved": self._without_seconds,
        }
        return [text for text, applies in remarks.items() if applies]

    def why_empty(self) -> str:
        return "; ".join(["has a track's header, but no fixes", *self.remarks()])

    def _point(self, row: dict[str, str], where: str) -> Point:
        # Degrees never have thousands, so they show what the decimal mark is.
        if mark := re.search("[.,]", row.get("lat", "") + row.get("lon", "")):
            self._decimal_mark = mark[0]
        values = {field: self._number(row, column) for column, (field, *_) in _NUMBERS.items()}
        lat, lon = values.pop("lat_e7"), values.pop("lon_e7")
        if lat is None or lon is None:
            raise Damaged("it has no position")
        day = read_cell(row, "utc_date", self._order.day)
        while day is not None and day < self._first_day:
            day += _ROLLOVER_DAYS
        kind, source = (value_of(row.get(column, "")).lower().rstrip(".") for column in ("fix", "source"))
        frame, name = value_of(row.get("frame", "")), row.get("name", "")
        if _STRAY_BYTE.search(name):
            raise UserError(f"{where}: the name is not in UTF-8; give its code page, as in --encoding cp1252")
        return Point(
            day,
            read_cell(row, "utc_time", lambda text: self._time(text, where)),
            lat,
            lon,
            dimensions=DIMENSIONS.get(kind),
            source=next((word for word in (source, kind) if word in _SOURCES), None),
            datum=self._options.datum_for(frame),
            name=name.removeprefix("'"),
        )._replace(**{field: value for field, value in values.items() if value is not None})  # type: ignore[arg-type]

    def _number(self, row: dict[str, str], column: str) -> int | None:
        return read_cell(row, column, lambda text: scaled(text, column, self._decimal_mark))

    def _time(self, text: str, where: str) -> int:
        into_hour_ms = times.hourless_ms(text)
        if into_hour_ms is None:
            time_ms = times.time_ms(text)
            self._without_seconds += text.count(":") == 1
            return time_ms
        if self._hour is None:
            raise UserError(
                f"{where}: the time {text} has lost its hour in a spreadsheet; "
                "convert the box's own file, or give the first row's UTC hour, as in --start-hour 14"
            )
        self._hour += into_hour_ms < self._into_hour_ms
        self._into_hour_ms = into_hour_ms
        return self._hour % 24 * _HOUR_MS + into_hour_ms
