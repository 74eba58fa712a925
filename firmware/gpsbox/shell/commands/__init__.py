"""Runs the command that a line names. tables/commands.txt lists them, and a module per topic has them."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import NO_RAM

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Topic
    from gpsbox.tables import Row


def split(line: str) -> "list[str]":
    """Words. Double quotes at a word's start keep its spaces."""
    words = []
    while line := line.strip():
        if line[0] == '"':
            end = (line + " ").find('" ', 1)
            if end < 0:
                raise ValueError("a quote is not closed")
            words.append(line[1:end])
            line = line[end + 1 :]
        else:
            words.append(line.split(None, 1)[0])
            line = line[len(words[-1]) :]
    return words


def run(box: "Box", words: "list[str]") -> "Steps[None]":
    if not words:
        return
    command = _find(words)
    if not command:
        from gpsbox.shell.commands.help import unknown

        raise (yield from unknown(words))
    args = words[len(command["name"].split()) :]
    _check_usage(command, args)
    handler = topic(command["topic"]).COMMANDS[command["name"]]
    yield None  # loading the topic has taken this turn
    output = handler(box, args)
    if output is None or isinstance(output, (str, dict, tuple)):
        yield output
    else:
        yield from output


def failure(box: "Box", error: Exception) -> "Steps[None]":
    """The one line that a command gives when it fails."""
    if isinstance(error, MemoryError):
        message = NO_RAM
    else:
        from gpsbox import faults

        if isinstance(error, (ValueError, OSError)):
            message = faults.explain(error)
        else:
            cause = faults.describe(error)
            box.journal.note("a command crashed: " + cause)
            message = "the command crashed: " + cause
    yield {"error": message}, "error: " + message


def topic(name: str) -> "Topic":
    module: Topic = __import__("gpsbox.shell.commands." + name, None, None, ["COMMANDS"])
    return module


def _find(words: "list[str]") -> "Row | None":
    """A name has one word or two, and no name is the first word of another."""
    name = words[0].lower()
    if " " in name:
        return None
    command = tables.find("commands", name + " " + words[1].lower()) if len(words) > 1 else None
    return command or tables.find("commands", name)


def _check_usage(command: "Row", args: "list[str]") -> None:
    usage = command["usage"]
    fewest = len(usage.partition("[")[0].split())
    too_many = len(args) > len(usage.split()) and "..." not in usage
    if len(args) < fewest or too_many:
        raise ValueError(("usage: %(name)s %(usage)s" % command).strip())
