"""`gpsbox flash`: installs the firmware on a board, or into a UF2 file or a mip package."""

import argparse
import sys
import time
from pathlib import Path

from gpsbox import VERSION
from gpsbox_tools.errors import UserError
from gpsbox_tools.flash import install, mip, payload, uf2
from gpsbox_tools.flash.board import Board
from gpsbox_tools.flash.payload import dotted
from gpsbox_tools.remote.link import reconnect
from gpsbox_tools.remote.ports import add_port_argument, find_port
from gpsbox_tools.remote.shell import show

_SETTLE_S = 4  # for the box to hear its receiver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    target = parser.add_mutually_exclusive_group()
    add_port_argument(target)
    target.add_argument("--uf2", metavar="STOCK.uf2", type=Path, help="add the box to a Pico's MicroPython")
    target.add_argument("--mip", metavar="BOARD", choices=mip.BOARDS, help="make a compiled mip package")
    parser.add_argument("-o", dest="output", metavar="OUT", type=Path, help="--uf2's file, or --mip's folder")
    parser.add_argument("-y", "--yes", action="store_true", help="set another program's main.py aside")


def run(args: argparse.Namespace) -> int:
    if args.mip and not args.output:
        raise UserError("--mip and -o go together: gpsbox flash --mip pico_w -o FOLDER")
    if not args.mip and bool(args.uf2) != bool(args.output):
        raise UserError("--uf2 and -o go together: gpsbox flash --uf2 STOCK.uf2 -o OUT.uf2")
    payload.check_compiler()
    if args.mip:
        _make_package(args.mip, args.output)
        return 0
    if args.uf2:
        _make_uf2(args.uf2, args.output)
        return 0
    with Board(find_port(args.port)) as board:
        _install(board, args.yes)
    with reconnect(args.port) as link:
        time.sleep(_SETTLE_S)
        return 0 if show(link, "status") else 1


def _make_package(board: str, folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UserError(f"{folder} is in use; name a new or empty folder")
    print(f"Install it with: mpremote mip install {mip.write_package(board, folder)} + reset")


def _make_uf2(stock: Path, output: Path) -> None:
    image = uf2.Image(stock.read_bytes(), str(stock))
    if output.exists() and output.samefile(stock):
        raise UserError("-o names the stock image itself; choose another name")
    payload.check_version(image.version, str(stock))
    files = payload.release("rp2", image.arch, board=payload.identify(image.description))
    output.write_bytes(image.with_files(files | {"/main.py": payload.MAIN}))
    print(f"{output} has gpsbox {VERSION} and MicroPython {dotted(image.version)} for: {image.description}")
    print("Hold BOOTSEL as you plug the board in, and copy the file to its drive.")
    print(
        "Warning: that replaces the board's file system, with any settings, logs and programs in it. "
        "The SD card is not touched.",
        file=sys.stderr,
    )


def _install(board: Board, yes: bool) -> None:
    board.examine()
    print(
        f"{board.device}: {board.description} ({board.name}), MicroPython {dotted(board.version)}",
        flush=True,
    )
    compiled = payload.compile_all(payload.sources(board.port), board.arch, board=board.name)
    modules = [code for path, code in compiled.items() if path.endswith(".mpy")]
    if {(code[1], code[2] & 3) for code in modules if code[2]} - {board.mpy_version}:
        match = max(board.version[:2], payload.OLDEST_COMPILER)
        raise UserError(
            f"the board needs .mpy version {dotted(board.mpy_version)}, which this mpy-cross does not make. "
            f"Install its match: pip install 'mpy-cross=={dotted(match)}.*'"
        )
    files = payload.installed(compiled, board.arch)
    others = install.in_the_way(board)
    if others and not yes:
        _ask(others)
    plan = install.Plan(board, files)
    for path in others:
        print(f"{path} is now {install.set_aside(board, path)}")
    (install.Plan(board, files) if others else plan).carry_out()
    print(
        f"gpsbox {VERSION} is installed and verified ({len(plan.files)} of {len(files)} files copied).",
        flush=True,
    )


def _ask(paths: list[str]) -> None:
    found = f"the board has another program's {' and '.join(paths)}"
    if not sys.stdin.isatty():
        raise UserError(f"{found}, and nothing was changed. With --yes, gpsbox renames that and goes on.")
    print(f"T{found[1:]}. Rename that and install gpsbox? [y/N] ", end="", flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise UserError("nothing was changed")
