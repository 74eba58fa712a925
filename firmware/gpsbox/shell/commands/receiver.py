"""`rx`: each command is a job of the receiver's, which the shell waits for and shows."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers import NO_RAM

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver
    from gpsbox.shell.interface import Handler

_DIALECTS = ("itrax", "mtk", "nemerix")


def _receiver(box: "Box") -> "Receiver":
    if not box.receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    return box.receiver


def _line(item: "dict[str, Any]") -> str:
    return ", ".join(["%s %s" % (name, item[name]) for name in item])


def _request(word: str) -> "Handler":
    def run(box: "Box", args: "list[str]") -> "Steps[None]":
        words = [arg for arg in args if arg != "--confirm"]
        yield None  # this module's load and the queue's get a turn each
        try:
            job = _receiver(box).request(word, *words, confirm=len(words) < len(args))
        except MemoryError:
            raise ValueError(NO_RAM)
        while job.items or not job.done:
            item = job.items.pop(0) if job.items else None
            yield (item, _line(item)) if item else None
        yield job.result()

    return run


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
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


COMMANDS: "dict[str, Handler]" = {
    "rx info": _request("info"),
    "rx detect": _request("detect"),
    "rx rate": _request("rate"),
    "rx baud": _request("baud"),
    "rx sentences": _request("sentences"),
    "rx sbas": _request("sbas"),
    "rx datum": _request("datum"),
    "rx datums": _request("datums"),
    "rx pps": _request("pps"),
    "rx aid": _request("aid"),
    "rx restart": _request("restart"),
    "rx reset": _request("reset"),
    "rx sleep": _request("sleep"),
    "rx wake": _request("wake"),
    "rx logs": _request("logs"),
    "rx orbits": _request("orbits"),
    "rx do": _request("do"),
    "rx send": _request("send"),
    "rx help": _help,
}
