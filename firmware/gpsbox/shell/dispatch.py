"""From a line to the command that it names, with its arguments checked against the command's usage."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.shell.interface import Topic
    from gpsbox.tables import Row


def first_words() -> "list[str]":
    words = []
    for command in tables.rows("commands"):
        if command["name"].split()[0] not in words:
            words.append(command["name"].split()[0])
    return words


def commands_of(word: str) -> "list[Row]":
    commands = [command for command in tables.rows("commands") if command["name"].split()[0] == word]
    if not commands:
        from gpsbox.spelling import did_you_mean

        hint = did_you_mean(word, first_words()) or "; try help"
        raise ValueError("there is no command %s%s" % (word[:32], hint))
    return commands


def topic(name: str) -> "Topic":
    module: Topic = __import__("gpsbox.shell.commands." + name, None, None, ["COMMANDS"])
    return module


def find(words: "list[str]") -> "tuple[Row, list[str]]":
    """The command with the longest name that fits, and its arguments."""
    for count in range(min(2, len(words)), 0, -1):
        command = tables.find("commands", " ".join(words[:count]).lower())
        if command:
            _check(command, words[count:])
            return command, words[count:]
    from gpsbox.spelling import did_you_mean

    seconds = second_words(commands_of(words[0].lower()))
    hint = did_you_mean(words[1], seconds) if words[1:] else ""
    raise ValueError("%s takes one of %s%s" % (words[0].lower(), ", ".join(seconds), hint))


def second_words(commands: "list[Row]") -> "list[str]":
    return [command["name"].split()[1] for command in commands if " " in command["name"]]


def _check(command: "Row", args: "list[str]") -> None:
    usage = command["usage"].split()
    needed = depth = 0
    for word in usage:
        depth += word.count("[")
        needed += not depth
        depth -= word.count("]")
    if len(args) < needed or (len(args) > len(usage) and "..." not in command["usage"]):
        raise ValueError(("usage: %(name)s %(usage)s" % command).strip())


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
        return first_words()
    if before in (["get"], ["set"]):
        return [key["name"] for key in tables.rows("settings")]
    if before[0] not in first_words():
        return []
    commands = commands_of(before[0])
    words = second_words(commands) if len(before) == 1 else []
    for command in commands:
        if command["name"] == " ".join(before) and command["usage"]:
            choices = command["usage"].split()[0].strip("[].").split("|")
            words += [word for word in choices if word == word.lower()]
    return words
