"""From a line to the command that it names, with its arguments checked against the command's usage."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load, unload
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from typing import Any, Callable, Generator

    from gpsbox.box import Box

    # A command returns one of these, or yields any number: a line, a report, a report with its own text,
    # or None to let the box run. It raises ValueError with one clear line.
    Item = str | dict[str, Any] | tuple[Any, str] | None
    Output = Generator[Item, None, None]
    Command = tuple[str, str, str, Callable[[Box, list[str]], Item | Output]]  # name, usage, help, function

# The modules in commands/, and the first words of their commands.
TOPICS = (
    ("box", ("status", "sky", "watch", "journal", "restart", "help")),
    ("settings", ("get", "set", "save")),
    ("receiver", ("rx",)),
    ("timing", ("time", "events", "trace", "nmea")),
    ("log", ("log", "mark")),
    ("transfer", ("file",)),
)
WORDS = [word for _, words in TOPICS for word in words]


def commands_of(word: str) -> "list[Command]":
    """The commands that start with this word. Only one topic stays in RAM."""
    if word not in WORDS:
        raise ValueError("there is no command %s%s" % (word[:32], did_you_mean(word, WORDS) or "; try help"))
    for topic, words in TOPICS:
        if word in words:
            module = "gpsbox.shell.commands." + topic
        else:
            unload("gpsbox.shell.commands." + topic)
    return [command for command in load(module).COMMANDS if command[0].split()[0] == word]


def find(words: "list[str]") -> "tuple[Command, list[str]]":
    """The command with the longest name that fits, and its arguments."""
    commands = commands_of(words[0].lower())
    named = {command[0]: command for command in commands}
    for count in (2, 1):
        command = named.get(" ".join(words[:count]).lower())
        if (
            command
            and len(words) >= count
            and (count == 2 or command[1] or len(words) == 1 or len(named) == 1)
        ):
            _check(command, words[count:])
            return command, words[count:]
    seconds = second_words(commands)
    hint = did_you_mean(words[1], seconds) if words[1:] else ""
    raise ValueError("%s takes one of %s%s" % (words[0].lower(), ", ".join(seconds), hint))


def second_words(commands: "list[Command]") -> "list[str]":
    return [command[0].split()[1] for command in commands if " " in command[0]]


def _check(command: "Command", args: "list[str]") -> None:
    """In a usage, [brackets] mark what may be left out, and ... what may be repeated."""
    usage = command[1].split()
    needed = depth = 0
    for word in usage:
        depth += word.count("[")
        needed += not depth
        depth -= word.count("]")
    if len(args) < needed or (len(args) > len(usage) and "..." not in command[1]):
        raise ValueError(("usage: %s %s" % command[:2]).strip())


def split(line: str) -> "list[str]":
    """Words. Double quotes at a word's start keep its spaces."""
    words = []
    line = line.strip()
    while line:
        if line[0] == '"':
            end = (line + " ").find('" ', 1)
            if end < 0:
                raise ValueError("a quote is not closed")
            word, line = line[1:end], line[end + 1 :]
        else:
            word = line.split(None, 1)[0]
            line = line[len(word) :]
        words.append(word)
        line = line.strip()
    return words


def completions(text: str) -> "list[str]":
    """The words that may stand where the text's last word does."""
    before = text.split(" ")[:-1]
    if not before or before == ["help"]:
        return WORDS
    if before in (["get"], ["set"]):
        return [key["name"] for key in load("gpsbox.settings.keys").every()]
    if before[0] not in WORDS:
        return []
    commands = commands_of(before[0])
    words = second_words(commands) if len(before) == 1 else []
    for name, usage, _, _ in commands:
        if name == " ".join(before) and usage:
            words += [word for word in usage.split()[0].strip("[].").split("|") if word == word.lower()]
    return words
