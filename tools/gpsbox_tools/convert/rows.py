"""The rows of a track CSV or an event log, as cells by column: whole ones only."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gpsbox.rows import HEADER
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.cells import SEPARATORS, split
from gpsbox_tools.convert.source import Source

Row = tuple[int, dict[str, str]]  # with its line's number
_EXAMPLES = 3


class Layout(NamedTuple):
    """What marks a kind of table."""

    our_header: str  # how the box's own starts; longer than any name in a cell
    hint: re.Pattern[str]  # a quick test, which every header passes
    needed: tuple[str, ...]
    never_empty: tuple[str, ...]  # a row that ends before one of these was cut


TRACK = Layout(
    HEADER.decode().rpartition(",")[0],  # less the version
    re.compile(r"utc[ _-]?time", re.IGNORECASE),
    ("utc_date", "utc_time", "lat", "lon"),
    ("segment",),
)


class LeftOut:
    """Counts the rows that cannot be read, and keeps the first few reasons."""

    def __init__(self, noun: str = "row") -> None:
        self.count = 0
        self._noun = noun
        self._examples: list[str] = []

    def add(self, line: int, reason: str) -> None:
        self.count += 1
        if self.count <= _EXAMPLES:
            self._examples.append(f"line {line}: {reason}")

    def remark(self) -> str:
        examples = "; ".join(self._examples) + ("; ..." if self.count > _EXAMPLES else "")
        return f"left out {counted(self.count, self._noun)} ({examples})"


def header_of(line: str, layout: Layout = TRACK) -> tuple[str, list[str]] | None:
    """The separator and the columns, if this line is a header."""
    if layout.hint.search(line):
        needed = {name.replace("_", ""): name for name in layout.needed}
        for separator in SEPARATORS:
            names = (cell.lower().strip("#' ") for cell in split(line, separator))
            columns = [needed.get(re.sub("[ _-]", "", name), name) for name in names]
            if set(layout.needed).issubset(columns):
                return separator, columns
    return None


def whole_rows(source: Source, damaged: Callable[[int, str], None], layout: Layout = TRACK) -> Iterator[Row]:
    """A header comes out as a row without cells, since logs may have been joined."""
    separator, columns = "", list[str]()
    before: list[str] = []
    for number, line, ended in _lines(source, layout.our_header):
        if header := header_of(line, layout):
            separator, columns = header
            before = [""] * len(columns)
            yield number, {}
        elif separator and any(cells := split(line, separator)) and not cells[0].startswith("#"):
            row = dict(zip(columns, cells, strict=False))
            if not ended and _is_torn(cells, before):
                damaged(number, "it is the last, and torn")
            elif any(cells[len(columns) :]):
                damaged(number, "it has more cells than the header")
            elif len(cells) < len(columns) and _is_cut(row, columns, layout):
                damaged(number, "it is cut short")
            else:
                before = cells
                yield number, row


def _lines(source: Source, our_header: str) -> Iterator[tuple[int, str, bool]]:
    """Where logs have been joined, a header can follow a last row that had no line end."""
    for number, line, ended in source.lines():
        at = line.find(our_header)
        if at > 0 and line[0] in "0123456789,":
            yield number, line[:at], False
            line = line[at:]
        yield number, line, ended


def _is_torn(cells: list[str], before: list[str]) -> bool:
    """Editors drop the last line end too, so a row that is as full as the one before is whole."""
    return len(cells) < len(before) or 0 < len(cells[-1]) < len(before[-1])


def _is_cut(row: dict[str, str], columns: list[str], layout: Layout) -> bool:
    """Spreadsheets leave out empty cells at a row's end, so a short row need not be a cut one."""
    if filled := set(layout.never_empty).intersection(columns):
        return not filled.issubset(row)
    return list(row)[-1] in layout.needed


def has_header(head: bytes, layout: Layout = TRACK) -> bool:
    return any(header_of(line, layout) for line in head.decode(errors="replace").splitlines())
