"""`gpsbox convert`: captures and track logs, as a stream of points, to another format."""

import argparse
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from gpsbox_tools.convert.flight import FlightWatch
from gpsbox_tools.convert.formats import WRITERS
from gpsbox_tools.convert.maps import write_kml
from gpsbox_tools.convert.output import open_output
from gpsbox_tools.convert.point import Notes, Point
from gpsbox_tools.convert.reading import (
    FILES_HELP,
    add_not_before,
    add_reading_arguments,
    on_wgs84,
    reading_options,
)
from gpsbox_tools.convert.shelf import Shelf
from gpsbox_tools.convert.source import name_of, open_sources, title_of
from gpsbox_tools.convert.summary import Summary
from gpsbox_tools.convert.track import Track
from gpsbox_tools.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help=FILES_HELP)
    add("--to", type=str.lower, choices=WRITERS, help="the format (default: OUT's extension)")
    add("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    add(
        "--altitude",
        type=str.lower,
        choices=("auto", "absolute", "ground"),
        default="auto",
        help="a KML track stands at its height, or lies on the ground (default: only a flight stands)",
    )
    add_not_before(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    form = args.to or Path(args.output or "").suffix[1:].lower()
    if form not in WRITERS:
        raise UserError(f"name the format: --to {'|'.join(WRITERS)}")
    summary, write = Summary(), WRITERS[form]
    with Notes("convert") as notes:
        track = Track(reading_options(args), notes)
        with open_sources(args.files, args.encoding) as sources, open_output(args.output, args.files) as out:
            points = track.points(sources)
            points = summary.count(points if form == "csv" else on_wgs84(points, notes))
            if form == "kml":
                points, aloft = _is_aloft(points, args.altitude, notes)
                write = partial(write_kml, aloft=aloft)
            first = next(points)  # nothing is written for a file without one
            title = title_of(name_of(args.files[0]))
            write(chain([first], points), out, title, summary.count_waypoints(track.waypoints()))
        notes.append(f"wrote {summary.text(keeps_bare_times=form == 'csv')}")
    return 0


def _is_aloft(points: Iterator[Point], altitude: str, notes: Notes) -> tuple[Iterator[Point], bool]:
    """The same points, and whether they are to stand at their height."""
    if altitude != "auto":
        return points, altitude == "absolute"
    watch, shelf = FlightWatch(), Shelf()
    for point in points:
        watch.add(point)
        shelf.add(point)
    if watch.flew:
        notes.append("this looks like a flight, so it stands at its height; --altitude ground lays it flat")
    return shelf.take_all(), watch.flew
