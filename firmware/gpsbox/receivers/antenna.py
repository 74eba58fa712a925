"""The antenna's state, from the sentences in which receivers report it. It is loaded when the first comes."""

from gpsbox.compat import const

_TEXT = const(16)  # where a TXT sentence's text starts

# Each is where to look in the line, what stands there, and what that means.
_REPORTS = (
    (_TEXT, b"ANTENNA OK", "connected"),  # CASIC
    (_TEXT, b"ANTENNA OPEN", "open"),
    (_TEXT, b"ANTENNA SHORT", "shorted"),
    (_TEXT, b"ANTSTATUS=OK", "connected"),  # Quectel and u-blox
    (_TEXT, b"ANTSTATUS=OPEN", "open"),
    (_TEXT, b"ANTSTATUS=SHORT", "shorted"),
    (0, b"$PGTOP,11,1", "shorted"),  # GlobalTop
    (0, b"$PGTOP,11,2", "internal"),
    (0, b"$PGTOP,11,3", "external"),
    (0, b"$PCD,11,1", "internal"),  # CDTop
    (0, b"$PCD,11,2", "external"),
    (0, b"$PCD,11,3", "shorted"),
)


def antenna_state(line: bytearray, count: int) -> "str | None":
    for at, text, state in _REPORTS:
        if count >= at + len(text) and line.startswith(text, at):
            return state
    return None
