"""`gpsbox convert`: a capture or a track log, as a stream of points, to another format."""

import argparse
from itertools import chain
from pathlib import Path

from gpsbox_tools.convert.formats import WRITERS
from gpsbox_tools.convert.output import open_output
from gpsbox_tools.convert.point import Notes
from gpsbox_tools.convert.reading import add_reading_arguments, on_wgs84, read_points, reading_options
from gpsbox_tools.convert.source import open_source
from gpsbox_tools.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an NMEA capture or a track CSV; - for standard input")
    parser.add_argument("--to", type=str.lower, choices=WRITERS, help="the format (default: OUT's extension)")
    parser.add_argument("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    form = args.to or Path(args.output or "").suffix[1:].lower()
    if form not in WRITERS:
        raise UserError(f"name the format: --to {'|'.join(WRITERS)}")
    with (
        Notes("convert") as notes,
        open_source(args.file, args.encoding) as source,
        open_output(args.output, source) as out,
    ):
        points = read_points(source, reading_options(args), notes)
        if form != "csv":
            points = on_wgs84(points, notes)
        first = next(points)  # nothing is written for a file without one
        WRITERS[form](chain([first], points), out, source.title)
    return 0
