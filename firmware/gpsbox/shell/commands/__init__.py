"""Runs a command. tables/commands.txt lists them, and a module per topic has them."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import NO_RAM

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Topic


def run(box: "Box", topic_name: str, name: str, args: "list[str]") -> "Steps[None]":
    """Takes what `lookup.find` gives."""
    if not name:
        from gpsbox.shell.words import unknown

        raise (yield from unknown(args))
    handlers = topic(topic_name).COMMANDS
    if name not in handlers:  # one function serves all that start with its first word
        name, second_word = name.split()
        args = [second_word] + args
    handler = handlers[name]
    yield None  # loading the topic has taken this turn
    output = handler(box, args)
    if output is None or isinstance(output, (str, dict, tuple)):
        yield output
    else:
        yield from output


def failure(box: "Box", error: Exception) -> "Steps[None]":
    """The one line that a command gives when it fails."""
    message = NO_RAM
    if not isinstance(error, MemoryError):
        from gpsbox.faults import explain_command

        message = explain_command(error, box.journal)
    yield {"error": message}, "error: " + message


def topic(name: str) -> "Topic":
    module: Topic = __import__("gpsbox.shell.commands." + name, None, None, ["COMMANDS"])
    return module
