"""The options for reading that `convert`, `report` and `demo` share, and the check on the datum."""

import argparse
import codecs
import re
from collections.abc import Iterator

from gpsbox.datetext import parse_date
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.point import Notes, Options, Point
from gpsbox_tools.convert.source import is_encoding
from gpsbox_tools.convert.times import ORDERS
from gpsbox_tools.errors import UserError

FILES_HELP = "NMEA captures, track CSVs or GPX files, gzipped or not; - for standard input"


def add_not_before(parser: argparse.ArgumentParser) -> None:
    about = "move earlier dates on by 1024 weeks at a time"
    parser.add_argument("--not-before", type=_date, metavar="DATE", help=about)


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--date", type=_date, metavar="DATE", help="the first day in UTC, if a file has times but no date")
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
        args.date,
    )


def on_wgs84(points: Iterator[Point], notes: Notes) -> Iterator[Point]:
    """Leaves out the positions on other datums."""
    kept, left_out, datum = False, 0, None
    for point in points:
        if point.datum:
            left_out, datum = left_out + 1, point.datum
        else:
            kept = True
            yield point
    advice = f"on the datum {datum!r}, and this format is WGS84 by definition; "
    advice += "--to csv keeps any datum, with its name, and --datum WGS84 overrules it"
    if left_out and not kept:
        raise UserError(f"the positions are {advice}")
    if left_out:
        notes.append(f"left out {counted(left_out, 'position')} {advice}")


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
    if not is_encoding(name):
        raise argparse.ArgumentTypeError(f"there is no encoding {name!r}")
    return codecs.lookup(name).name
