"""An input file as a stream of UTF-8, whatever it was saved as, with a progress bar if it is long."""

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import cast

from gpsbox_tools.convert.unpacking import unpacked
from gpsbox_tools.errors import UserError

CHUNK = 1 << 16
MAX_LINE = 1 << 16  # characters; the rest of a longer line is left out
_BAR_DELAY_S = 0.5
_WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_WORDS = re.compile(r"[ -~]{4,}")
_LINE_END = re.compile(r"\r{0,2}\n|\r")


class Source:
    """`head` is the start of the text, for telling what it is. `chunks` and `lines` give all of it, once."""

    def __init__(self, file: io.BufferedReader, name: str, encoding: str | None, stack: ExitStack) -> None:
        self.name = name
        self.on_chunk: Callable[[bytes], None] = lambda chunk: None
        self.faults: list[str] = []  # of the file itself, once it has been read
        content = unpacked(file, self.faults.append)
        first = content.read(CHUNK)
        blocks: Iterable[bytes] = chain([first], iter(lambda: content.read(CHUNK), b""))
        if sys.stderr.isatty() and len(first) == CHUNK:
            blocks = _with_progress(blocks, file, stack)
        self.encoding = encoding or _wide_encoding(first)  # None if the bytes are passed on as they are
        self._rest = as_utf8(blocks, self.encoding) if self.encoding else iter(blocks)
        self.head = next(self._rest, b"").removeprefix(codecs.BOM_UTF8)

    def chunks(self) -> Iterator[bytes]:
        for chunk in chain([self.head], self._rest):
            self.on_chunk(chunk)
            yield chunk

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
            yield Source(cast(io.BufferedReader, sys.stdin.buffer), name_of(path), encoding, stack)
        else:
            yield Source(stack.enter_context(open(path, "rb")), path, encoding, stack)


def open_sources(paths: Sequence[str], encoding: str | None) -> closing[Generator[Source, None, None]]:
    """Each is open only in its turn, but a wrong name is found at once."""

    def in_turn() -> Generator[Source, None, None]:
        for path in paths:
            with open_source(path, encoding) as source:
                yield source

    for path in paths:
        status_of(path)
    return closing(in_turn())


def status_of(path: str) -> os.stat_result:
    return os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)


def name_of(path: str) -> str:
    return "standard input" if path == "-" else path


def is_encoding(name: str) -> bool:
    try:
        b" ".decode(name, "replace")  # refuses codecs that are not for text, too
    except (LookupError, ValueError):
        return False
    return True


def title_of(name: str) -> str:
    """`drive`, for logs/drive.nmea.gz."""
    path = Path(name)
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _wide_encoding(head: bytes) -> str | None:
    """The one in which the most is readable. A byte-order mark alone could be a serial line's noise."""
    if b"\0" not in head:
        return None

    def readable(encoding: str | None) -> int:
        return sum(map(len, _WORDS.findall(head.decode(encoding or "ascii", "replace"))))

    return max((None, *_WIDE_ENCODINGS), key=readable)


def as_utf8(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(blocks, encoding, "replace"):
            yield text.encode(errors="replace")
    except UnicodeError as error:
        raise UserError(f"the file is not in {encoding}: {error}") from None


def _with_progress(blocks: Iterable[bytes], file: io.BufferedReader, stack: ExitStack) -> Iterator[bytes]:
    from tqdm import tqdm  # slow to import

    status = os.fstat(file.fileno())
    size = status.st_size if stat.S_ISREG(status.st_mode) else None
    bar = stack.enter_context(tqdm(total=size, unit="B", unit_scale=True, leave=False, delay=_BAR_DELAY_S))
    for block in blocks:
        yield block
        bar.update(file.tell() - bar.n if size else len(block))
