"""Any input as points: the options, the choice of reader, and the check on the datum."""

import argparse
import codecs
import re
from collections.abc import Iterator

from gpsbox.datetext import parse_date
from gpsbox_tools.convert.capture import Capture
from gpsbox_tools.convert.point import Notes, Options, Point, counted
from gpsbox_tools.convert.rows import has_header
from gpsbox_tools.convert.source import Source
from gpsbox_tools.convert.table import Table
from gpsbox_tools.convert.times import ORDERS
from gpsbox_tools.errors import UserError


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--not-before", type=_date, metavar="DATE", help="move earlier dates on by 1024 weeks at a time")
    add("--datum", type=_datum, metavar="NAME", help="the positions' datum, whatever the file says: WGS84")
    add = parser.add_argument_group("for a capture").add_argument
    add("--no-checksums", action="store_true", help="the receiver sends none")
    add("--keep-estimated", action="store_true", help="keep dead-reckoned, manual and simulated positions")
    add = parser.add_argument_group("for a CSV that a spreadsheet has saved").add_argument
    add("--date-order", choices=ORDERS, help="how to read a date such as 01/02/2026")
    add("--start-hour", type=_hour, metavar="H", help="the first row's hour, if times are cut to 37:48.8")
    add("--encoding", type=_encoding, metavar="NAME", help="its code page, such as cp1252")


def reading_options(args: argparse.Namespace) -> Options:
    return Options(
        args.not_before,
        not args.no_checksums,
        args.keep_estimated,
        args.date_order,
        args.start_hour,
        args.datum,
    )


def read_points(source: Source, options: Options, notes: Notes) -> Iterator[Point]:
    """At least one point, or a UserError that says why there is none."""
    reader = Table(source, options) if has_header(source.head) else Capture(source, options)
    found = False
    for point in reader.points():
        found = True
        yield point
    if not found:
        raise UserError(f"{source.name} {'; '.join([reader.why_empty(), *source.faults])}")
    notes.extend([*source.faults, *reader.remarks()])


def on_wgs84(points: Iterator[Point], notes: Notes) -> Iterator[Point]:
    """Leaves out the positions on other datums."""
    kept, left_out, datum = False, 0, None
    for point in points:
        if point.datum:
            left_out, datum = left_out + 1, point.datum
        else:
            kept = True
            yield point
    advice = "and this format is WGS84 by definition; --to csv keeps them, with the datum's name"
    advice += ", and --datum WGS84 overrules it"
    if not kept:
        raise UserError(f"the positions are on the datum {datum!r}, {advice}")
    if left_out:
        notes.append(f"left out {counted(left_out, 'position')}: they are on the datum {datum!r}, {advice}")


def _date(text: str) -> tuple[int, int, int]:
    try:
        return parse_date(text)
    except ValueError:
        raise argparse.ArgumentTypeError("must be a date such as 2026-12-20") from None


def _datum(name: str) -> str:
    if not re.search("[A-Za-z0-9]", name):
        raise argparse.ArgumentTypeError("must be a datum's name, such as WGS84")
    return name.strip()


def _hour(text: str) -> int:
    if not text.isdecimal() or int(text) > 23:
        raise argparse.ArgumentTypeError("must be 0 to 23")
    return int(text)


def _encoding(name: str) -> str:
    try:
        b" ".decode(name, "replace")  # refuses codecs that are not for text, too
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"there is no encoding {name!r}") from None
    return codecs.lookup(name).name
