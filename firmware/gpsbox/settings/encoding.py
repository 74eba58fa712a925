"""A file's bytes as lines of text, however an editor has saved them."""

from gpsbox.compat import const

# A byte of some code page cannot be read without guessing. It is kept as a private character from here on.
_FOREIGN = const(0xF700)

# What word processors put in place of plain characters.
_PLAIN = (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\u00a0", " "), ("\u200b", ""), ("\x1a", ""))


def lines_of(data: bytes) -> "list[str]":
    text = _decode(data)
    for odd, plain in _PLAIN:
        text = text.replace(odd, plain)
    return text.split("\n")


def is_foreign(text: str) -> bool:
    return any(ord(char) >> 8 == _FOREIGN >> 8 for char in text)


def bytes_of(line: str) -> bytes:
    return bytes([ord(char) & 255 for char in line]) if is_foreign(line) else line.encode()


def _decode(data: bytes) -> str:
    # Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") or (len(data) > 1 and (data[0] == 0) != (data[1] == 0)):
        return _utf16(data, 0 if data[0] in (0, 0xFE) else 1)
    return "\n".join(
        [_utf8(line) for line in data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")]
    )


def _utf8(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeError:
        return "".join([chr(byte if byte < 128 else _FOREIGN + byte) for byte in line])


def _utf16(data: bytes, high: int) -> str:
    text = bytearray()
    pending = 0
    for at in range(0, len(data) - 1, 2):
        unit = data[at + high] << 8 | data[at + 1 - high]
        if unit >> 10 == 0x36:
            pending = unit & 0x3FF
        else:
            text.extend(
                chr(0x10000 + (pending << 10) + (unit & 0x3FF) if unit >> 10 == 0x37 else unit).encode()
            )
    return text.decode()
