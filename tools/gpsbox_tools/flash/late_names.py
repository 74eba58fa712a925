"""Fills gpsbox/names.py, which says why, by adding to the table of names with which an .mpy file starts."""

import io

from gpsbox import tables

_HEADER = 4  # bytes, before the counts of names and of objects
_COMES_AND_GOES = ("gpsbox.shell.", "gpsbox.settings.", "gpsbox.receivers.")
_SHARED_HELPERS = ("faults", "spelling", "nmea.survey", "storage.numbering", "storage.appendlog")
_MOUNT_POINT = "/.g"


def filled(empty: bytes, modules: dict[str, bytes]) -> bytes:
    """`modules` are the compiled ones, by their paths in the package, such as "/shell/editor.mpy"."""
    own, objects, rest = _split(empty)
    late: dict[bytes, None] = {}
    for path, code in modules.items():
        if _is_loaded_by_commands("gpsbox" + path.removesuffix(".mpy").replace("/", ".")):
            late |= dict.fromkeys([*_split(code)[0], _entry(_MOUNT_POINT + path)])
    entries = [*own, *late]
    return empty[:_HEADER] + _number(len(entries)) + _number(objects) + b"".join(entries) + rest


def _is_loaded_by_commands(module: str) -> bool:
    """A dialect that is not attached must cost nothing, and the one that is gets loaded at the start."""
    dialects = tuple(f"gpsbox.receivers.{row['name']}" for row in tables.rows("dialects"))
    common = module.startswith(_COMES_AND_GOES) and not module.startswith(dialects)
    return common or module.removeprefix("gpsbox.") in _SHARED_HELPERS


def _split(code: bytes) -> tuple[list[bytes], int, bytes]:
    """The entries of the table of names, the count of objects, and all that follows the table."""
    stream = io.BytesIO(code[_HEADER:])
    count, objects = _read_number(stream), _read_number(stream)
    entries = []
    for _ in range(count):
        size = _read_number(stream)
        built_in = size & 1  # then it is a number in MicroPython's own list, with no text
        entries.append(_number(size) + (b"" if built_in else stream.read(size // 2 + 1)))
    return entries, objects, stream.read()


def _entry(name: str) -> bytes:
    return _number(2 * len(name.encode())) + name.encode() + b"\0"


def _read_number(stream: io.BytesIO) -> int:
    """Seven bits a byte, the highest first. All bytes but the last have their top bit set."""
    number = 0
    while (byte := stream.read(1)[0]) & 0x80:
        number = (number | byte & 0x7F) << 7
    return number | byte


def _number(number: int) -> bytes:
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.insert(0, number & 0x7F | 0x80)
    return bytes(digits)
