"""The track CSV, for whoever writes one without the logger. A `fix` is what `gpsbox.track.records` says."""

from gpsbox.compat import TYPE_CHECKING, words
from gpsbox.modules import load
from gpsbox.track.records import HEADER, MAX_ROW, WORDS, format_row, pack

if TYPE_CHECKING:
    from typing import Any

__all__ = ("HEADER", "MAX_ROW", "write_row")

_RECORD = words(WORDS)


def write_row(
    buf: bytearray, fix: "Any", segment: int = 1, name: bytes = b"", lost: int = 0, datum: "str | None" = None
) -> int:
    """Write a row with its line end at the start of `buf`, which has MAX_ROW bytes. Return its length.

    `name` is a waypoint's, in plain UTF-8. `lost` counts the fixes missing before this one.
    `datum` is None for WGS84. Both texts are made safe here, and cut if they are too long.
    """
    if len(buf) < MAX_ROW:
        raise ValueError("a row needs a buffer of MAX_ROW bytes")
    frame = b""
    if name or datum:
        labels = load("gpsbox.track.labels")
        name, frame = labels.name_cell(name), labels.frame_cell(datum)
    pack(_RECORD, fix)
    return format_row(buf, 0, _RECORD, 0, segment, lost, frame, name)
