"""`rx`: each command is a job of the receiver's, which the shell waits for and shows."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.receivers import NO_RAM

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.receivers import Receiver
    from gpsbox.shell.dispatch import Command, Output

_DIALECTS = ("itrax", "mtk", "nemerix")
_REQUESTS = """\
info ~ what the receiver is
detect ~ search for the receiver again
rate [RATE] ~ fixes a second, or an interval such as 10s
baud [RATE] ~ the line's speed
sentences [NAME[:PERIOD]]... ~ what the receiver sends
sbas [on|off] ~ corrections from satellites
datum [NUMBER|NAME]... ~ the receiver's datum
datums [WORD]... ~ list or search its datums
pps [off|survey|static|roving] [OPTION=VALUE]... ~ the pulse: delay, length, polarity
aid [LAT LON [ALT]] ~ tell it where it is, and the time
restart hot|warm|cold|factory [--confirm] ~ restart the receiver
reset ~ pull its reset pin
sleep [SECONDS] [--confirm] ~ save power
wake ~ end its sleep
logs [NUMBER [FIRST [COUNT]]] ~ list an iTrax's logs, or download one
orbits save|load ~ a Nemerix's almanac and ephemeris
do NAME [ARG]... ~ a command from its manual
send SENTENCE... ~ a raw sentence"""


def _receiver(box: "Box") -> "Receiver":
    if not box.receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    return box.receiver


def _line(item: "dict[str, Any]") -> str:
    return ", ".join(["%s %s" % (name, item[name]) for name in item])


def _request(line: str) -> "Command":
    synopsis, text = line.split(" ~ ")
    word, _, usage = synopsis.partition(" ")

    def run(box: "Box", args: "list[str]") -> "Output":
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


def __getattr__(name: str) -> "list[Command]":
    """COMMANDS is made when it is asked for, so that a running command has its RAM."""
    if name != "COMMANDS":
        raise AttributeError(name)
    requests = [_request(line) for line in _REQUESTS.split("\n")]
    return requests + [("rx help", "[DIALECT] [NAME]", "the commands for rx do", _help)]
