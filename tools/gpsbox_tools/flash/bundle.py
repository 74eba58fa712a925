"""Packs many small files into the one that gpsbox/bundle.py mounts, and which describes the layout."""

import struct
import zlib
from pathlib import PurePosixPath

from gpsbox_tools.errors import UserError

# Inflating takes 3.5 kB in large pieces, so it is only for what the box can do without.
_SELDOM_READ = ("/tables/function_names.txt",)
_COMPRESSED = 1 << 24
_WINDOW_BITS = 10  # the board needs that 1 kB in one piece
_PIECE = 512
_WORD = struct.Struct("<I")
_END_OF_TEXT = b"\n\0\n"


def pack(members: dict[str, bytes]) -> bytes:
    """`members` are by their paths in the package, such as "/nmea/fix.mpy"."""
    folders = {str(folder): b"" for path in members for folder in PurePosixPath(path).parents}
    entries = dict(sorted((folders | members).items()))
    keys = [_WORD.pack(zlib.crc32(path.encode())) for path in entries]
    index = b"".join(keys)
    if any(index.find(key) != _WORD.size * number for number, key in enumerate(keys)):
        raise UserError("two of the firmware's files have names with the same checksum; rename the newer")
    first = _WORD.size + 2 * len(index)
    offsets, contents = b"", b""
    for path, data in entries.items():
        offsets += _WORD.pack(first + len(contents) + (_COMPRESSED if path in _SELDOM_READ else 0))
        data += _END_OF_TEXT if path.endswith((".txt", ".html")) else b""
        contents += zlib.compress(data, 9, _WINDOW_BITS) if path in _SELDOM_READ else data
    whole = _WORD.pack(len(index)) + index + offsets + contents
    whole += bytes(-(len(whole) + _WORD.size) % _PIECE)
    return whole + _WORD.pack(zlib.crc32(whole))
