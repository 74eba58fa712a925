"""Carries out a Nemerix command, and confirms it where the report or the output can."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.link import CUT_OFF, DONE, STOPPED, TRIES, UNCONFIRMED, call, result
from gpsbox.receivers.nemerix import code_of, queries, report, text_of
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.needs import Row

_RESET_MS = const(1000)
_LONGEST_NAP_S = const(11)  # with the second that the fix takes
_RELOAD_SETTINGS = const(1)


def run(link: "Link", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name = row[0][:3]
    if name[0] == "3" or name == "107":
        return call("/orbits.transfer", name, fields)
    return _COMMANDS[name](link, name, fields)


def unconfirmed(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    """All that can be known is that the receiver is listening."""
    yield from link.send(text_of(link, name, fields))
    yield from report(link)
    return result(UNCONFIRMED)


def reset(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    yield from link.send(text_of(link, name, fields))
    link.receiver.resting, link.undo = None, ""
    yield from link.pause(_RESET_MS)
    link.receiver.aided = True  # aiding would spoil a cold start
    if fields == ["FACTORY"] or (name == "111" and (whole("".join(fields)) or 0) & _RELOAD_SETTINGS):
        if fields == ["FACTORY"]:
            link.memory.pop("datum_set", None)
        link.reset = True
        yield from call("detect.locate")  # its settings have changed, and maybe its baud rate
    yield from call("detect.probe")
    return result(UNCONFIRMED)


def _reported(link: "Link", name: str, fields: "list[str]", shows: str) -> "Steps[Result]":
    for _ in range(TRIES):
        yield from link.send(text_of(link, name, fields))
        shown = yield from call(shows, (yield from report(link)), fields)
        if shown is not False:
            return result(DONE if shown else UNCONFIRMED)
    raise Refused("refused: the receiver's report still shows the old value")


def _datum(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    answer = yield from _reported(link, name, fields, "/reports.shows_datum")
    link.memory["datum_set"] = int(fields[1])
    return answer


def _masks(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    return _reported(link, name, fields, "/reports.shows_masks")


def _output(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    """Part 0 of the report changes with the output, unless that was right already."""
    wanted = yield from call("/reports.periods_of", name, fields)
    before = (yield from report(link)).get("0")
    for _ in range(TRIES - 1):
        yield from link.send(text_of(link, name, fields))
        changed = (yield from report(link)).get("0") != before
        if changed or (yield from call("/reports.sends", wanted)):
            return result()
    return result(UNCONFIRMED)


def _port(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    if int(fields[0]) or int(fields[2]):
        return (yield from _leave(link, name, fields))
    yield from call("speed.change", int(fields[1]))
    return result(DONE, ("baud", link.feed.baud))


def _leave(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    yield from call("detect.probe")
    yield from link.send(text_of(link, name, fields))
    link.receiver.resting = CUT_OFF
    return result(UNCONFIRMED)


def _stop(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    answer = yield from unconfirmed(link, name, fields)
    link.receiver.resting = STOPPED
    return answer


def _power_mode(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    """The naps start only once it has a whole almanac, so their pace cannot be learned now."""
    answer = yield from unconfirmed(link, name, fields)
    link.receiver.health.asked_s = _LONGEST_NAP_S if int(fields[0]) else 0
    return answer


def _version(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    """The manual does not give the reply's form, so it is whatever is not another message."""

    def match(answer: "list[str]") -> "str | None":
        code = code_of(answer)
        if code == "603" or "300" <= code <= "304":
            return None
        return ",".join(answer[1:] if code == "600" else answer) or None

    try:
        return result(DONE, ("version", (yield from link.ask(name, queries(link, name), match))))
    except NoAnswer:
        yield from report(link)
    return result(UNCONFIRMED, ("version", None))


def _report(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    answer = result()
    answer.update((yield from call("/reports.decode_report", (yield from report(link)))))
    return answer


_COMMANDS = {
    "100": _port,
    "101": reset,
    "103": _output,
    "104": reset,
    "106": _datum,
    "108": _output,
    "110": _masks,
    "111": reset,
    "112": _power_mode,
    "113": _stop,
    "600": _version,
    "601": _leave,
    "603": _report,
}
