"""Carries out a MediaTek command, and tells the box what follows from it."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused, replies
from gpsbox.receivers.link import DONE, TRIES, UNCONFIRMED, call, result
from gpsbox.receivers.mtk import ask, is_acknowledged, read_number, text_of

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.needs import Row

_RESTART_MS = const(2000)


def run(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    return _SPECIAL.get(row[0][:3], _plain)(link, row, fields)


def _plain(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    data = yield from ask(link, row[0][:3], fields, 1 if row[2] == "once" else TRIES)
    answer = result()
    if row[3]:
        answer.update(replies.decode(row[3], data))
    return answer


def _restart(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """The manual promises no acknowledgement, but a receiver that starts says so."""
    name = row[0][:3]
    yield from link.send(text_of(name, fields))
    started = yield from link.wait(
        lambda answer: is_acknowledged(name, answer) or answer[0] == "PMTK010" or None, _RESTART_MS
    )
    link.reset = link.receiver.aided = True  # aiding would spoil a cold start
    return result(DONE if started else UNCONFIRMED)


def _interval(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """220 alone can repeat each fix."""
    try:
        yield from ask(link, "300", fields + ["0"] * 4)
    except Refused:
        pass  # newer chips have only 220
    return (yield from _fix_interval(link, row, fields))


def _fix_interval(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    answer = yield from _plain(link, row, fields)
    link.receiver.health.asked_s = int(fields[0]) // 1000
    return answer


def _baud(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    if int(fields[0]):
        yield from call("speed.change", int(fields[0]))
    else:
        yield from link.send(text_of("251", fields))
        yield from link.pause(link.timeout_ms())
        yield from call("detect.locate")
        link.reset = True
    return result(DONE, ("baud", link.feed.baud))


def _user_datum(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    link.receiver.stale = True  # the manual does not say whether 331 also selects it
    return _plain(link, row, fields)


def _static_speed(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """A chip has either 397 or 386."""
    try:
        yield from _plain(link, row, fields)
    except Refused:
        yield from ask(link, "386" if row[0].startswith("397") else "397", fields)
    return result()


def _user_option(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """If the acknowledgement is lost, the count of writes still tells."""
    before = yield from read_number(link, "490")
    try:
        yield from _plain(link, row, fields)
    except NoAnswer as error:
        if (yield from read_number(link, "490")) == before:
            raise error
    return result(DONE, ("writes_left", None if before is None else before - 1))


_SPECIAL = {
    "101": _restart,
    "102": _restart,
    "103": _restart,
    "104": _restart,
    "220": _interval,
    "251": _baud,
    "300": _fix_interval,
    "331": _user_datum,
    "386": _static_speed,
    "390": _user_option,
    "397": _static_speed,
}
