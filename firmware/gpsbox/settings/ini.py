"""gpsbox.ini: `key = value` lines, read forgivingly and saved with the user's comments kept."""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.settings import keys

if TYPE_CHECKING:
    from gpsbox.settings import Settings
    from gpsbox.tables import Row

FORMAT = const(1)
MAX_BYTES = const(8192)
_NAME = "/gpsbox.ini"
_COPY = "/gpsbox.new"  # stands in while a save is unfinished
_MAX_PROBLEMS = const(8)
_QUOTES = {'"': '"', "'": "'", "\u201c": "\u201d", "\u2018": "\u2019"}

# A byte of some code page cannot be read without guessing. It is kept as a private character from here on.
_FOREIGN = const(0xF700)

# What word processors put in place of plain characters.
_PLAIN = (("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\u00a0", " "), ("\u200b", ""), ("\x1a", ""))


def read(settings: "Settings", folder: str) -> bool:
    """Take in the folder's gpsbox.ini, and return whether it has one. Never raises: see `problems`."""
    path = find_file(folder)
    if path or settings.folder is None:
        settings.folder = folder
    if path:
        try:
            _take_lines(settings, path, _load(path))
        except (OSError, ValueError) as error:
            settings.problems.append("%s is not used: %s" % (path, error))
    return bool(path)


def find_file(folder: str) -> "str | None":
    # Notepad adds .txt to a new file's name, and Windows hides that.
    for name in (_NAME, _COPY, _NAME + ".txt"):
        if _size(folder + name) > 0:
            return folder + name
    return None


def _take_lines(settings: "Settings", path: str, lines: "list[str]") -> None:
    mentioned = {_name_in(line) for line in lines}
    known = {key["name"]: key for key in keys.every() if key["name"] in mentioned}
    first_lines: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        try:
            name, text, _ = _split(line)
            if name in known:
                before = settings.texts.get(name)
                _assign(settings, known[name], text)
                if first_lines.setdefault(name, number) != number and text != before:
                    raise ValueError("%s is also on line %d; this one counts" % (name, first_lines[name]))
            elif name == "format" and text != str(FORMAT):
                raise ValueError("this release knows only format %d" % FORMAT)
            elif name not in ("", "format") and len(settings.problems) <= _MAX_PROBLEMS:
                raise keys.unknown(name)  # its search is slow, and nonsense must not delay the start
        except ValueError as error:
            if len(settings.problems) == _MAX_PROBLEMS:
                settings.problems.append("%s has more faults, from line %d" % (path, number))
            elif len(settings.problems) < _MAX_PROBLEMS:
                settings.problems.append("%s line %d: %s" % (path, number, error))


def _name_in(line: str) -> str:
    try:
        return _split(line)[0]
    except ValueError:
        return ""


def _assign(settings: "Settings", key: "Row", text: str) -> None:
    if _is_foreign(text):
        raise ValueError("%s has letters of an unknown code page; save the file as UTF-8" % key["name"])
    keys.assign(settings, key, text)


def save(settings: "Settings") -> str:
    """Write the changed keys, and leave the rest of the file as it is. Return its path."""
    folder = settings.folder or ""
    path = find_file(folder)
    lines = (
        _load(path) if path else ["# gpsbox settings; the shell's `get` lists them.", "format = %d" % FORMAT]
    )
    while lines and not lines[-1]:
        lines.pop()
    unwritten = list(settings.unsaved)
    for at, line in enumerate(lines):
        try:
            name, _, comment = _split(line)
        except ValueError:
            continue
        if name in settings.unsaved:
            new = _line(name, settings.texts[name])
            # A line is in one encoding, so a foreign comment moves to a line of its own.
            lines[at] = (new + ("\r\n" if _is_foreign(comment) else "  ") + comment).rstrip()
            unwritten = [other for other in unwritten if other != name]
    lines.extend([_line(name, settings.texts[name]) for name in unwritten])
    data = b"".join([_bytes_of(line) + b"\r\n" for text in lines for line in text.split("\r\n")])
    if len(data) > MAX_BYTES:
        raise ValueError("gpsbox.ini would be over %d bytes; shorten its comments" % MAX_BYTES)
    # A cut in FAT's rename can leave two names on one cluster, so the file is written twice instead.
    # It is empty until it is closed, and meanwhile the copy stands in for it.
    for name in (_COPY, _NAME) if _size(folder + _NAME) > 0 else (_NAME,):
        with open(folder + name, "wb") as file:
            file.write(data)
    if _size(folder + _COPY) >= 0:
        os.remove(folder + _COPY)
    settings.unsaved.clear()
    return folder + _NAME


def _load(path: str) -> "list[str]":
    if _size(path) > MAX_BYTES:
        raise ValueError("it is over %d bytes" % MAX_BYTES)
    with open(path, "rb") as file:
        return _lines_of(file.read())


def _split(line: str) -> "tuple[str, str, str]":
    """(key, value, comment). A comment line or a [section] has no key."""
    line = line.strip()
    if not line or line[0] in "#;[" or line.startswith("//"):
        return "", "", ""
    cut = min([at for at in (line.find("="), line.find(":"), len(line)) if at >= 0])
    name, text = keys.plain_name(line[:cut]), line[cut + 1 :].strip()
    # The line is not quoted in the message: it may hold a password.
    if cut == len(line) or not name or ("password" in name and not name.endswith("password")):
        raise ValueError("write it as key = value")
    closing = _QUOTES.get(text[:1])
    if closing:
        for end in range(1, len(text)):
            rest = text[end + 1 :].strip()
            if text[end] == closing and rest[:1] in ("", "#", ";"):
                return name, text[1:end], rest
    spaced = " " + text.replace("\t", " ") if not keys.is_secret(name) else "_" + text
    end = min([at for at in (spaced.find(" #"), spaced.find(" ;"), len(text)) if at >= 0])
    return name, text[:end].strip(), text[end:].strip()


def _line(name: str, text: str) -> str:
    """A line that reads back as this value."""
    for quoted in (text, '"%s"' % text, "'%s'" % text, "\u201c%s\u201d" % text):
        line = "%s = %s" % (name, quoted)
        if _split(line)[1] == _split(line + "  # comment")[1] == text:
            return line
    raise ValueError("%s has too many kinds of quote to be saved" % name)


def _size(path: str) -> int:
    """-1 if there is no such file."""
    try:
        return os.stat(path)[6]
    except OSError:
        return -1


def _lines_of(data: bytes) -> "list[str]":
    text = _decode(data)
    for odd, plain in _PLAIN:
        text = text.replace(odd, plain)
    return text.split("\n")


def _is_foreign(text: str) -> bool:
    return any(ord(char) >> 8 == _FOREIGN >> 8 for char in text)


def _bytes_of(line: str) -> bytes:
    return bytes([ord(char) & 255 for char in line]) if _is_foreign(line) else line.encode()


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
