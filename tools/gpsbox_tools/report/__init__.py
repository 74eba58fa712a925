"""`gpsbox report`: one picture of a track, a capture, a timing trace or an event log."""

import argparse
import re
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from gpsbox_tools.convert.output import open_output
from gpsbox_tools.convert.point import Notes, Options
from gpsbox_tools.convert.reading import add_reading_arguments, read_points, reading_options
from gpsbox_tools.convert.source import Source, open_source
from gpsbox_tools.errors import UserError

if TYPE_CHECKING:
    from gpsbox_tools.report.page import Page

_FORMATS = ("png", "svg", "pdf", "jpg")
_TRACE = re.compile(rb"\s*#\s*gpsbox\s+trace\b")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a track CSV, a capture, a timing trace or an event log")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="a .png, .svg, .pdf or .jpg (default: NAME-report.png, here)"
    )
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if missing := [name for name in ("matplotlib", "allantools") if not find_spec(name)]:
        raise UserError(f"needs {' and '.join(missing)}: {sys.executable} -m pip install {' '.join(missing)}")
    name = args.output or f"{'gpsbox' if args.file == '-' else Path(args.file).stem}-report.png"
    form = Path(name).suffix[1:].lower()
    if form not in _FORMATS:
        raise UserError(f"{name}: a picture's name ends in .png, .svg, .pdf or .jpg")
    with (
        Notes("report") as notes,
        open_source(args.file, args.encoding) as source,
        open_output(name, source) as out,
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        page = draw(source, reading_options(args), notes)
        page.figure.savefig(out, format=form)
    print(f"{name}: {page.summary}")
    return 0


def draw(source: Source, options: Options, notes: Notes) -> "Page":
    """The imports wait until here, because they are slow and may be missing."""
    from gpsbox_tools.report.eventlog import EventLog, is_event_log

    title = Path(source.name).name
    if _TRACE.match(source.head):
        from gpsbox_tools.report.pulses import draw_trace

        if not Path(source.name).is_file():
            raise UserError("a timing trace must be given as a file")
        return draw_trace(Path(source.name), options.not_before, notes)
    if is_event_log(source.head):
        from gpsbox_tools.report.events import draw_events

        return draw_events(EventLog(source, options.date_order), title, notes)
    from gpsbox_tools.report.journey import Journey
    from gpsbox_tools.report.track import draw_track

    return draw_track(Journey(read_points(source, options, notes)), title)
