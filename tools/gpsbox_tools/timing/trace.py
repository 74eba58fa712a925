"""Reads a timing trace, a line at a time. docs/timing.md has the format."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from gpsbox_tools.convert.unpacking import open_unpacked
from gpsbox_tools.errors import UserError

# The oscillator's time in ns, the kind of edge or "rx", and the sentence. A note is (value, its name, b"").
Entry = tuple[int, str, bytes]

LONGEST_LINE = 4096
_HEADER = re.compile(r"#\s*gpsbox\s+trace\s+(\S+)(?:.*?\bcapture=(\S*))?")
_ENTRY = re.compile(r"(\d{1,18})(?:\.(\d*))?\s+(?:(pps|event2?)|rx(?:\s+(.*))?)", re.ASCII)
_NOTE = re.compile(r"#\s*(slack_us|byte_us|late_us)\s*=\s*(\d{1,8})", re.ASCII)
_LEAP_NOTE = re.compile(r"#\s*(leap_count|leap_day|leap_second)\s*=\s*(.*)", re.ASCII)
_HIGHEST = {"leap_count": 3, "leap_day": 99_999_999, "leap_second": 2}
_OUT_OF_ORDER_NS = 20_000_000  # an edge may be written after a sentence that came just later


def read_trace(path: Path) -> tuple[str, int, Iterator[Entry]]:
    """The kind of capture, the version, and the entries. A malformed line raises UserError when reached."""
    lines = _lines(path)
    number, line = next(lines, (1, ""))
    header = _HEADER.match(line)
    if not header:
        raise _malformed(path, number, "a trace starts with `# gpsbox trace 1 capture=pio`, hard or soft")
    if header[1] not in ("1", "2"):
        raise _malformed(path, number, f"this gpsbox reads versions 1 and 2, not {header[1][:20]!r}")
    if header[2] not in ("pio", "hard", "soft"):
        raise _malformed(path, number, "capture must be pio, hard or soft")
    version = int(header[1])
    return header[2], version, _entries(path, version, lines)


def _malformed(path: Path, number: int, fault: str) -> UserError:
    return UserError(f"{path}, line {number}: {fault}")


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """Those that are not blank, numbered."""
    with open_unpacked(path) as raw:
        wide = raw.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with io.TextIOWrapper(raw, "utf-16" if wide else "utf-8-sig", errors="replace") as text:
            for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 1), ""), 1):
                if len(line.rstrip("\n")) > LONGEST_LINE:
                    raise _malformed(path, number, f"it is longer than {LONGEST_LINE} characters")
                if line := line.strip():
                    yield number, line


def _entries(path: Path, version: int, lines: Iterator[tuple[int, str]]) -> Iterator[Entry]:
    latest = 0
    for number, line in lines:
        if entry := _ENTRY.fullmatch(line):
            whole, decimals, edge, sentence = entry.groups("")
            if edge == "event2" and version == 1:
                raise _malformed(path, number, "event2 needs version 2, and the header says version 1")
            ns = int(whole + decimals[:3].ljust(3, "0"))
            if ns < latest - _OUT_OF_ORDER_NS:
                raise _malformed(path, number, "its time is earlier than that of the line before")
            latest = max(latest, ns)
            yield ns, edge or "rx", sentence.encode()
        elif note := _NOTE.fullmatch(line):
            yield int(note[2]), note[1], b""
        elif note := _LEAP_NOTE.fullmatch(line):
            name, value = note.groups()
            # Passed over as a remark, it would leave a time that is seconds wrong with a narrow bound.
            if not (value.isdecimal() and int(value) <= _HIGHEST[name]):
                raise _malformed(path, number, f"{name} must be 0 to {_HIGHEST[name]}, not {value[:20]!r}")
            yield int(value), name, b""
        elif not line.startswith("#"):
            edges = "pps, event" if version == 1 else "pps, event, event2"
            expected = f"expected microseconds, then {edges}, or rx and a sentence"
            raise _malformed(path, number, f"{expected}, not {line[:40]!r}")
