"""gpsbox.ini: `key = value` lines, read forgivingly and saved with the user's comments kept."""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.settings import COPY, NAME, find_file, size
from gpsbox.settings.text import bytes_of, is_foreign, lines_of
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from gpsbox.settings import Settings
    from gpsbox.settings.kinds import Key

FORMAT = const(1)
MAX_BYTES = const(8192)
_MAX_PROBLEMS = const(8)
_QUOTES = {'"': '"', "'": "'", "\u201c": "\u201d", "\u2018": "\u2019"}


def is_secret(name: str) -> bool:
    return "password" in name


def find_key(keys: "dict[str, Key]", name: str) -> "Key":
    name = _plain_name(name)
    if name not in keys:
        raise ValueError("there is no setting %s%s" % (_shown(name), did_you_mean(name, keys)))
    return keys[name]


def change(settings: "Settings", key: "Key", text: str) -> None:
    if is_foreign(text):
        raise ValueError("%s has letters of an unknown code page; save the file as UTF-8" % key[0])
    try:
        settings.change(key, text)
    except ValueError as error:
        raise ValueError("%s%s %s" % (key[0], "" if is_secret(key[0]) else " = %s:" % _shown(text), error))


def read(settings: "Settings", path: str) -> None:
    try:
        lines = _load(path)
    except (OSError, ValueError) as error:
        settings.problems.append("%s is not used: %s" % (path, error))
        return
    keys = settings.keys()
    first_lines: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        try:
            name, text, _ = _split(line)
            if name not in keys and len(settings.problems) > _MAX_PROBLEMS:
                continue  # the search for a near key is slow, and nonsense must not delay the start
            if name and name != "format":
                key = find_key(keys, name)
                before = settings.texts.get(name)
                change(settings, key, text)
                if first_lines.setdefault(name, number) != number and text != before:
                    raise ValueError("%s is also on line %d; this one counts" % (name, first_lines[name]))
            elif name and text != str(FORMAT):
                raise ValueError("this release knows only format %d" % FORMAT)
        except ValueError as error:
            if len(settings.problems) == _MAX_PROBLEMS:
                settings.problems.append("%s has more faults, from line %d" % (path, number))
            elif len(settings.problems) < _MAX_PROBLEMS:
                settings.problems.append("%s line %d: %s" % (path, number, error))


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
            lines[at] = (new + ("\r\n" if is_foreign(comment) else "  ") + comment).rstrip()
            unwritten = [other for other in unwritten if other != name]
    lines.extend([_line(name, settings.texts[name]) for name in unwritten])
    data = b"".join([bytes_of(line) + b"\r\n" for text in lines for line in text.split("\r\n")])
    if len(data) > MAX_BYTES:
        raise ValueError("gpsbox.ini would be over %d bytes; shorten its comments" % MAX_BYTES)
    # A cut in FAT's rename can leave two names on one cluster, so the file is written twice instead.
    # It is empty until it is closed, and meanwhile the copy stands in for it.
    for name in (COPY, NAME) if size(folder + NAME) > 0 else (NAME,):
        with open(folder + name, "wb") as file:
            file.write(data)
    if size(folder + COPY) >= 0:
        os.remove(folder + COPY)
    settings.unsaved.clear()
    return folder + NAME


def _load(path: str) -> "list[str]":
    if size(path) > MAX_BYTES:
        raise ValueError("it is over %d bytes" % MAX_BYTES)
    with open(path, "rb") as file:
        return lines_of(file.read())


def _split(line: str) -> "tuple[str, str, str]":
    """(key, value, comment). A comment line or a [section] has no key."""
    line = line.strip()
    if not line or line[0] in "#;[" or line.startswith("//"):
        return "", "", ""
    cut = min([at for at in (line.find("="), line.find(":"), len(line)) if at >= 0])
    name, text = _plain_name(line[:cut]), line[cut + 1 :].strip()
    # The line is not quoted in the message: it may hold a password.
    if cut == len(line) or not name or ("password" in name and not name.endswith("password")):
        raise ValueError("write it as key = value")
    closing = _QUOTES.get(text[:1])
    if closing:
        for end in range(1, len(text)):
            rest = text[end + 1 :].strip()
            if text[end] == closing and rest[:1] in ("", "#", ";"):
                return name, text[1:end], rest
    spaced = " " + text.replace("\t", " ") if not is_secret(name) else "_" + text
    end = min([at for at in (spaced.find(" #"), spaced.find(" ;"), len(text)) if at >= 0])
    return name, text[:end].strip(), text[end:].strip()


def _line(name: str, text: str) -> str:
    """A line that reads back as this value."""
    for quoted in (text, '"%s"' % text, "'%s'" % text, "\u201c%s\u201d" % text):
        line = "%s = %s" % (name, quoted)
        if _split(line)[1] == _split(line + "  # comment")[1] == text:
            return line
    raise ValueError("%s has too many kinds of quote to be saved" % name)


def _plain_name(name: str) -> str:
    return "_".join(name.lower().replace("-", " ").split())


def _shown(text: str) -> str:
    return "".join([char if char >= " " else "?" for char in text[:32]])
