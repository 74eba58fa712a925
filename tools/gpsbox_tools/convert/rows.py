"""The rows of a track CSV, as cells by column: whole ones only."""

import re
from collections.abc import Callable, Iterator

from gpsbox.rows import HEADER
from gpsbox_tools.convert.cells import SEPARATORS, split
from gpsbox_tools.convert.source import Source

Row = tuple[int, dict[str, str]]  # with its line's number
_NEEDED = {"utc_date", "utc_time", "lat", "lon"}
_OUR_HEADER = HEADER.decode().rpartition(",")[0]  # less the version; longer than any name
_MAYBE_HEADER = re.compile(r"utc[ _-]?time", re.IGNORECASE)


def header_of(line: str) -> tuple[str, list[str]] | None:
    """The separator and the columns, if this line is a header."""
    if _MAYBE_HEADER.search(line):
        for separator in SEPARATORS:
            names = (cell.lower().strip("#' ") for cell in split(line, separator))
            columns = [re.sub("^utc[ -]?(?=[dt])", "utc_", name) for name in names]
            if _NEEDED.issubset(columns):
                return separator, columns
    return None


def whole_rows(source: Source, damaged: Callable[[int, str], None]) -> Iterator[Row]:
    """A header comes out as a row without cells, since logs may have been joined."""
    separator, columns = "", list[str]()
    before: list[str] = []
    for number, line, ended in _lines(source):
        if header := header_of(line):
            separator, columns = header
            before = [""] * len(columns)
            yield number, {}
        elif separator and any(cells := split(line, separator)) and not cells[0].startswith("#"):
            row = dict(zip(columns, cells, strict=False))
            if not ended and _is_torn(cells, before):
                damaged(number, "it is the last, and torn")
            elif any(cells[len(columns) :]):
                damaged(number, "it has more cells than the header")
            elif len(cells) < len(columns) and _is_cut(row, columns):
                damaged(number, "it is cut short")
            else:
                before = cells
                yield number, row


def _lines(source: Source) -> Iterator[tuple[int, str, bool]]:
    """Where logs have been joined, a header can follow a last row that had no line end."""
    for number, line, ended in source.lines():
        at = line.find(_OUR_HEADER)
        if at > 0 and line[0] in "0123456789,":
            yield number, line[:at], False
            line = line[at:]
        yield number, line, ended


def _is_torn(cells: list[str], before: list[str]) -> bool:
    """Editors drop the last line end too, so a row that is as full as the one before is whole."""
    return len(cells) < len(before) or 0 < len(cells[-1]) < len(before[-1])


def _is_cut(row: dict[str, str], columns: list[str]) -> bool:
    """Spreadsheets leave out empty cells at a row's end, so a short row need not be a cut one."""
    return "segment" not in row if "segment" in columns else list(row)[-1] in _NEEDED


def has_header(head: bytes) -> bool:
    return any(map(header_of, head.decode(errors="replace").splitlines()))
