"""`help`. tables/help.txt has the longer texts."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import pad, wrap
from gpsbox.shell.words import first_words, mentioning, names_in, second_words, unknown

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row

_WORD_COLUMN = const(10)
_USAGE_COLUMN = const(30)
_FOOTER = "\nhelp WORD tells more. --json after a command gives JSON. Ctrl-C stops the box."


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
    """Words after a command's name are passed over, so that --help may follow any line."""
    words = " ".join(args).lower().split()
    if not words:
        return (yield from _overview())
    if words[0] in ("get", "set") and words[1:] and tables.find("settings", words[1]):
        return (yield from _explain_setting(box, words[1]))
    command = tables.find("commands", " ".join(words[:2])) or tables.find("commands", words[0])
    yield None
    if command:
        yield _explain(command)
    elif tables.find("help", words[0]):
        for row in tables.rows("commands"):
            yield _summarise(row) if row["name"].startswith(words[0] + " ") else None
    elif tables.find("settings", words[0]):
        yield from _explain_setting(box, words[0])
    else:
        yield from _search(box, words)


def _overview() -> "Steps[None]":
    """A line for each first word."""
    names = yield from names_in("commands")
    for word in first_words(names):
        seconds = second_words(names, word)
        row = tables.find("help" if seconds else "commands", word)
        assert row
        usage, summary = ("|".join(seconds), row["more"]) if seconds else (row["usage"], row["help"])
        yield {"command": word, "usage": usage, "help": summary}, pad(word, _WORD_COLUMN) + summary
        yield None
    yield _FOOTER


def _report(command: "Row") -> "dict[str, object]":
    return {"command": command["name"], "usage": command["usage"], "help": command["help"]}


def _summarise(command: "Row") -> "Item":
    return _report(command), _summary_lines("%(name)s %(usage)s" % command, command["help"])


def _summary_lines(usage: str, summary: str) -> "Iterator[str]":
    if len(usage) >= _USAGE_COLUMN:
        yield usage
        usage = ""
    yield from wrap(pad(usage, _USAGE_COLUMN) + summary, " " * _USAGE_COLUMN)


def _explain(command: "Row") -> "Item":
    longer = tables.find("help", command["name"])
    assert longer
    report = _report(command)
    report.update(more=longer["more"], example=longer["example"])
    lines = [("%(name)s %(usage)s" % command).strip(), "  " + command["help"], ""]
    return report, "\n".join(lines + list(wrap(longer["more"], "")) + ["Example: " + longer["example"]])


def _explain_setting(box: "Box", name: str) -> "Steps[None]":
    from gpsbox.settings import keys
    from gpsbox.shell.commands.settings import describe

    key = keys.find(name)
    yield describe(box, key)
    try:
        keys.parse(key, "\0")  # no setting takes this, and the refusal says what it does take
    except ValueError as error:
        yield "It %s. set %s VALUE changes it." % (error, name)


def _search(box: "Box", words: "list[str]") -> "Steps[None]":
    from gpsbox.shell.commands.settings import describe

    found = False
    for row in mentioning(" ".join(words)):
        found = found or bool(row)
        yield row and (_summarise(row) if "usage" in row else describe(box, row))
    if not found:
        raise (yield from unknown(words))


def _receiver_help(box: "Box", args: "list[str]") -> "Steps[None]":
    from gpsbox.receivers.arguments import show_help

    return show_help(box.receiver, args)


COMMANDS: "dict[str, Handler]" = {"help": _help, "rx help": _receiver_help}
