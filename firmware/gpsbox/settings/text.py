"""A file's bytes as lines of text, however an editor has saved them."""

# What word processors put in place of plain characters.
_PLAIN = (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\u00a0", " "), ("\u200b", ""), ("\x1a", ""))


def lines_of(data: bytes) -> "list[str]":
    text = _decode(data)
    for odd, plain in _PLAIN:
        text = text.replace(odd, plain)
    return text.split("\n")


def _decode(data: bytes) -> str:
    # Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    if data[:2] in (b"\xff\xfe", b"\xfe\xff") or (len(data) > 1 and (data[0] == 0) != (data[1] == 0)):
        return _utf16(data, 0 if data[0] in (0, 0xFE) else 1)
    try:
        return data.decode()
    except UnicodeError:
        return "".join([chr(byte) for byte in data])  # Notepad's "ANSI": Latin-1 is its likeliest part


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
