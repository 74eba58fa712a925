"""What the readers take and give."""

import re
import sys
from array import array
from typing import Any, NamedTuple, Self

from gpsbox.nmea.fix import LON, Fix

DAY_MS = 86_400_000


class Point(NamedTuple):
    """A row of a track. It has the names of a Fix, so the firmware's writers take it."""

    day: int | None
    time_ms: int | None
    lat_e7: int
    lon_e7: int
    alt_mm: int | None = None
    speed_mm_s: int | None = None
    course_e2: int | None = None
    sats: int | None = None
    hdop_e2: int | None = None
    dimensions: int | None = None
    source: str | None = None
    segment: int = 1
    lost: int = 0
    datum: str | None = None  # None is WGS84
    name: str = ""

    @property
    def slots(self) -> "array[int]":
        return array("i", [self.lon_e7]) * (LON + 1)


_FIX_VALUES = Point._fields[: Point._fields.index("segment")]


def values_of(fix: Fix) -> list[Any]:
    """A point's first values. `fix.day` and the like take twice as long, as each first fails to find one."""
    return list(map(fix.__getattr__, _FIX_VALUES))


class Options(NamedTuple):
    not_before: tuple[int, int, int] | None = None
    checksums: bool = True
    keep_estimated: bool = False
    date_order: str | None = None
    start_hour: int | None = None
    datum: str | None = None  # overrules the file's
    date: tuple[int, int, int] | None = None  # the first day, if the file has none

    def datum_for(self, stated: str | None) -> str | None:
        """What goes into a point. None is WGS84."""
        name = self.datum or stated
        return name if name and re.sub("[ _-]", "", name.upper()) not in ("", "WGS84", "W84") else None


class Notes(list[str]):
    """What the user should know of a file. Told at the end, whatever the outcome, once the bar has gone."""

    def __init__(self, command: str) -> None:
        self._command = command

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for note in self:
            print(f"gpsbox {self._command}: {note}", file=sys.stderr)


def utf8(text: str) -> bytes:
    return text.encode(errors="replace")  # a file's name can hold stray bytes
