"""The point elements of a GPX file, through the expat XML parser, past any damage and in constant memory.

Parsing starts at <gpx>, so a DOCTYPE is never read, and no entity is ever expanded or fetched.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.parsers import expat

from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.source import CHUNK, Source, as_utf8, is_encoding

_POINTS = ("trkpt", "rtept", "wpt")
_CHILDREN = ("ele", "time", "name", "cmt", "fix", "sat", "hdop")
_EXTENSIONS = ("speed", "course")  # at any depth in a point

# The tags at which parsing can start, each with those that are then open.
_PARENTS = {
    "gpx": [],
    "wpt": ["gpx"],
    "rte": ["gpx"],
    "rtept": ["gpx", "rte"],
    "trkseg": ["gpx", "trk"],
    "trkpt": ["gpx", "trk", "trkseg"],
}
_START = re.compile(rf"<(?:\w+:)?({'|'.join(_PARENTS)})[\s>]".encode())
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|ucs)([\w-]+)""", re.IGNORECASE)
_BARE_AMPERSAND = re.compile(rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\w+);)", re.DOTALL)
_LONGEST_TEXT = 1000
_LONGEST_TAG = 1 << 20  # the parser holds a tag or a comment whole
_DEEPEST = 1000


class Element(NamedTuple):
    tag: str
    line: int
    stretch: int  # goes up with each track segment and each route
    values: dict[str, str]  # lat, lon, and the text of the elements in it


class PointElements:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._parser: expat.XMLParserType | None = None  # None while damage is being passed over
        self._offset = self._lines = 0  # of the file, before the piece in hand
        self._parser_offset = self._parser_lines = 0  # of the file, before the parser's first byte
        self._open: list[str] = []
        self._stretch = 0
        self._point: Element | None = None
        self._text = ""
        self._whole: list[Element] = []
        self._damaged, self._first_damage = 0, ""
        self._cut_off = False

    def __iter__(self) -> Iterator[Element]:
        for piece in _cut_between_tags(self._utf8()):
            self._read(_BARE_AMPERSAND.sub(lambda m: m[1] or b"&amp;", piece) if b"&" in piece else piece)
            yield from self._whole
            self._whole.clear()
        self._cut_off = bool(self._open)

    def remarks(self) -> list[str]:
        remarks = {
            f"passed over broken XML in {counted(self._damaged, 'place')}, with any point that it touched "
            f"({self._first_damage})": self._damaged,
            "the GPX is cut off before its end; all its whole points were read": self._cut_off,
        }
        return [text for text, applies in remarks.items() if applies]

    def _utf8(self) -> Iterator[bytes]:
        source = self._source
        declared = _DECLARED_ENCODING.match(source.head)
        name = declared[1].decode() if declared and not source.encoding else ""
        return as_utf8(source.chunks(), name if is_encoding(name) else "utf-8")

    def _read(self, piece: bytes) -> None:
        at = self._parse(self._parser, piece, 0) if self._parser else 0
        while not self._parser and (start := _START.search(piece, at)):
            parser = self._start_parser(_PARENTS[start[1].decode()], piece, start.start())
            at = max(self._parse(parser, piece, start.start()), start.end())
        self._offset += len(piece)
        self._lines += piece.count(b"\n")

    def _start_parser(self, parents: list[str], piece: bytes, at: int) -> expat.XMLParserType:
        parser = self._parser = expat.ParserCreate("utf-8")
        opening = "".join(f"<{tag}>" for tag in parents)
        parser.Parse(opening)
        parser.StartElementHandler, parser.EndElementHandler = self._on_start, self._on_end
        parser.CharacterDataHandler = self._on_text
        self._parser_offset = self._offset + at - len(opening)
        self._parser_lines = self._lines + piece.count(b"\n", 0, at)
        self._open, self._point = list(parents), None
        return parser

    def _parse(self, parser: expat.XMLParserType, piece: bytes, at: int) -> int:
        """Return how far into the piece it came."""
        try:
            parser.Parse(piece[at:])
        except expat.ExpatError as error:
            self._give_up(expat.ErrorString(error.code))
            return max(0, self._parser_offset + parser.ErrorByteIndex - self._offset)
        held = self._offset + len(piece) - self._parser_offset - parser.CurrentByteIndex
        if held > _LONGEST_TAG or len(self._open) > _DEEPEST:
            self._give_up("a tag without an end")
        return len(piece)

    def _give_up(self, reason: str) -> None:
        if self._open:  # after </gpx> may come padding, or another file
            self._note_damage(reason)
        self._parser = None

    def _note_damage(self, reason: str) -> None:
        self._damaged += 1
        self._first_damage = self._first_damage or f"line {self._line()}: {reason}"

    def _line(self) -> int:
        assert self._parser
        return self._parser_lines + self._parser.CurrentLineNumber

    def _on_start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._open.append(tag)
        self._text = ""
        if tag in _POINTS:
            if self._point:
                self._note_damage("a point without an end")
            place = {key: attributes.get(key, "") for key in ("lat", "lon")}
            self._point = Element(tag, self._line(), self._stretch, place)
        elif tag in ("trk", "trkseg", "rte"):
            self._stretch += 1

    def _on_text(self, text: str) -> None:
        if len(self._text) < _LONGEST_TEXT:
            self._text += text

    def _on_end(self, name: str) -> None:
        tag = self._open.pop()
        if not self._point:
            return
        if tag == self._point.tag:
            self._whole.append(self._point)
            self._point = None
        elif tag in _EXTENSIONS or (tag in _CHILDREN and self._open[-1] == self._point.tag):
            self._point.values.setdefault(tag, self._text.strip())


def _cut_between_tags(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, in pieces that can be searched one by one."""
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        cut = text.rfind(b"<", max(0, len(text) - CHUNK))
        piece, rest = (text[:cut], text[cut:]) if cut >= 0 else (text, b"")
        yield piece
    yield rest
