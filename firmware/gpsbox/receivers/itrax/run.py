"""Carries out an iTrax command, with navigation stopped where it must be."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused, replies
from gpsbox.receivers.itrax import ask, text_of
from gpsbox.receivers.link import (
    ASLEEP,
    CUT_OFF,
    DEBUGGING,
    DONE,
    STOPPED,
    TRIES,
    UNCONFIRMED,
    always,
    call,
    result,
)
from gpsbox.receivers.numbers import scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps, Value
    from gpsbox.receivers.needs import Row

_WAKING_S = const(3)  # from the end of a sleep to the first sentence
_FLASH_MS = const(3000)


def run(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name, traits = row[0].split()[0], row[2].split()
    work = _SPECIAL.get(name, _plain)(link, row, fields)
    if "stop" in traits or (fields and "stop_to_set" in traits):
        work = stopped(link, work)
    return work


def stopped(link: "Link", work: "Steps[Value]", mode: str = "") -> "Steps[Value]":
    """Do the work with navigation stopped. If it was running, start it again, whatever happens."""
    if link.receiver.resting == STOPPED:
        return work
    return always(_stop_and(link, work), _start(link, mode))


def _stop_and(link: "Link", work: "Steps[Value]") -> "Steps[Value]":
    link.undo = text_of("START", [])
    yield from ask(link, "STOP", ["0"])  # 0 spares the flash
    link.receiver.resting = STOPPED
    if "ALTAID" in link.receiver.kept:  # STOP ends it
        yield from ask(link, "ALTAID", link.receiver.kept["ALTAID"])
    return (yield from work)


def _start(link: "Link", mode: str) -> "Steps[None]":
    if link.receiver.resting != CUT_OFF:
        link.receiver.resting = None  # so that the supervisor goes on trying, if this fails
        yield from ask(link, "START", [mode] if mode else [])
    link.undo = ""


def _plain(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name, traits = row[0].split()[0], row[2].split()
    try:
        echo = yield from ask(
            link, name, fields, 1 if "once" in traits else TRIES, _FLASH_MS * ("slow" in traits)
        )
    except NoAnswer as error:
        if "once" in traits or not (yield from call("detect.answers")):
            raise error
        raise NoAnswer("no answer to %s, though the receiver is listening: it may have refused" % name)
    if "echoed" in traits:
        for sent, kept in list(zip(fields, echo))[: 2 if name == "CONF" else 1]:
            if sent and not _same(sent, kept):
                raise Refused("refused: the receiver answered " + ",".join([name] + echo))
    answer = result()
    answer.update(replies.decode(row[3], echo))
    return answer


def _same(sent: str, echoed: str) -> bool:
    """The echo of a fraction may be rounded."""
    one, other = scaled(sent) or 0, scaled(echoed)
    return other is not None and abs(one - other) <= (max(abs(one) // 20, 50000) if "." in sent else 0)


def _probe(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    yield from call("detect.probe")
    return result()


def _navigation(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    answer = yield from _plain(link, row, fields)
    receiver, name = link.receiver, row[0].split()[0]
    if name == "STOP":
        receiver.resting = STOPPED
        receiver.kept.pop("ALTAID", None)
    elif name == "DEBUG" and int(fields[0]):
        receiver.resting = receiver.resting or DEBUGGING
    elif receiver.resting == (STOPPED if name == "START" else DEBUGGING):
        receiver.resting = None
    return answer


def _sleep(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    answer = yield from _last_word(link, row, fields, ASLEEP)
    seconds = sum([int(field or "0") * unit for field, unit in zip(fields, (3600, 60, 1))])
    link.receiver.rest_s = seconds + _WAKING_S if seconds else 0
    return answer


def _fix_rate(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    answer = yield from _plain(link, row, fields)
    if fields:
        link.receiver.health.asked_s = int(float(fields[0]))
    return answer


def _italk(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    return _last_word(link, row, fields, CUT_OFF)


def _last_word(link: "Link", row: "Row", fields: "list[str]", state: str) -> "Steps[Result]":
    """The receiver may be gone before its echo is out."""
    heard = not link.receiver.health.silent()
    try:
        answer = yield from _plain(link, row, fields)
    except NoAnswer as error:
        if (yield from call("detect.answers")) or not heard:
            raise error
        answer = result(UNCONFIRMED)
    link.receiver.resting = state
    return answer


def _restore(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """The factory's parameters include its baud rate."""
    for name in ("ALTAID", "PPSPOS", "edge"):
        link.receiver.kept.pop(name, None)
    before, link.reset = link.feed.baud, True
    try:
        yield from _plain(link, row, fields)
    except NoAnswer as error:
        if not (yield from call("detect.locate")) or link.feed.baud == before:
            raise error
    else:
        yield from call("detect.locate")
    return result()


def _nmea(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    if not fields[1:] or int(fields[1]) == link.feed.baud:
        return (yield from _plain(link, row, fields))
    yield from call("speed.change", int(fields[1]), text_of("NMEA", fields))
    return result(DONE, ("speed", link.feed.baud))


def _kept(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    answer = yield from _plain(link, row, fields)
    if fields:
        link.receiver.kept[row[0].split()[0]] = fields
    return answer


def _polarity(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """`status` warns if the clock takes the other edge."""
    answer = yield from _plain(link, row, fields)
    if fields:
        link.receiver.kept["edge"] = "rising" if fields[0] == "1" else "falling"
    return answer


def _download(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    return call("/logs.download", fields)


_SPECIAL = {
    "PROBE": _probe,
    "START": _navigation,
    "STOP": _navigation,
    "DEBUG": _navigation,
    "PWRDOWN": _sleep,
    "FIXRATE": _fix_rate,
    "ITALK": _italk,
    "RESTORE": _restore,
    "NMEA": _nmea,
    "ALTAID": _kept,
    "PPSPOS": _kept,
    "PULSEPOL": _polarity,
    "LOGGET": _download,
}
