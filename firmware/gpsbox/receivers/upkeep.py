"""The smaller jobs of looking after the receiver. Each returns the job of setup.py that follows, if any."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.loader import Scope
from gpsbox.receivers import NoAnswer

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Handler, Link, Result

_NEAR_E7 = const(2500000)  # a quarter of a degree


def _start(link: "Link") -> "Steps[str]":
    receiver = link.receiver
    receiver.banners = [start for row in tables.rows("dialects") for start in row["banners"].encode().split()]
    with Scope():
        from gpsbox.receivers.stored import recall

        receiver.own_datum = receiver.own_datum or recall(receiver).get("datum")  # until the receiver says
    # The reset pin is only ever pulled low: a GPS-24's takes 2.0 V at most.
    for key, level in (("pin_reset", 1), ("pin_wake", 0)):
        try:
            if key not in receiver.pins:
                receiver.pins[key] = None
                receiver.pins[key] = link.port.output(link.settings, key, level, key == "pin_reset")
        except ValueError as error:
            link.settings.problems.append("%s: %s" % (key, error))
    if receiver.memory.get("replaying"):
        yield from subjob(_outwait_replay(link))
    return "find"


def _outwait_replay(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.itrax_logs import outwait

    yield from outwait(link)


def _retune(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.detection import try_next_rate

    try_next_rate(link)
    yield None


def _recheck(link: "Link") -> "Steps[str | None]":
    """There is still no fix. A model of motion that has stayed shows that there was no reset."""
    from gpsbox.receivers.setup import may_be_mistaken, refusals

    model, receiver = link.settings.rx_motion, link.receiver
    if may_be_mistaken(link):
        return "find"
    if model not in (None, "portable") and receiver.problems == refusals(receiver):
        try:
            if (yield from subjob(_read_motion(link))) == model:
                return None
        except ValueError:
            pass  # the check says what is wrong
    return "check"


def _read_motion(link: "Link") -> "Steps[str | None]":
    from gpsbox.receivers.motion import read_motion

    return (yield from read_motion(link))


def _widen(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.setup import attempt

    link.receiver.widen_at = 0
    yield from attempt(link, "baud", _raise_baud(link))


def _raise_baud(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.budget import widen

    yield from widen(link)


def _remember(link: "Link") -> "Steps[None]":
    yield None
    from gpsbox.receivers.stored import save_place

    save_place(link.receiver, _NEAR_E7)


def _report(link: "Link", args: "list[str]") -> "Steps[Result]":
    """What the search for `rx detect` or `rx reset` has found."""
    if not link.receiver.found:
        raise NoAnswer("no answer and no sentence at any baud rate tried; see status")
    from gpsbox.receivers.fields import DONE, result

    yield None
    return result(DONE, ("dialect", link.receiver.dialect), ("baud", link.feed.baud))


def _reset(link: "Link") -> "Steps[str]":
    from gpsbox.receivers.contact import reset

    if not (yield from reset(link)):
        raise ValueError("no reset pin is wired; see the setting pin_reset")
    return "find"


JOBS: "dict[str, Callable[[Link], Steps[str | None]]]" = {
    "start": _start,
    "reset": _reset,
    "retune": _retune,
    "recheck": _recheck,
    "widen": _widen,
    "remember": _remember,
}
REQUESTS: "dict[str, Handler]" = {"detect": _report, "reset": _report}
