"""The files that go on a board, compiled for its processor."""

import functools
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpy_cross

import boards
import gpsbox
from gpsbox.tables import cells_of
from gpsbox_tools.errors import UserError
from gpsbox_tools.flash import bundle, late_names, short_texts
from gpsbox_tools.flash.short_names import ShortNames, module_name
from gpsbox_tools.flash.strip import strip, unparse

OLDEST = (1, 25)
OLDEST_COMPILER = (1, 26)  # viper from 1.25 crashes every kind of ESP32
MAIN = b"from gpsbox.box import main\n\nmain()\n"
BLOCK = 4096  # of the board's file system
_PORTS = ("rp2", "esp32", "desktop")  # how the names of a port's own files, or its folder, start
_FOR_ETHERNET = ("gpsbox/ports/rp2/ethernet.py", "gpsbox/ports/rp2/packet_stamps.py")
_PACKAGE = "/lib/gpsbox"
BUNDLE = f"{_PACKAGE}/bundle.bin"
# A folder of their own would take six blocks, so the boards' files are in the bundle too.
BOARDS = "/lib/boards.py"
BOARDS_SOURCE = b"""# Finds the boards in the bundle, if gpsbox has not been imported yet.
import gpsbox

__path__ = gpsbox.__path__ + "/m/boards"
from boards.__init__ import *
"""
_MOUNTER = Path(gpsbox.__file__).with_name("bundle.py")


def sources(*ports: str) -> dict[str, Path]:
    """The firmware with these ports, by each file's path under the board's /lib."""
    others = tuple(f"gpsbox/ports/{port}" for port in _PORTS if port not in ports)
    found = {}
    for package in (gpsbox, boards):
        folder = Path(package.__path__[0])
        for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.txt"), *folder.rglob("*.html")]):
            name = path.relative_to(folder.parent).as_posix()
            if path != _MOUNTER and not name.startswith(others):
                found[name] = path
    return found


def installed(compiled: dict[str, bytes], arch: str) -> dict[str, bytes]:
    """What goes on a board, by whole path: the bundle, and the code that mounts it."""
    members = {
        path.removeprefix(_PACKAGE).replace("/lib/boards/", "/m/boards/"): data
        for path, data in compiled.items()
    }
    del members["/__init__.mpy"]
    return {
        BUNDLE: bundle.pack(members),
        BOARDS: BOARDS_SOURCE,
        f"{_PACKAGE}/__init__.mpy": _compile("gpsbox", mounting_source(), arch),
    }


def mounting_source() -> str:
    """What stands in for the package's __init__.py beside a bundle."""
    return strip(_MOUNTER.read_text("utf-8") + f"VERSION = {gpsbox.VERSION!r}\n")


def release(
    port: str, arch: str, also_kept: frozenset[str] = frozenset(), board: str = ""
) -> dict[str, bytes]:
    return installed(compile_all(sources(port), arch, also_kept, board), arch)


def compile_all(
    files: dict[str, Path], arch: str, also_kept: frozenset[str] = frozenset(), board: str = ""
) -> dict[str, bytes]:
    """By the whole path that each would have on the board as a file of its own.

    Internal names are shortened, but for `also_kept`. Only a `board` with Ethernet gets the code for it.
    """
    mpy_cross.fix_perms()
    code = {name: path.read_text("utf-8") for name, path in files.items() if path.suffix == ".py"}
    tables = {f"/lib/{name}": _table(path) for name, path in files.items() if name not in code}
    compiled = _compile_code(tuple(code.items()), arch, also_kept)
    names, _ = _shorten(tuple(code.items()), also_kept)
    unused = [_path(names, name) for name in _FOR_ETHERNET if name in code and board != "pico_ethernet"]
    return {path: data for path, data in compiled.items() if path not in unused} | tables


def _path(names: ShortNames, source: str) -> str:
    return f"/lib/{names.path(source).removesuffix('.py')}.mpy"


def _table(path: Path) -> bytes:
    """Without its remarks, and with tabs between cells, which saves flash. The page stays as it is."""
    if path.suffix != ".txt":
        return path.read_bytes()
    rows = [cells_of(line) for line in path.read_bytes().splitlines() if line[:1] not in b"#"]
    return "".join("\t".join(cells) + "\n" for cells in rows).encode()


@functools.cache
def _compile_code(
    code: tuple[tuple[str, str], ...], arch: str, also_kept: frozenset[str]
) -> dict[str, bytes]:
    names, shortened = _shorten(code, also_kept)
    with ThreadPoolExecutor() as pool:
        compiled = pool.map(
            lambda module: _compile(names.modules[module], shortened[module], arch), shortened
        )
    paths = {module_name(name): _path(names, name) for name, _ in code}
    result = {path: short_texts.unpadded(data) for path, data in zip(paths.values(), compiled, strict=True)}
    late = [path for module, path in paths.items() if late_names.is_loaded_by_commands(module)]
    empty = paths["gpsbox.names"]
    result[empty] = late_names.filled(
        result[empty], [(path.removeprefix(_PACKAGE), result[path]) for path in late]
    )
    return result | {f"{_PACKAGE}/tables/function_names.txt": names.table()}


@functools.cache
def _shorten(
    code: tuple[tuple[str, str], ...], also_kept: frozenset[str]
) -> tuple[ShortNames, dict[str, str]]:
    names = ShortNames({module_name(name): source for name, source in code}, also_kept)
    return names, {module: unparse(short_texts.padded(names.tree(module))) for module in names.modules}


def compile_one(name: str, source: Path, arch: str) -> bytes:
    return _compile(module_name(name), strip(source.read_text("utf-8")), arch)


@functools.cache
def _compile(module: str, source: str, arch: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        stripped, out = Path(folder) / "in.py", Path(folder) / "out.mpy"
        stripped.write_text(source, "utf-8")
        # Tracebacks get the module's name, which the board has interned anyway; a file name would cost RAM.
        options = ["-O3", f"-march={arch}", "-s", module, "-o", str(out), str(stripped)]
        done = subprocess.run([mpy_cross.mpy_cross, *options], capture_output=True, text=True)
        if done.returncode:
            raise UserError(f"mpy-cross cannot compile {module} for {arch}:\n{done.stderr.strip()}")
        return out.read_bytes()


def check_compiler() -> None:
    mpy_cross.fix_perms()
    banner = subprocess.run([mpy_cross.mpy_cross, "--version"], capture_output=True, text=True).stdout
    found = re.search(r"MicroPython v?(\d+)\.(\d+)", banner)
    if not found or tuple(map(int, found.groups())) < OLDEST_COMPILER:
        version = f"is version {found[1]}.{found[2]}" if found else "does not tell its version"
        raise UserError(
            f"this mpy-cross {version}, and code from one before {dotted(OLDEST_COMPILER)} crashes an ESP32. "
            f"Update it: pip install --upgrade 'mpy-cross>={dotted(OLDEST_COMPILER)},<2'"
        )


def check_version(version: tuple[int, ...], holder: str) -> None:
    if version < OLDEST:
        raise UserError(
            f"{holder} has MicroPython {dotted(version)}, and gpsbox needs "
            f"{dotted(OLDEST)} or later. Get it from micropython.org/download."
        )


def identify(description: str) -> str:
    try:
        return boards.identify(description)
    except ValueError as error:
        raise UserError(str(error)) from None


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
