"""Keeps printing from failing on a character that the terminal's encoding lacks."""

import codecs
import io
import sys

_UNDECODED = range(0xDC80, 0xDD00)  # how Python holds a byte of a file's name that the locale cannot decode


def print_in_any_locale() -> None:
    codecs.register_error("gpsbox", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gpsbox")


def _stand_in(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    if ord(char) in _UNDECODED:
        return bytes([ord(char) & 0xFF]), error.start + 1
    return b"u" if char == "µ" else b"?", error.start + 1
