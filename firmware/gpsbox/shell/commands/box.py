"""The commands about the box as a whole."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell import dispatch, screens
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row

_SCREENS = {"status": screens.status, "sky": screens.sky}
_REFRESH_MS = const(1000)
_SUMMARY_COLUMN = const(30)


def _status(box: "Box", args: "list[str]") -> "Steps[None]":
    yield from screens.prepare()
    screen = screens.status(box)
    yield screen


def _watch(box: "Box", args: "list[str]") -> "Steps[None]":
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


def _journal(box: "Box", args: "list[str]") -> "Steps[None]":
    yield from box.journal.lines() or ["Nothing has gone wrong."]


def _restart(box: "Box", args: "list[str]") -> "Steps[None]":
    if box.settings.unsaved and args != ["--discard"]:
        raise ValueError("%s is not saved: save, or restart --discard" % box.settings.unsaved[0])
    if args not in ([], ["--discard"]):
        raise ValueError("usage: restart [--discard]")
    yield "Restarting."
    yield None  # lets that line out
    box.restarting = True


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
    if args:
        commands = dispatch.commands_of(args[0].lower())
        for command in [
            command for command in commands if command["name"] == " ".join(args).lower()
        ] or commands:
            yield _describe(command)
        return
    for word in dispatch.first_words():
        yield _summarise(word)
        yield None
    yield "\nhelp COMMAND tells more. --json after a command gives JSON. Ctrl-C stops the box."


def _summarise(word: str) -> "Item":
    commands = dispatch.commands_of(word)
    if len(commands) == 1:
        return _describe(commands[0])
    seconds = "|".join(dispatch.second_words(commands))
    return {"command": word, "usage": seconds}, "%s %s" % (word, seconds)


def _describe(command: "Row") -> "Item":
    name, usage, summary = command["name"], command["usage"], command["help"]
    line = name + " " + usage
    if len(line) >= _SUMMARY_COLUMN:
        line += "\n" + " " * _SUMMARY_COLUMN
    return {"command": name, "usage": usage, "help": summary}, pad(line, _SUMMARY_COLUMN) + summary


COMMANDS: "dict[str, Handler]" = {
    "status": _status,
    "sky": lambda box, args: screens.sky(box),
    "watch": _watch,
    "journal": _journal,
    "restart": _restart,
    "help": _help,
}
