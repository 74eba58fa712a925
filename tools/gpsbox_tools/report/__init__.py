"""`gpsbox report`: one picture of a track, a capture, a timing trace or an event log."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterable
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.output import open_output
from gpsbox_tools.convert.point import Notes, Options
from gpsbox_tools.convert.reading import FILES_HELP, add_not_before, add_reading_arguments, reading_options
from gpsbox_tools.convert.source import Source, open_sources, title_of
from gpsbox_tools.convert.track import Track
from gpsbox_tools.errors import UserError

if TYPE_CHECKING:
    from gpsbox_tools.report.page import Page

_FORMATS = ("png", "svg", "pdf", "jpg")
_TRACE = re.compile(rb"\s*#\s*gpsbox\s+trace\b")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", help=f"a timing trace, an event log, or {FILES_HELP}"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="a .png, .svg, .pdf or .jpg (default: NAME-report.png, here)"
    )
    add_not_before(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if missing := [name for name in ("matplotlib", "allantools") if not find_spec(name)]:
        raise UserError(f"needs {' and '.join(missing)}: {sys.executable} -m pip install {' '.join(missing)}")
    name = args.output or f"{'gpsbox' if args.files[0] == '-' else title_of(args.files[0])}-report.png"
    form = Path(name).suffix[1:].lower()
    if form not in _FORMATS:
        raise UserError(f"{name}: a picture's name ends in .png, .svg, .pdf or .jpg")
    with (
        Notes("report") as notes,
        open_sources(args.files, args.encoding) as sources,
        open_output(name, args.files) as out,
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        page = draw(next(sources), reading_options(args), notes, sources, len(args.files) - 1)
        page.figure.savefig(out, format=form)
    print(f"{name}: {page.summary}")
    return 0


def draw(
    source: Source, options: Options, notes: Notes, others: Iterable[Source] = (), more: int = 0
) -> "Page":
    """`more` counts the `others`. The imports wait until here, because they are slow and may be missing."""
    from gpsbox_tools.report.eventlog import EventLog, is_event_log

    title = Path(source.name).name + (f" and {more} more" if more else "")
    if more and (_TRACE.match(source.head) or is_event_log(source.head)):
        raise UserError(
            f"{source.name} is a timing trace or an event log, which is drawn alone: give one file"
        )
    if _TRACE.match(source.head):
        from gpsbox_tools.report.pulses import draw_trace

        if not Path(source.name).is_file():
            raise UserError("a timing trace must be given as a file")
        return draw_trace(Path(source.name), options.not_before, notes)
    if is_event_log(source.head):
        from gpsbox_tools.report.events import draw_events

        return draw_events(EventLog(source, options.date_order), title, notes)
    from gpsbox_tools.report.journey import Journey
    from gpsbox_tools.report.track import draw_track, draw_waypoints

    track = Track(options, notes)
    points = track.points(chain([source], others))
    first = next(points, None)
    if first is None:
        return draw_waypoints(Journey(track.waypoints()), title)
    journey = Journey(chain([first], points))
    if far := sum(not journey.add_waypoint(point) for point in track.waypoints()):
        notes.append(f"left out {counted(far, 'waypoint')} far from the track")
    return draw_track(journey, title)
