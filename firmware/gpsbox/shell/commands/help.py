"""What the table of commands tells a user: `help`, what Tab completes, and what a wrong word meant."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import pad
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item

_HELP_COLUMN = const(30)
_ROWS_PER_TURN = const(16)


def names_in(table: str) -> "Steps[list[str]]":
    names = []
    for row in tables.rows(table):
        names.append(row["name"])
        if len(names) % _ROWS_PER_TURN == 0:
            yield None
    return names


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


def unknown(words: "list[str]") -> "Steps[ValueError]":
    """The error for words that name no command."""
    names = yield from names_in("commands")
    first = words[0].lower()
    seconds = _second_words(names, first)
    if not seconds:
        hint = did_you_mean(first, _first_words(names)) or "; try help"
        return ValueError("there is no command %s%s" % (first[:32], hint))
    hint = did_you_mean(words[1], seconds) if len(words) > 1 else ""
    return ValueError("%s takes one of %s%s" % (first, ", ".join(seconds), hint))


def completions(before: str) -> "Steps[list[str]]":
    """The words that may follow these."""
    if before in ("get", "set"):
        return (yield from names_in("settings"))
    if before in ("", "help"):
        return _first_words((yield from names_in("commands")))
    command = tables.find("commands", before)
    if not command:
        return _second_words((yield from names_in("commands")), before)
    choices = command["usage"].partition(" ")[0].strip("[].").split("|")
    return [word for word in choices if word and word == word.lower()]


def _describe(name: str) -> "Item":
    command = tables.find("commands", name)
    assert command
    line = "%(name)s %(usage)s" % command
    if len(line) >= _HELP_COLUMN:
        line += "\n" + " " * _HELP_COLUMN
    report: dict[str, object] = {
        "command": name,
        "usage": command["usage"],
        "help": command["help"],
    }
    return report, pad(line, _HELP_COLUMN) + command["help"]


def _overview(names: "list[str]") -> "Steps[None]":
    """A line for each first word."""
    for word in _first_words(names):
        seconds = "|".join(_second_words(names, word))
        if seconds:
            yield {"command": word, "usage": seconds}, word + " " + seconds
        else:
            yield _describe(word)
        yield None
    yield "\nhelp COMMAND tells more. --json after a command gives JSON. Ctrl-C stops the box."


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
    names = yield from names_in("commands")
    if not args:
        yield from _overview(names)
        return
    asked = " ".join(args).lower()
    wanted = [asked] if asked in names else [name for name in names if name.split()[0] == args[0].lower()]
    if not wanted:
        raise (yield from unknown(args))
    for name in wanted:
        yield _describe(name)
        yield None


def _receiver_help(box: "Box", args: "list[str]") -> "Steps[None]":
    from gpsbox.receivers.arguments import show_help

    return show_help(box.receiver, args)


COMMANDS: "dict[str, Handler]" = {"help": _help, "rx help": _receiver_help}
