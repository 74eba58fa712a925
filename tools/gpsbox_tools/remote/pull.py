"""`gpsbox pull`: fetches the logs that are new or have grown, while the box goes on logging."""

import argparse
import re
import sys
from pathlib import Path

from tqdm import tqdm

from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.download import Download, Garbled
from gpsbox_tools.remote.link import CommandFailed, Link
from gpsbox_tools.remote.ports import add_port_argument, find_port

_NAME_PART = re.compile(r'[^. /\\:*?"<>|][^/\\:*?"<>|]*')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
_TRIES = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=Path("gpsbox-logs"),
        help="where to (gpsbox-logs)",
    )
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.folder.exists() and not args.folder.is_dir():
        raise UserError(f"{args.folder} is a file; name a folder")
    with Link(find_port(args.port)) as link:
        sizes = _list(link)
        failed = fetched = 0
        with tqdm(total=sum(sizes.values()), unit="B", unit_scale=True, disable=None, leave=False) as bar:
            for name, size in sizes.items():
                before = bar.n
                try:
                    download = Download(link, name, size, _local_path(args.folder, name))
                    if not download.is_current():
                        bar.set_description(download.path.name)
                        bar.write(download.fetch(lambda at: bar.update(min(at, size) + before - bar.n)))  # noqa: B023
                        fetched += 1
                except (CommandFailed, Garbled, ValueError) as error:
                    bar.write(f"gpsbox pull: {name!r} was not fetched: {error}", file=sys.stderr)
                    failed += 1
                bar.update(before + size - bar.n)
    print(f"{fetched} fetched and {len(sizes) - fetched - failed} unchanged, in {args.folder}")
    return 1 if failed else 0


def _list(link: Link) -> dict[str, int]:
    for _ in range(_TRIES):
        reports = list(link.reports("file list"))
        sizes = {
            report["name"]: report["size"]
            for report in reports
            if isinstance(report.get("name"), str) and isinstance(report.get("size"), int)
        }
        if reports[-1:] == [{"files": len(sizes), "bytes": sum(sizes.values())}]:
            return dict(sorted(sizes.items()))
    raise Garbled


def _local_path(folder: Path, name: str) -> Path:
    parts = name.split("/")
    plain = all(_NAME_PART.fullmatch(part) and not _WINDOWS_DEVICE.fullmatch(part) for part in parts)
    if not plain or not name.isprintable():
        raise ValueError("its name is not safe here; rename it on the card")
    return folder.joinpath(*parts)
