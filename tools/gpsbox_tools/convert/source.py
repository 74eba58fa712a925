"""An input file as a stream of UTF-8, whatever it was saved as, with a progress bar if it is long."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from gpsbox_tools.errors import UserError

CHUNK = 1 << 16
MAX_LINE = 1 << 16  # characters; the rest of a longer line is left out
_BAR_DELAY_S = 0.5
_WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_WORDS = re.compile(r"[ -~]{4,}")
_LINE_END = re.compile(r"\r{0,2}\n|\r")


class Source:
    """`head` is the start of the text, for telling what it is. `chunks` and `lines` give all of it, once."""

    def __init__(self, file: BinaryIO, name: str, encoding: str | None, stack: ExitStack) -> None:
        self.name = name
        self.title = Path(name).stem
        self.status = os.fstat(file.fileno())
        first = file.read(CHUNK)
        blocks: Iterable[bytes] = chain([first], iter(lambda: file.read(CHUNK), b""))
        size = self.status.st_size if stat.S_ISREG(self.status.st_mode) else None
        if sys.stderr.isatty() and len(first) == CHUNK:
            blocks = _with_progress(blocks, size, stack)
        encoding = encoding or _wide_encoding(first)
        self._rest = _as_utf8(blocks, encoding) if encoding else iter(blocks)
        self.head = next(self._rest, b"").removeprefix(codecs.BOM_UTF8)

    def chunks(self) -> Iterator[bytes]:
        return chain([self.head], self._rest)

    def lines(self) -> Iterator[tuple[int, str, bool]]:
        """Each line's number, its text, and whether it has a line end. A stray byte becomes a surrogate."""
        number, rest, after_cr = 0, "", False
        for text in codecs.iterdecode(self.chunks(), "utf-8", "surrogateescape"):
            *lines, rest = _LINE_END.split(rest + (text.removeprefix("\n") if after_cr else text))
            rest, after_cr = rest[:MAX_LINE], text.endswith("\r")
            for line in lines:
                number += 1
                yield number, line[:MAX_LINE], True
        if rest:
            yield number + 1, rest, False


@contextmanager
def open_source(path: str, encoding: str | None = None) -> Iterator[Source]:
    with ExitStack() as stack:
        if path == "-":
            yield Source(sys.stdin.buffer, "standard input", encoding, stack)
        else:
            yield Source(stack.enter_context(open(path, "rb")), path, encoding, stack)


def _wide_encoding(head: bytes) -> str | None:
    """The one in which the most is readable. A byte-order mark alone could be a serial line's noise."""
    if b"\0" not in head:
        return None

    def readable(encoding: str | None) -> int:
        return sum(map(len, _WORDS.findall(head.decode(encoding or "ascii", "replace"))))

    return max((None, *_WIDE_ENCODINGS), key=readable)


def _as_utf8(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(blocks, encoding, "replace"):
            yield text.encode(errors="replace")
    except UnicodeError as error:
        raise UserError(f"the file is not in {encoding}: {error}") from None


def _with_progress(blocks: Iterable[bytes], size: int | None, stack: ExitStack) -> Iterator[bytes]:
    from tqdm import tqdm  # slow to import

    bar = stack.enter_context(tqdm(total=size, unit="B", unit_scale=True, leave=False, delay=_BAR_DELAY_S))
    for block in blocks:
        yield block
        bar.update(len(block))
