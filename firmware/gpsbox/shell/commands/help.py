"""What the table of commands tells a user: `help`, what Tab completes, and what a wrong word meant."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import pad
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row

_HELP_COLUMN = const(30)


def _names() -> "list[str]":
    return [command["name"] for command in tables.rows("commands")]


def _first_words(names: "list[str]") -> "list[str]":
    words = []
    for name in names:
        word = name.split()[0]
        if word not in words:
            words.append(word)
    return words


def _second_words(names: "list[str]", first: str) -> "list[str]":
    start = first + " "
    return [name[len(start) :] for name in names if name.startswith(start)]


def unknown(words: "list[str]") -> ValueError:
    """The error for words that name no command."""
    names = _names()
    first = words[0].lower()
    seconds = _second_words(names, first)
    if not seconds:
        hint = did_you_mean(first, _first_words(names)) or "; try help"
        return ValueError("there is no command %s%s" % (first[:32], hint))
    hint = did_you_mean(words[1], seconds) if len(words) > 1 else ""
    return ValueError("%s takes one of %s%s" % (first, ", ".join(seconds), hint))


def completions(before: str) -> "list[str]":
    """The words that may follow these."""
    if before in ("", "help"):
        return _first_words(_names())
    if before in ("get", "set"):
        return [key["name"] for key in tables.rows("settings")]
    command = tables.find("commands", before)
    if not command:
        return _second_words(_names(), before)
    choices = command["usage"].partition(" ")[0].strip("[].").split("|")
    return [word for word in choices if word and word == word.lower()]


def _describe(command: "Row") -> "Item":
    line = "%(name)s %(usage)s" % command
    if len(line) >= _HELP_COLUMN:
        line += "\n" + " " * _HELP_COLUMN
    report: dict[str, object] = {
        "command": command["name"],
        "usage": command["usage"],
        "help": command["help"],
    }
    return report, pad(line, _HELP_COLUMN) + command["help"]


def _overview(names: "list[str]") -> "Steps[None]":
    """A line for each first word."""
    words = _first_words(names)
    for command in tables.rows("commands"):
        word = command["name"].split()[0]
        if word == command["name"]:
            yield _describe(command)
        elif word in words:
            words.remove(word)
            seconds = "|".join(_second_words(names, word))
            yield {"command": word, "usage": seconds}, word + " " + seconds
    yield "\nhelp COMMAND tells more. --json after a command gives JSON. Ctrl-C stops the box."


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
    names = _names()
    yield None
    if not args:
        yield from _overview(names)
        return
    asked = " ".join(args).lower()
    wanted = [asked] if asked in names else [name for name in names if name.split()[0] == args[0].lower()]
    if not wanted:
        raise unknown(args)
    for command in tables.rows("commands"):
        if command["name"] in wanted:
            yield _describe(command)


COMMANDS: "dict[str, Handler]" = {"help": _help}
