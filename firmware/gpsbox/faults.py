"""Exceptions as one line each."""

import io
import sys

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.journal import Journal

_INSTRUMENTS = ("commands.pulse", "commands.measure")  # the topics that mip installs separately
_FILE_ERRORS = {
    2: "there is no such file",
    5: "the card failed; see status",
    19: "there is no card; see status",
    28: "there is no space left",
}


def describe(error: BaseException) -> str:
    """Its type and message, and the function in which it was raised."""
    place = ""
    if MICROPYTHON:
        text = io.StringIO()
        sys.print_exception(error, text)
        frames = [line.strip() for line in text.getvalue().split("\n") if line.startswith("  File")]
        place = frames[-1].split("/")[-1].replace('"', "") if frames else ""
        place = _with_real_name(place)
    else:
        frame = error.__traceback__
        while frame:
            code = frame.tb_frame.f_code
            place = "%s, line %d, in %s" % (code.co_filename.split("/")[-1], frame.tb_lineno, code.co_name)
            frame = frame.tb_next
    return "%s: %s (%s)" % (type(error).__name__, error, place)


def _with_real_name(place: str) -> str:
    """`gpsbox flash` shortens the names of modules and functions, and installs a table of the real ones."""
    from gpsbox import tables

    start, _, function = place.rpartition(" ")
    module = start.split(",")[0].split(" ")[-1]
    try:
        for row in tables.rows("function_names", module):
            place = "%s, in %s" % (row["source"], function)
            for pair in row["functions"].split():
                if pair.startswith(function + "="):
                    return "%s, in %s" % (row["source"], pair.partition("=")[2])
    except (OSError, KeyError, MemoryError):
        pass  # no other way of installing has that table, or needs it
    return place


def explain(error: Exception) -> str:
    """A message for a user. MicroPython's OSError has only a number."""
    number = error.args[0] if isinstance(error, OSError) and error.args else None
    return _FILE_ERRORS.get(number, str(error)) if isinstance(number, int) else str(error)


def explain_command(error: Exception, journal: "Journal") -> str:
    """Why a command has failed. A crash is noted too."""
    if isinstance(error, (ValueError, OSError)):
        return explain(error)
    if isinstance(error, ImportError) and any(name in str(error) for name in _INSTRUMENTS):
        return "its package is missing: mpremote mip install ./instruments.json + reset"
    cause = describe(error)
    journal.note("a command crashed: " + cause)
    return "the command crashed: " + cause
