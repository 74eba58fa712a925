"""The commands about the box as a whole."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell import status
from gpsbox.shell.render import pad, wrap

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Entry, Handler, Screen

_REFRESH_MS = const(1000)
_CLEAR_SCREEN = "\x1b[H\x1b[J"
_LABEL_WIDTH = const(10)
_HANGING_INDENT = const(13)


def _status(box: "Box", args: "list[str]") -> "Steps[None]":
    yield (yield from status_screen(box))


def status_screen(box: "Box") -> "Steps[Screen]":
    entries = yield from status.entries(box)
    faulty = [str(entry["name"]) for entry in entries if not entry["ok"]]
    report: dict[str, object] = {str(entry["name"]): entry for entry in entries}
    report["ok"] = not faulty
    return report, _status_lines(entries, faulty)


def _status_lines(entries: "list[Entry]", faulty: "list[str]") -> "Iterator[str]":
    yield from wrap("Needs attention: %s." % ", ".join(faulty) if faulty else "All is well.", "  ")
    for entry in entries:
        yield from _wrap("%s %s" % (" " if entry["ok"] else "!", entry["name"]), str(entry["summary"]))
        if entry["advice"]:
            yield from _wrap("", "> %s" % entry["advice"])


def _wrap(label: str, text: str) -> "Iterator[str]":
    return wrap(pad(label, _LABEL_WIDTH) + " " + text.replace("\n", " "), " " * _HANGING_INDENT)


def _sky_screen(box: "Box") -> "Steps[Screen]":
    from gpsbox.shell.commands import sky

    return sky.screen(box)


def _watch(box: "Box", args: "list[str]") -> "Steps[None]":
    assert box.shell
    session = box.shell.session()
    words = " ".join(args).lower().split() or ["status"]
    if words[0] == "measure":
        words.pop(0)

    def measurement(box: "Box") -> "Steps[Screen]":
        from gpsbox.shell.commands.measure import screen

        return screen(box, words, lambda: bool(session.typed))

    screen = {"status": status_screen, "sky": _sky_screen}.get(" ".join(words))
    if words and words[0] in ("interval", "period", "frequency"):
        screen = measurement
    if not screen:
        raise ValueError("usage: watch [status|sky], or watch interval|period|frequency [GATE]")
    while not session.typed:
        started = box.port.ticks_ms()
        report, lines = yield from screen(box)
        if screen is not measurement or not session.typed:  # a key cuts the gate short
            yield report, _watched(lines)
        while not session.typed and ticks.diff(box.port.ticks_ms(), started) < _REFRESH_MS:
            yield None
    session.typed = session.typed[1:]


def _watched(lines: "Iterator[str]") -> "Iterator[str]":
    yield _CLEAR_SCREEN + next(lines)
    yield from lines
    yield "\nAny key ends this."


def _journal(box: "Box", args: "list[str]") -> "Steps[None]":
    line = None
    for line in box.journal.lines():
        yield line
    if line is None:
        yield "Nothing has gone wrong."


def _restart(box: "Box", args: "list[str]") -> "Steps[None]":
    if box.settings.unsaved and args != ["--discard"]:
        raise ValueError("%s is not saved: save, or restart --discard" % box.settings.unsaved[0])
    if args not in ([], ["--discard"]):
        raise ValueError("usage: restart [--discard]")
    yield "Restarting."
    yield None  # lets that line out
    box.restarting = True


def _exit(box: "Box", args: "list[str]") -> str:
    """On a board, only the program at the other end can end the visit."""
    assert box.shell
    box.shell.has_exited = True
    return (
        "Goodbye."
        if box.port.board == "desktop"
        else "The box runs on. To leave, close the terminal program."
    )


COMMANDS: "dict[str, Handler]" = {
    "status": _status,
    "watch": _watch,
    "journal": _journal,
    "restart": _restart,
    "exit": _exit,
    "quit": _exit,
}
