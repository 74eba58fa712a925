"""Users' text on its way into a CSV cell or an XML element, where it must stay text."""

from gpsbox.compat import const

MAX_NAME = const(48)  # bytes of UTF-8
_MAX_FRAMES = const(255)
_FORMULA_STARTS = b"=+-@'"  # the apostrophe is the guard itself, so it is guarded too
_ENTITIES = ((b"&", b"&amp;"), (b"<", b"&lt;"), (b">", b"&gt;"))


def plain(name: bytes) -> bytes:
    """One line of at most MAX_NAME bytes that XML can hold."""
    try:
        text = name.decode()
    except UnicodeError:
        text = "".join([chr(byte) if byte < 128 else "?" for byte in name])
    result = b""
    for char in text.strip():
        code = ord(char)
        if code < 32 or 127 <= code < 160 or code in (0x2028, 0x2029):
            char = " "
        elif 0xD800 <= code < 0xE000 or code in (0xFFFE, 0xFFFF) or code > 0x10FFFF:
            char = "?"
        elif char == ";":  # a spreadsheet that splits there would start a new cell, quoted or not
            char = ","
        if len(result) + len(char.encode()) > MAX_NAME:
            break
        result += char.encode()
    return result.strip()


def name_cell(name: bytes) -> bytes:
    name = plain(name)
    if name and name[:1] in _FORMULA_STARTS:
        name = b"'" + name
    return b'"' + name.replace(b'"', b'""') + b'"' if b"," in name or b'"' in name else name


def name_of(cell: bytes) -> bytes:
    """The name in a cell as it stands in the file."""
    if cell[:1] == b'"':
        cell = cell[1:-1].replace(b'""', b'"')
    return cell[1:] if cell[:1] == b"'" else cell


def frame_cell(datum: "str | None") -> bytes:
    if not datum:
        return b""
    words = "".join([char if char < "{" and (char.isalpha() or char.isdigit()) else " " for char in datum])
    return " ".join(words.split())[:24].strip().encode() or b"unknown"


def frame_index(frames: "list[bytes]", datum: "str | None") -> int:
    """Where the datum's cell is in `frames`. It is added if it is new."""
    frame = frame_cell(datum)
    if frame not in frames and len(frames) >= _MAX_FRAMES:
        frame = b"unknown"
    if frame not in frames:
        frames.append(frame)
    return frames.index(frame)


def xml(name: bytes) -> bytes:
    name = plain(name)
    for char, entity in _ENTITIES:
        name = name.replace(char, entity)
    return name
