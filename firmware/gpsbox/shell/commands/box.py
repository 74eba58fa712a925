"""The commands about the box as a whole."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell import dispatch, release, screens
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.dispatch import Command, Item, Output

_SCREENS = {"status": screens.status, "sky": screens.sky}
_REFRESH_MS = const(1000)
_SUMMARY_COLUMN = const(30)


def _status(box: "Box", args: "list[str]") -> "Output":
    yield from screens.prepare()
    screen = screens.status(box)
    release(box)  # the text needs the room
    yield screen


def _watch(box: "Box", args: "list[str]") -> "Output":
    screen = _SCREENS.get(args[0].lower() if args else "status")
    if not screen or not box.shell:
        raise ValueError("usage: watch [status|sky]")
    session = box.shell.session()
    yield from screens.prepare()
    while not session.typed:
        data, text = screen(box)
        yield data, "\x1b[H\x1b[J" + text + "\n\nAny key ends this."
        shown = box.port.ticks_ms()
        while not session.typed and ticks.diff(box.port.ticks_ms(), shown) < _REFRESH_MS:
            yield None
    session.typed = session.typed[1:]


def _journal(box: "Box", args: "list[str]") -> "Output":
    yield from box.journal.lines() or ["Nothing has gone wrong."]


def _restart(box: "Box", args: "list[str]") -> "Output":
    if box.settings.unsaved and args != ["--discard"]:
        raise ValueError("%s is not saved: save, or restart --discard" % box.settings.unsaved[0])
    if args not in ([], ["--discard"]):
        raise ValueError("usage: restart [--discard]")
    yield "Restarting."
    yield None  # lets that line out
    box.restarting = True


def _help(box: "Box", args: "list[str]") -> "Output":
    if args:
        commands = dispatch.commands_of(args[0].lower())
        for command in [command for command in commands if command[0] == " ".join(args).lower()] or commands:
            yield _describe(command)
        return
    for _, words in dispatch.TOPICS:
        yield None  # loading a topic takes a while, and RAM
        for word in words:
            yield _summarise(word)
        release(box)
    yield "\nhelp COMMAND tells more. --json after a command gives JSON. Ctrl-C stops the box."


def _summarise(word: str) -> "Item":
    commands = dispatch.commands_of(word)
    if len(commands) == 1:
        return _describe(commands[0])
    seconds = "|".join(dispatch.second_words(commands))
    return {"command": word, "usage": seconds}, "%s %s" % (word, seconds)


def _describe(command: "Command") -> "Item":
    name, usage, summary, _ = command
    line = name + " " + usage
    if len(line) >= _SUMMARY_COLUMN:
        line += "\n" + " " * _SUMMARY_COLUMN
    return {"command": name, "usage": usage, "help": summary}, pad(line, _SUMMARY_COLUMN) + summary


COMMANDS: "tuple[Command, ...]" = (
    ("status", "", "is it working, and if not, what to do", _status),
    ("sky", "", "the satellites: a sky plot and signal bars", lambda box, args: screens.sky(box)),
    ("watch", "[status|sky]", "refresh either every second, until a key", _watch),
    ("journal", "", "past crashes, hangs and time steps", _journal),
    ("restart", "[--discard]", "close the logs and restart the box", _restart),
    ("help", "[COMMAND]...", "the commands, or one command's forms", _help),
)
