"""`rx`: each command is a job of the receiver's, which the shell waits for and shows."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.receivers import Receiver
    from gpsbox.shell.dispatch import Command, Output

_DIALECTS = ("itrax", "mtk", "nemerix")


def _receiver(box: "Box") -> "Receiver":
    if not box.receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    return box.receiver


def _line(item: "dict[str, Any]") -> str:
    return ", ".join(["%s %s" % (name, item[name]) for name in item])


def _request(word: str, usage: str, text: str) -> "Command":
    def run(box: "Box", args: "list[str]") -> "Output":
        words = [arg for arg in args if arg != "--confirm"]
        job = _receiver(box).request(word, *words, confirm=len(words) < len(args))
        while job.items or not job.done:
            item = job.items.pop(0) if job.items else None
            yield (item, _line(item)) if item else None
        yield job.result()

    return "rx " + word, usage, text, run


def _help(box: "Box", args: "list[str]") -> "Output":
    receiver = _receiver(box)
    named = args[0].lower() if args and args[0].lower() in _DIALECTS else None
    while not named and not receiver.ready:
        yield None
    dialect = named or receiver.dialect
    if dialect not in _DIALECTS:
        raise ValueError("no receiver that takes commands is attached; try rx help " + "|".join(_DIALECTS))
    names = args[1:] if named else args
    try:
        yield from load("gpsbox.receivers.manual").lines(dialect, names[0] if names else None)
    finally:
        receiver.release()


COMMANDS: "tuple[Command, ...]" = (
    _request("info", "", "what the receiver is"),
    _request("detect", "", "search for the receiver again"),
    _request("rate", "[RATE]", "fixes a second, or an interval such as 10s"),
    _request("baud", "[RATE]", "the line's speed"),
    _request("sentences", "[NAME[:PERIOD]]...", "what the receiver sends"),
    _request("sbas", "[on|off]", "corrections from satellites"),
    _request("datum", "[NUMBER|NAME]...", "the receiver's datum"),
    _request("datums", "[WORD]...", "list or search its datums"),
    _request("pps", "[off|survey|static|roving] [OPTION=VALUE]...", "the pulse: delay, length, polarity"),
    _request("aid", "[LAT LON [ALT]]", "tell it where it is, and the time"),
    _request("restart", "hot|warm|cold|factory [--confirm]", "restart the receiver"),
    _request("reset", "", "pull its reset pin"),
    _request("sleep", "[SECONDS] [--confirm]", "save power"),
    _request("wake", "", "end its sleep"),
    _request("logs", "[NUMBER [FIRST [COUNT]]]", "list an iTrax's logs, or download one"),
    _request("orbits", "save|load", "a Nemerix's almanac and ephemeris"),
    _request("do", "NAME [ARG]...", "a command from its manual"),
    _request("send", "SENTENCE...", "a raw sentence"),
    ("rx help", "[DIALECT] [NAME]", "the commands for rx do", _help),
)
