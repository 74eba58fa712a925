"""`gpsbox convert`: captures and track logs, as a stream of points, to another format."""

import argparse
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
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
        raise UserError(_how_to_name_the_output(args))
    summary, write = Summary(), WRITERS[form]
    with Notes("convert") as notes:
        track = Track(reading_options(args), notes)
        with open_sources(args.files, args.encoding) as sources, open_output(args.output, args.files) as out:
            points, waypoints = track.points(sources), track.waypoints()
            if form != "csv":
                points, waypoints = on_wgs84(points, notes), on_wgs84(waypoints, notes)
            points, waypoints = summary.count(points), summary.count_waypoints(waypoints)
            if form == "kml":
                points, aloft = _is_aloft(points, args.altitude, notes)
                write = partial(write_kml, aloft=aloft)
            # A refusal comes by the first of either, and nothing must have been written then.
            if first := list(islice(points, 1)):
                points = chain(first, points)
            else:
                waypoints = chain(list(islice(waypoints, 1)), waypoints)
            write(points, out, _title(args.files[0]), waypoints)
        notes.append(f"wrote {summary.text(keeps_bare_times=form == 'csv')}")
    return 0


def _how_to_name_the_output(args: argparse.Namespace) -> str:
    *inputs, last = args.files
    if inputs and not args.output and Path(last).suffix[1:].lower() in WRITERS and not Path(last).exists():
        return f"to write {last}, put -o before it"
    return f"name the format, with --to {'|'.join(WRITERS)} or with a file to write, as in -o track.gpx"


def _title(path: str) -> str:
    """In an ASCII locale, the bytes of a file's name come undecoded."""
    return title_of(name_of(path)).encode(errors="surrogateescape").decode(errors="surrogateescape")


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
