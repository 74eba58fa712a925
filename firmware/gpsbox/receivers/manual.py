"""`rx help`: a dialect's table as text."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers.arguments import describe, name_of, parts, rows_of, synopsis

if TYPE_CHECKING:
    from typing import Iterator


def lines(dialect: str, name: "str | None") -> "Iterator[str]":
    table = load("gpsbox.receivers.%s.commands" % dialect)
    for row in rows_of(table, table.canonical(name)) if name else table.COMMANDS:
        yield "%s: %s" % (synopsis(row[0]), row[1])
        yield from _ranges(row[0].split()[1:], "    ")
        for number, word, usage, text in table.CHOICES.get(name_of(row), ()):
            yield "    %s or %s: %s" % (number, word, text)
            yield from _ranges(usage.split(), "        ")


def _ranges(words: "list[str]", indent: str) -> "Iterator[str]":
    """Neighbours with the same range share a line."""
    words = [word for word in words if parts(word)[1] not in ("", "*")]
    names = []
    while words:
        word = words.pop(0)
        names.append(parts(word)[0])
        if not words or describe(words[0]) != describe(word):
            yield "%s%s: %s" % (indent, ", ".join(names), describe(word))
            names = []
