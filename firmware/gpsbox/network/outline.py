"""The outline of the present track, as JSON: evenly spaced rows of its CSV, so a long log takes no longer."""

import json

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.rows import HEADER, MAX_ROW
from gpsbox.storage.numbering import size_of

if TYPE_CHECKING:
    from typing import BinaryIO

    from gpsbox.box import Box
    from gpsbox.jobs import Steps

_MOST_SAMPLES = const(160)
_SHORTEST_STRIDE = const(32)  # bytes: less than any row
_LAT = const(2)  # columns
_LON = const(3)
_SEGMENT = const(10)


def outline(box: "Box") -> "Steps[None]":
    root, path = box.card.root, box.logger.path if box.logger else None
    size = size_of(path) if root and path else -1
    if not (root and path) or size < 0:
        yield '{"name": null, "segments": []}\n'
        return
    yield None
    file = open(path, "rb")
    try:
        yield '{"name": %s, "segments": [' % json.dumps(path[len(root) + 1 :])
        yield from _segments(file, size)
        yield "]}\n"
    finally:
        box.card.discard(file)


def _segments(file: "BinaryIO", size: int) -> "Steps[None]":
    """Each is a list of [latitude, longitude]."""
    stride = _SHORTEST_STRIDE
    while stride * _MOST_SAMPLES < size:
        stride *= 2  # so the same rows are taken while the log grows, and the outline stays still
    last: list[bytes] = []
    for at in range(len(HEADER) - 1, size + stride, stride):
        yield None
        cells = _row(file, at, size)
        point = _point(cells)
        if point and cells != last:
            if not last:
                yield "[" + point
            else:
                yield (", " if cells[_SEGMENT] == last[_SEGMENT] else "], [") + point
            last = cells
    if last:
        yield "]"


def _row(file: "BinaryIO", at: int, size: int) -> "list[bytes]":
    """The cells of the first whole row after `at`; past the end, those of the last."""
    start = at if at < size else max(0, size - 2 * MAX_ROW)
    file.seek(start)
    rows = file.read(min(2 * MAX_ROW, size - start)).split(b"\n")[1:-1]
    return rows[0 if at < size else -1].split(b",") if rows else []


def _point(cells: "list[bytes]") -> "str | None":
    """None for a row that is torn, or that someone has spoilt."""
    if len(cells) <= _SEGMENT:
        return None
    lat, lon = _degrees(cells[_LAT], 90), _degrees(cells[_LON], 180)
    return "[%s, %s]" % (lat, lon) if lat and lon else None


def _degrees(cell: bytes, most: int) -> "str | None":
    """It stays text, since a board's float would lose the last metres."""
    sign = "-" if cell.startswith(b"-") else ""
    whole, _, decimals = cell[len(sign) :].partition(b".")
    if not (whole.isdigit() and decimals.isdigit()) or int(whole.decode()) > most:
        return None
    return "%s%d.%s" % (sign, int(whole.decode()), decimals[:7].decode())
