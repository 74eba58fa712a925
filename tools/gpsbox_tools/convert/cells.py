"""Lines, cells and numbers, as spreadsheets spell them."""

import csv
import re
import unicodedata
from collections.abc import Callable

SEPARATORS = ",;\t|"
LONGEST_VALUE = 64
_PADDING = " \t\0\x1a\ufeff\xa0\u200b\u202f\udcff"  # with the zeros and 0xFF of a card's unwritten sectors
_UNKNOWN = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_PLAIN_NUMBER = re.compile(r"[-+]?(\d{1,20}(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019 \udca0])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")


class Damaged(ValueError):
    """A row that cannot be read. It is left out and counted."""


def split(line: str, separator: str) -> list[str]:
    """Line by line, so that a stray quote spoils one row only."""
    line = line.strip(_PADDING.replace("\t", ""))
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    return [cell.strip(_PADDING) for cell in cells or line.split(separator)]


def value_of(cell: str) -> str:
    """The cell without a spreadsheet's marks for text; empty if it stands for an unknown value."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    cell = cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")
    return "" if cell.lower() in _UNKNOWN else cell


def read_cell(row: dict[str, str], column: str, read: Callable[[str], int]) -> int | None:
    """None if it is empty. A fault is given the column's name and the text."""
    text = value_of(row.get(column, ""))
    try:
        if len(text) > LONGEST_VALUE:
            raise Damaged("is too long")
        return read(text) if text else None
    except Damaged as fault:
        raise Damaged(f"{column} {text[:30]!r} {fault}") from None


def number(text: str, decimal_mark: str) -> float:
    """`decimal_mark` settles 1,234 and 1.234."""
    if _PLAIN_NUMBER.fullmatch(text) and (decimal_mark == "." or "." not in text):
        return float(text)
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # as accountants write
        text = "-" + text[:-1].removeprefix("(")
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != decimal_mark:
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _PLAIN_NUMBER.fullmatch(text):
        raise Damaged("is not a number")
    return float(text)
