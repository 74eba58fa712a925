"""The two tables with which an .mpy file starts: its names, and its constants."""

import io
from dataclasses import dataclass

_HEADER = 4  # bytes
# The kinds of constant. Those before _TEXT are whole in their one byte.
_TEXT, _BYTES, _TUPLE = 5, 6, 10


@dataclass
class Constant:
    kind: int
    data: bytes = b""
    items: "tuple[Constant, ...]" = ()

    def texts(self) -> "list[Constant]":
        return [self] if self.kind == _TEXT else [text for item in self.items for text in item.texts()]

    def __bytes__(self) -> bytes:
        kind = bytes([self.kind])
        if self.kind < _TEXT:
            return kind
        if self.kind == _TUPLE:
            return kind + _number(len(self.items)) + b"".join(map(bytes, self.items))
        return kind + _number(len(self.data)) + self.data + (b"\0" if self.kind <= _BYTES else b"")


class MpyFile:
    """Each of `names` is its text, or its number in MicroPython's own list."""

    def __init__(self, code: bytes) -> None:
        stream = io.BytesIO(code)
        self._header = stream.read(_HEADER)
        name_count, constant_count = _read_number(stream), _read_number(stream)
        self.names = [_read_name(stream) for _ in range(name_count)]
        self.constants = [_read_constant(stream) for _ in range(constant_count)]
        self._code = stream.read()

    def __bytes__(self) -> bytes:
        counts = _number(len(self.names)) + _number(len(self.constants))
        tables = [*map(_name, self.names), *map(bytes, self.constants)]
        return self._header + counts + b"".join(tables) + self._code


def _read_name(stream: io.BytesIO) -> str | int:
    size, built_in = divmod(_read_number(stream), 2)
    return size if built_in else stream.read(size + 1)[:-1].decode()


def _name(name: str | int) -> bytes:
    if isinstance(name, int):
        return _number(2 * name + 1)
    return _number(2 * len(name.encode())) + name.encode() + b"\0"


def _read_constant(stream: io.BytesIO) -> Constant:
    kind = stream.read(1)[0]
    if kind < _TEXT:
        return Constant(kind)
    size = _read_number(stream)
    if kind == _TUPLE:
        return Constant(kind, items=tuple(_read_constant(stream) for _ in range(size)))
    return Constant(kind, stream.read(size + (kind <= _BYTES))[:size])


def _read_number(stream: io.BytesIO) -> int:
    """Seven bits a byte, the highest first. All bytes but the last have their top bit set."""
    number = 0
    while (byte := stream.read(1)[0]) & 0x80:
        number = (number | byte & 0x7F) << 7
    return number | byte


def _number(number: int) -> bytes:
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.insert(0, number & 0x7F | 0x80)
    return bytes(digits)
