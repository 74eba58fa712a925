"""Exceptions as one line each, and the record of a part's crashes."""

import io
import sys

from gpsbox.compat import MICROPYTHON, const

_LONGEST_WAIT_S = const(256)
_FORGIVEN_S = const(600)
_FILE_ERRORS = {
    2: "there is no such file",
    5: "the card failed; see status",
    19: "there is no card; see status",
    28: "there is no space left",
}


class Crash:
    """The wait before a part is built again doubles while it keeps crashing."""

    def __init__(self) -> None:
        self.count = 0
        self.cause = ""
        self.retry_s = 0  # as the box's uptime
        self._wait_s = 0

    def note(self, error: Exception, uptime_s: int) -> None:
        self.count += 1
        self.cause = describe(error)
        again = self._wait_s and uptime_s - self.retry_s < _FORGIVEN_S
        self._wait_s = min(2 * self._wait_s, _LONGEST_WAIT_S) if again else 1
        self.retry_s = uptime_s + self._wait_s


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
    """`gpsbox flash` shortens the functions' names, and installs a table of the real ones."""
    from gpsbox import tables

    start, _, function = place.rpartition(" ")
    try:
        for row in tables.rows("function_names", place.split(",")[0].split(" ")[-1]):
            for pair in row["functions"].split():
                if pair.startswith(function + "="):
                    return start + " " + pair.partition("=")[2]
    except (OSError, KeyError, MemoryError):
        pass  # no other way of installing has that table, or needs it
    return place


def explain(error: Exception) -> str:
    """A message for a user. MicroPython's OSError has only a number."""
    number = error.args[0] if isinstance(error, OSError) and error.args else None
    return _FILE_ERRORS.get(number, str(error)) if isinstance(number, int) else str(error)
