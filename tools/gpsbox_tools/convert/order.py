"""Whether 01/02/2026 has its day or its month first: as the user says, or as the file's other dates show."""

import marshal
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from gpsbox.datetext import date_text
from gpsbox_tools.convert.cells import Damaged, value_of
from gpsbox_tools.convert.rows import Row
from gpsbox_tools.convert.times import ORDERS, readings
from gpsbox_tools.errors import UserError

_LOCAL_DATE = re.compile(r"\d\d?[-/ ]\d\d?[-/ ]\d")  # by custom, 01.02.2026 and 01-Feb-26 have the day first


class DateOrder:
    def __init__(self, order: str | None, file_name: str) -> None:
        self._given = order
        self._possible = {order} if order else set(ORDERS)
        self._file_name = file_name

    def settle(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The same rows, each held back until `day` can read its date."""
        for row in rows:
            if len(set(self._learn_from(row).values())) > 1:
                yield from self._look_ahead(row, rows)
            else:
                yield row

    def day(self, text: str) -> int:
        days = readings(text)
        if not _LOCAL_DATE.match(text):
            return days.get(self._given or "", next(iter(days.values())))
        for order in self._possible & days.keys():
            return days[order]
        raise Damaged(f"is not a date in the order {' or '.join(sorted(self._possible))}")

    def _learn_from(self, row: Row) -> dict[str, int]:
        """Return the days that the row may still stand for, by order."""
        text = value_of(row[1].get("utc_date", ""))
        with suppress(Damaged):
            if _LOCAL_DATE.match(text):
                days = {order: day for order, day in readings(text).items() if order in self._possible}
                self._possible = set(days) or self._possible
                return days
        return {}

    def _look_ahead(self, first: Row, rows: Iterator[Row]) -> Iterator[Row]:
        from tempfile import TemporaryFile  # slow to import

        with TemporaryFile() as waiting:
            for row in chain([first], rows):
                marshal.dump(row, waiting)
                self._learn_from(row)
                if len(self._possible) == 1:
                    break
            else:
                days = self._learn_from(first).items()
                choices = " or ".join(f"--date-order {order} ({date_text(day)})" for order, day in days)
                where = f"{self._file_name}, line {first[0]}"
                raise UserError(f"{where}: the date {first[1]['utc_date']} is ambiguous; give {choices}")
            end = waiting.tell()
            waiting.seek(0)
            while waiting.tell() < end:
                yield marshal.load(waiting)
