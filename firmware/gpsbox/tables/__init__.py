"""Reads the tables in this folder a line at a time, so that they take no RAM.

A table is a text file. Its first line names the columns, and " | " stands between cells. Blank lines, and
lines that start with #, are remarks. Empty cells at a row's end may be left out.
"""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import BinaryIO, Generator

    Row = dict[str, str]

_END_IN_A_BUNDLE = b"\0\n"  # the next file follows


def rows(table: str, key: "str | None" = None) -> "Generator[Row, None, None]":
    """The rows of `table`.txt, by their columns' names; with a `key`, only those whose first cell it is."""
    start = (key or "").encode()
    columns: list[str] = []
    file = _open(table + ".txt")
    try:
        while (line := file.readline()) and line != _END_IN_A_BUNDLE:
            if (columns and not line.startswith(start)) or line[:1] in b"#\r\n":
                continue
            cells = cells_of(line)
            if not columns:
                columns = cells
            elif key in (None, cells[0]):
                yield dict(zip(columns, cells + [""] * len(columns)))
    finally:
        file.close()


def find(table: str, key: str) -> "Row | None":
    found = rows(table, key)
    try:
        for row in found:
            return row
        return None
    finally:
        found.close()  # and with it the file


def lines(name: str) -> "Generator[bytes, None, None]":
    """Those of a file here that is no table, such as the web page."""
    file = _open(name)
    try:
        while (line := file.readline()) and line != _END_IN_A_BUNDLE:
            yield line
    finally:
        file.close()


def cells_of(line: bytes) -> "list[str]":
    """The two spaces round an empty cell are written as one. `gpsbox flash` puts tabs between cells."""
    if b"\t" in line:
        return line.decode().rstrip("\n").split("\t")
    return line.decode().rstrip(" |\r\n").replace("| |", "|  |").replace("| |", "|  |").split(" | ")


def _open(name: str) -> "BinaryIO":
    if __path__ == ".frozen/gpsbox/tables":  # type: ignore[comparison-overlap]  # MicroPython's is a string
        import io

        from gpsbox_tables import TABLES  # type: ignore[import-not-found]  # made by manifest.py

        file: BinaryIO = io.BytesIO(TABLES[name])  # it reads the bytes where they are
    else:
        file = open("%s/%s" % (__file__.rpartition("/")[0], name), "rb")
    return file
