"""`rx`: each command is a job of the receiver's, which the shell waits for and shows."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver
    from gpsbox.receivers.link import Result
    from gpsbox.shell.interface import Handler


def _receiver(box: "Box") -> "Receiver":
    if not box.receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    return box.receiver


def _line(item: "Result") -> str:
    return ", ".join(["%s %s" % (name, item[name]) for name in item])


def _request(box: "Box", args: "list[str]") -> "Steps[None]":
    words = [arg for arg in args[1:] if arg != "--confirm"]
    job = _receiver(box).request(args[0], *words, confirm="--confirm" in args)
    while job.items or not job.done:
        item = job.items.pop(0) if job.items else None
        yield (item, _line(item)) if item else None
    yield job.result()


def _help(box: "Box", args: "list[str]") -> "Steps[None]":
    receiver = _receiver(box)
    dialects = [row["name"] for row in tables.rows("dialects") if row["probes"]]
    named = args[0].lower() if args and args[0].lower() in dialects else None
    while not named and not receiver.ready:
        yield None
    dialect = named or receiver.dialect
    if not dialect or dialect not in dialects:
        raise ValueError("no receiver that takes commands is attached; try rx help " + "|".join(dialects))
    from gpsbox.receivers.arguments import help_lines

    yield None
    names = args[1:] if named else args
    yield from help_lines(dialect, names[0] if names else None)


COMMANDS: "dict[str, Handler]" = {"rx": _request, "rx help": _help}
