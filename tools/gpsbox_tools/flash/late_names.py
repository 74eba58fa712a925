"""Fills gpsbox/names.py, which says why, by adding to its table of names."""

import string
from collections.abc import Iterable

from gpsbox import tables
from gpsbox_tools.flash.mpy import MpyFile

_COMES_AND_GOES = ("gpsbox.shell.", "gpsbox.settings.", "gpsbox.receivers.")
_SHARED_HELPERS = ("faults", "spelling", "nmea.survey", "storage.numbering", "storage.appendlog")
_SELDOM_USED = ("gpsbox.shell.measurements", "gpsbox.shell.status.pulse")
_CHARACTERS = string.ascii_letters + string.digits  # indexing a string makes a name of the character
_MOUNT_POINT = "/.g"


def filled(empty: bytes, modules: Iterable[tuple[str, bytes]]) -> bytes:
    """Each of `modules` is a path in the package, such as "/tables/__init__.mpy", and its code."""
    file = MpyFile(empty)
    late = [name for path, code in modules for name in (*MpyFile(code).names, _MOUNT_POINT + path)]
    file.names += dict.fromkeys([*late, *_CHARACTERS])
    return bytes(file)


def is_loaded_by_commands(module: str) -> bool:
    """A dialect that is not attached must cost nothing, and the one that is gets loaded at the start."""
    dialects = tuple(f"gpsbox.receivers.{row['name']}" for row in tables.rows("dialects"))
    common = module.startswith(_COMES_AND_GOES) and not module.startswith(dialects)
    return (common and module not in _SELDOM_USED) or module.removeprefix("gpsbox.") in _SHARED_HELPERS
