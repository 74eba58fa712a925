"""`sky`: a plot of the satellites, and beside it a bar for each one's signal."""

import math

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.nmea.survey import survey_in_steps
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Screen

    Satellite = tuple[str, int, int | None, int | None, int | None, bool]

_FIELDS = ("system", "number", "elevation", "azimuth", "snr", "used")
_LETTERS = {"GPS": "G", "GLONASS": "R", "Galileo": "E", "BeiDou": "C", "QZSS": "J", "NavIC": "I", "SBAS": "S"}
_RADIUS = const(8)  # of the plot, in lines; a character is half as wide as it is high
_PLOT_HEIGHT = const(2 * _RADIUS + 1)
_PLOT_WIDTH = const(4 * _RADIUS + 3)
_BARS_WIDTH = const(42)
_BESIDE_A_BAR = const(8)  # characters for its name, its figure and the gaps
_MOST_COLUMNS = const(3)
_STRONGEST = const(50)  # dB-Hz
_ZENITH = const(90)
_MARKS_PER_TURN = const(16)
_TURNS_FOR_A_PAUSE = const(50)  # a full line has none
_DIGITS = b"0123456789"


def _sky(box: "Box", args: "list[str]") -> "Steps[None]":
    yield (yield from screen(box))


def screen(box: "Box") -> "Steps[Screen]":
    yield from _wait_for_a_pause(box)
    satellites, missing = yield from survey_in_steps(box.decoder.sky)
    plot = yield from _plot(satellites)
    listed = (dict(zip(_FIELDS, satellite)) for satellite in satellites)
    return {"satellites": listed, "missing_gsv": missing}, _lines(satellites, plot)


def _wait_for_a_pause(box: "Box") -> "Steps[None]":
    """In the middle of an epoch's sentences, some systems' satellites would seem not to be used."""
    for _ in range(_TURNS_FOR_A_PAUSE):
        received = box.feed.received
        yield None
        if box.feed.received == received:
            return


def _lines(satellites: "list[Satellite]", plot: "list[bytearray]") -> "Iterator[str]":
    if not satellites:
        yield "No satellites are listed. The receiver sends no GSV, or sees none: check the antenna."
        return
    count = len(satellites)
    used = len([satellite for satellite in satellites if _is_used(satellite)])
    yield "%d in view, %d used (capitals and #). Signal in dB-Hz." % (count, used)
    columns = min(_MOST_COLUMNS, math.ceil(count / _PLOT_HEIGHT))
    rows = math.ceil(count / columns)  # in a crowded sky, more than the plot has
    for row in range(max(_PLOT_HEIGHT, rows)):
        left = plot[row].decode() if row < _PLOT_HEIGHT else " " * _PLOT_WIDTH
        bars = [_bar(satellites[at], _BARS_WIDTH // columns) for at in range(row, count, rows) if row < rows]
        yield (left + "  " + "".join(bars)).rstrip()


def _is_used(satellite: "Satellite") -> bool:
    return satellite[-1]


def _name(satellite: "Satellite") -> str:
    system, number, _, _, _, used = satellite
    name = "%s%02d" % (_LETTERS.get(system, "X"), number % 100)
    return name if used else name.lower()


def _bar(satellite: "Satellite", width: int) -> str:
    _, _, _, _, snr, used = satellite
    length = min(snr or 0, _STRONGEST) * (width - _BESIDE_A_BAR) // _STRONGEST
    return pad("%s %2s %s" % (_name(satellite), snr or "", ("#" if used else "-") * length), width)


def _plot(satellites: "list[Satellite]") -> "Steps[list[bytearray]]":
    """The zenith in the middle, north up, the horizon round the edge."""
    yield None  # the survey has taken this turn
    plot = [bytearray(b" " * _PLOT_WIDTH) for _ in range(_PLOT_HEIGHT)]
    for bearing in range(0, 360, 10):
        _mark(plot, "." if bearing % 90 else "NESW"[bearing // 90], 0, bearing)
    _mark(plot, "+", _ZENITH, 0)
    for count, satellite in enumerate(sorted(satellites, key=_is_used), 1):
        _, _, elevation, azimuth, _, _ = satellite
        if elevation is not None and azimuth is not None:
            _mark(plot, _name(satellite), max(0, elevation), azimuth)
        if count % _MARKS_PER_TURN == 0:
            yield None
    return plot


def _mark(plot: "list[bytearray]", text: str, elevation: int, azimuth: int) -> None:
    reach = _RADIUS * (_ZENITH - elevation) / _ZENITH
    angle = math.radians(azimuth)
    row = plot[_RADIUS - round(reach * math.cos(angle))]
    start = _PLOT_WIDTH // 2 + round(2 * reach * math.sin(angle)) - len(text) // 2
    if len(text) == 1 or not _has_a_name_near(row, start):
        row[start : start + len(text)] = text.encode()


def _has_a_name_near(row: bytearray, start: int) -> bool:
    """Half a name would read as another satellite; the bars list them all."""
    return any(byte in _DIGITS for byte in row[max(0, start - 1) : start + 5])


COMMANDS: "dict[str, Handler]" = {"sky": _sky}
