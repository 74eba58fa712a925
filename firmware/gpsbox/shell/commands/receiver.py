"""`rx`: each command is a job of the receiver's, which the shell waits for and shows."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.shell.interface import Handler


def _line(item: "Result") -> str:
    return ", ".join(["%s %s" % (name, item[name]) for name in item])


def _request(box: "Box", args: "list[str]") -> "Steps[None]":
    if not box.receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    words = [arg for arg in args[1:] if arg != "--confirm"]
    job = box.receiver.request(args[0], *words, confirm="--confirm" in args)
    while job.items or not job.done:
        item = job.items.pop(0) if job.items else None
        yield (item, _line(item)) if item else None
    yield job.result()


COMMANDS: "dict[str, Handler]" = {"rx": _request}
