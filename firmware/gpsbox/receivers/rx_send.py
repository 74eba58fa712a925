"""The setting rx_send: raw commands that go out at every start and after every reset."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Result

_MOST_RESTARTS = const(3)  # one may be a brown-out, and no doing of the command's
_HOW_TO_CONFIRM = ". To go ahead, add --confirm"


def send(link: "Link", command: str) -> "Steps[None]":
    """As `rx send` does, but never confirmed, and never so that it sets off the next set-up for ever."""
    receiver, job = link.receiver, link.job
    if receiver.restarts_by.get(command, 0) >= _MOST_RESTARTS:
        raise ValueError("it restarts the receiver, so it cannot follow every restart")
    if receiver.is_stale():
        return  # another set-up follows at once
    texts = link.settings.texts.copy()
    confirm, job.confirm = job.confirm, False  # the set-up may be part of a command that had --confirm
    reset, link.reset = link.reset, False
    try:
        yield from subjob(_send(link, command))
    except ValueError as error:
        raise ValueError(str(error).replace(_HOW_TO_CONFIRM, ". What needs --confirm is never sent unasked"))
    finally:
        restarts = receiver.restarts_by.pop(command, 0)
        if receiver.mark_current() or link.reset:
            receiver.restarts_by[command] = _MOST_RESTARTS if link.reset else restarts + 1
            receiver.mark_stale()
        elif texts != link.settings.texts:
            receiver.mark_stale()
        job.confirm, link.reset = confirm, reset
        link.expected = None


def _send(link: "Link", command: str) -> "Steps[Result]":
    yield None
    from gpsbox.receivers.commands import REQUESTS

    return (yield from REQUESTS["send"](link, command.split()))
