"""The `status` and `sky` screens, each as (data, text)."""

import math

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from typing import Any, Generator

    from gpsbox.box import Box

    Satellite = tuple[str, int, int | None, int | None, int | None, bool]

_TOPICS = ("receiver", "timing", "log", "box")
_WIDTH = const(79)
_INDENT = const(11)

_LETTERS = {"GPS": "G", "GLONASS": "R", "Galileo": "E", "BeiDou": "C", "QZSS": "J", "NavIC": "I", "SBAS": "S"}
_RADIUS = const(8)  # of the sky plot, in lines; a character is half as wide as it is high
_STRONGEST = const(50)  # dB-Hz


def prepare() -> "Generator[None, None, None]":
    """Load the parts' reports, one per turn: all at once would let the UART's buffer overflow."""
    for topic in _TOPICS:
        yield
        load("gpsbox.shell.status." + topic)
    yield


def status(box: "Box") -> "tuple[dict[str, Any], str]":
    entries = [entry for topic in _TOPICS for entry in load("gpsbox.shell.status." + topic).report(box)]
    faulty = [entry["name"] for entry in entries if not entry["ok"]]
    lines = ["Needs attention: %s." % ", ".join(faulty) if faulty else "All is well."]
    for entry in entries:
        lines += _wrap(("  " if entry["ok"] else "! ") + entry["name"], entry["summary"])
        if entry["advice"]:
            lines += _wrap("", "> " + entry["advice"])
    data = {entry["name"]: entry for entry in entries}
    data["ok"] = not faulty
    return data, "\n".join(lines)


def _wrap(label: str, text: str) -> "list[str]":
    lines = [pad(label, _INDENT - 1)]
    room = _WIDTH - _INDENT - 3
    for word in [long[at : at + room] for long in text.split() for at in range(0, len(long), room)]:
        if len(lines[-1]) + len(word) >= _WIDTH and lines[-1].strip():
            lines.append(" " * (_INDENT + 1))
        lines[-1] += " " + word
    return lines


def sky(box: "Box") -> "tuple[dict[str, Any], str]":
    satellites, missing = box.decoder.sky.survey()
    names = ("system", "number", "elevation", "azimuth", "snr", "used")
    data = {"satellites": [dict(zip(names, satellite)) for satellite in satellites], "missing_gsv": missing}
    if not satellites:
        return data, "No satellites are listed. The receiver sends no GSV, or sees none: check the antenna."
    plot = _plot(satellites)
    bars = _bars(satellites, len(plot))
    used = sum(satellite[5] for satellite in satellites)
    lines = ["%d in view, %d used (capitals and #). Signal in dB-Hz." % (len(satellites), used)]
    for at in range(max(len(plot), len(bars))):
        left = plot[at] if at < len(plot) else " " * len(plot[0])
        lines.append((left + "  " + (bars[at] if at < len(bars) else "")).rstrip())
    return data, "\n".join(lines)


def _name(satellite: "Satellite") -> str:
    name = "%s%02d" % (_LETTERS.get(satellite[0], "X"), satellite[1] % 100)
    return name if satellite[5] else name.lower()


def _bars(satellites: "list[Satellite]", height: int) -> "list[str]":
    """In up to three columns, which a crowded sky makes longer than the plot."""
    columns = min(3, (len(satellites) + height - 1) // height)
    width = 42 // columns
    rows = (len(satellites) + columns - 1) // columns
    lines = [""] * rows
    for at, satellite in enumerate(satellites):
        snr = satellite[4]
        bar = ("#" if satellite[5] else "-") * (min(snr or 0, _STRONGEST) * (width - 8) // _STRONGEST)
        lines[at % rows] += pad("%s %2s %s" % (_name(satellite), snr or "", bar), width)
    return lines


def _plot(satellites: "list[Satellite]") -> "list[str]":
    """The zenith in the middle, north up, the horizon round the edge."""
    rows = [bytearray(b" " * (4 * _RADIUS + 3)) for _ in range(2 * _RADIUS + 1)]
    marks = [(".", 0, azimuth) for azimuth in range(0, 360, 10)]
    marks += [("+", 90, 0), ("N", 0, 0), ("E", 0, 90), ("S", 0, 180), ("W", 0, 270)]
    for satellite in sorted(satellites, key=lambda satellite: satellite[5]):  # the used ones on top
        if satellite[2] is not None and satellite[3] is not None:
            marks.append((_name(satellite), max(0, satellite[2]), satellite[3]))
    for text, elevation, azimuth in marks:
        reach = _RADIUS * (90 - elevation) / 90
        row = rows[_RADIUS - round(reach * math.cos(math.radians(azimuth)))]
        start = 2 * _RADIUS + 1 + round(2 * reach * math.sin(math.radians(azimuth))) - len(text) // 2
        # Half a name would read as another satellite; the bars list them all.
        if len(text) == 1 or not any(48 <= byte <= 57 for byte in row[max(0, start - 1) : start + 5]):
            row[start : start + len(text)] = text.encode()
    return [row.decode() for row in rows]
