"""Brings a board's files up to date. It only touches /main.py, /lib/gpsbox and /lib/boards(.py).

main.py goes first and comes back last, so an interrupted install never starts half a release.
"""

import hashlib
import itertools
import math
from pathlib import PurePosixPath

from tqdm import tqdm

from gpsbox_tools.errors import UserError
from gpsbox_tools.flash.board import Board, Survey
from gpsbox_tools.flash.payload import BLOCK, BOARDS, MAIN

_MAIN = "/main.py"
_OURS = ("/lib/gpsbox", "/lib/boards", BOARDS)  # the second is from an older release, or from mip
_SHADOWS = ("/gpsbox", "/gpsbox.py", "/gpsbox.mpy", "/boards", "/boards.py", "/boards.mpy")  # found first
_SPARE_BLOCKS = 6
_SMALL_BYTES = 512


def in_the_way(board: Board) -> list[str]:
    """Someone else's files that would be replaced, or imported in place of ours."""
    paths = [path for path in _SHADOWS if board.exists(path)]
    if not board.exists(_OURS[0]):  # it is written first, and shows that the others are ours
        paths += [path for path in _OURS[1:] if board.exists(path)]
    if board.survey(_MAIN).get(_MAIN, _entry(b"")) not in (_entry(b""), _entry(MAIN)):
        paths.append(_MAIN)
    return paths


def set_aside(board: Board, path: str) -> str:
    names = (f"{path}.old{number}" for number in itertools.count(1))
    name = next(name for name in names if not board.exists(name))
    board.call("rename", path, name)
    return name


class Plan:
    def __init__(self, board: Board, files: dict[str, bytes]) -> None:
        """Raises UserError if there is no room, before anything is changed."""
        self._board = board
        self._wanted: Survey = {
            str(folder): None for name in files for folder in PurePosixPath(name).parents[:-2]
        }
        self._wanted |= {name: _entry(data) for name, data in files.items()}
        present = board.survey(*_OURS)
        same = {name for name, entry in present.items() if self._wanted.get(name, "stale") == entry}
        self._stale = [name for name in present if name not in same]
        self._stale_folders = {name for name in self._stale if present[name] is None}
        self._folders = [name for name, entry in self._wanted.items() if entry is None and name not in same]
        self.files = {name: data for name, data in files.items() if name not in same}
        short = (_blocks(self._wanted) - _blocks(present) + _SPARE_BLOCKS) * BLOCK - board.free_bytes()
        if short > 0 and self.files:
            raise UserError(
                f"the board's flash is {short // 1024 + 1} kB too full, and nothing was changed. "
                "Fetch its logs with gpsbox pull, then delete some files with mpremote rm."
            )

    def carry_out(self) -> None:
        board = self._board
        if board.exists(_MAIN):
            board.call("remove", _MAIN)
        for name in sorted(self._stale, reverse=True):
            board.call("rmdir" if name in self._stale_folders else "remove", name)
        if not board.exists("/lib"):
            board.call("mkdir", "/lib")
        for name in sorted(self._folders):
            board.call("mkdir", name)
        total = sum(map(len, self.files.values()))
        with tqdm(total=total, desc="Copying", unit="B", unit_scale=True, disable=None, leave=False) as bar:
            for name, data in self.files.items():
                board.write(name, data, bar.update)
        self._verify(self._wanted, *_OURS)
        board.write(_MAIN, MAIN)
        self._verify({_MAIN: _entry(MAIN)}, _MAIN)

    def _verify(self, wanted: Survey, *paths: str) -> None:
        wrong = sorted(name for name, _ in self._board.survey(*paths).items() ^ wanted.items())
        if wrong:
            raise UserError(f"{wrong[0]} did not arrive whole. Run gpsbox flash again, or try another cable.")


def _entry(data: bytes) -> tuple[int, str]:
    return len(data), hashlib.sha256(data).hexdigest()


def _blocks(survey: Survey) -> int:
    """A folder takes a pair, which is kept half empty, and holds its small files itself."""
    sizes = [entry[0] for entry in survey.values() if entry]
    large = sum(math.ceil(size / BLOCK) for size in sizes if size > _SMALL_BYTES)
    small = math.ceil(4 * sum(size for size in sizes if size <= _SMALL_BYTES) / BLOCK)
    return large + small + 2 * (len(survey) - len(sizes))
