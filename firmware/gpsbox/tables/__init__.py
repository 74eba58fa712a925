"""Reads the tables in this folder a line at a time, so that they take no RAM.

A table is a text file. Its first line names the columns, and " | " stands between cells. Blank lines, and
lines that start with #, are remarks. Empty cells at a row's end may be left out.
"""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import BinaryIO, Generator

    Row = dict[str, str]


def rows(table: str, key: "str | None" = None) -> "Generator[Row, None, None]":
    """The rows of `table`.txt, by their columns' names; with a `key`, only those whose first cell it is."""
    start = (key or "").encode()
    columns: list[str] = []
    with _open(table) as file:
        for line in file:
            if line == b"\0\n":
                return  # in a bundle, the next file follows
            if (columns and not line.startswith(start)) or line[:1] in b"#\r\n":
                continue
            cells = _cells(line)
            if not columns:
                columns = cells
            elif key in (None, cells[0]):
                yield dict(zip(columns, cells + [""] * len(columns)))


def find(table: str, key: str) -> "Row | None":
    found = rows(table, key)
    try:
        for row in found:
            return row
        return None
    finally:
        found.close()  # and with it the file


def _cells(line: bytes) -> "list[str]":
    """The two spaces round an empty cell are written as one."""
    return line.decode().rstrip(" |\r\n").replace("| |", "|  |").replace("| |", "|  |").split(" | ")


def _open(table: str) -> "BinaryIO":
    if __path__ == ".frozen/gpsbox/tables":  # type: ignore[comparison-overlap]  # MicroPython's is a string
        import io

        from gpsbox_tables import TABLES  # type: ignore[import-not-found]  # made by manifest.py

        file: BinaryIO = io.BytesIO(TABLES[table])  # it reads the bytes where they are
    else:
        file = open("%s/%s.txt" % (__file__.rpartition("/")[0], table), "rb")
    return file
