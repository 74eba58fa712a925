"""A dialect's table in words: for `rx help`, and for arguments that do not fit it."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers.arguments import parts
from gpsbox.receivers.needs import cells, rows_of
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from typing import Any, Iterator

_FORMS = {
    "<lat>": "ddmm.mmmm, up to 9000.0",
    "<lon>": "dddmm.mmmm, up to 18000.0",
    "<time>": "hhmmss.ss",
    "<date>": "ddmmyy",
    "<zone>": "hours:minutes, from -13:00 to 13:59",
    "<mask>": "hexadecimal, 0 to FFFF",
    "<hex>": "1 to 8 hexadecimal digits",
    "<name>": "1 to 20 letters, digits, _, - or .",
}


def describe(word: str) -> str:
    _, values, unit = parts(word)
    texts = [_FORMS.get(value) or value.replace("..", " to ") for value in values.split("|")]
    listed = ", ".join(texts[:-1]) + " or " + texts[-1] if texts[1:] else texts[0]
    return listed + (" (%s)" % unit.replace("_", " ") if unit else "")


def synopsis(usage: str) -> str:
    words = [word.partition("=")[0] + "]" * ("=" in word and word[-1] == "]") for word in usage.split()]
    return " ".join(["..." if word.startswith("...") else word for word in words])


def no_command(table: "Any", name: str) -> ValueError:
    hint = did_you_mean(name, [line.split()[0].lower() for line in table.COMMANDS]) if name > "A" else ""
    return ValueError("this receiver has no command %s%s" % (name[:32], hint or "; see rx help"))


def no_choice(name: str, arg: str, choices: "tuple[str, ...]") -> ValueError:
    hint = did_you_mean(arg, [cells(line)[1] for line in choices])
    ids = ", ".join([line.split()[0] for line in choices])
    return ValueError("%s must be one of %s, or its name%s" % (name, ids, hint))


def misfit(word: str, arg: str) -> ValueError:
    return ValueError(
        "%s %s %s" % (parts(word)[0], "must be" if arg else "is missing; it is", describe(word))
    )


def lines(dialect: str, name: "str | None") -> "Iterator[str]":
    table = load("gpsbox.receivers.%s.commands" % dialect)
    name = name and table.canonical(name)
    if name and not rows_of(table, name):
        raise no_command(table, name)
    for row in rows_of(table, name) if name else map(cells, table.COMMANDS):
        yield "%s: %s" % (synopsis(row[0]), row[1])
        yield from _ranges(row[0].split()[1:], "    ")
        for number, word, usage, text in map(cells, table.CHOICES.get(row[0].split()[0], ())):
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
