"""Finds the command that a line names. It is out of RAM again before the command runs."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.tables import Row

    Call = tuple[str, str, list[str]]  # a command's topic, its name and its arguments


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


def find(words: "list[str]") -> "Call":
    """If there is no such command, the name is empty and all the words are arguments."""
    if words[0] == "?":
        return "help", "help", words[1:]
    if words[-1] == "-h" or "--help" in words:
        return "help", "help", [word for word in words if word not in ("-h", "--help")]
    command = _row(words)
    if not command and words[1:] in (["help"], ["?"]):
        return "help", "help", words[:1]
    if not command:
        return "", "", words
    args = words[len(command["name"].split()) :]
    _check_usage(command, args)
    return command["topic"], command["name"], args


def _row(words: "list[str]") -> "Row | None":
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
