"""What the common words have an iTrax do once."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of, time_text
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.itrax import ask
from gpsbox.receivers.link import ASLEEP, DONE, STOPPED, Ordered, call, command, result
from gpsbox.receivers.needs import confirmation
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.aiding import Place
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.needs import Row

_START_MODES = {"hot": "3", "warm": "2", "cold": "1", "factory": "1"}
_MOST_LOGS = const(1000)


def info(link: "Link") -> "Steps[Result]":
    version = ".".join((yield from ask(link, "SW", []))[1:])
    try:
        hardware = " ".join((yield from ask(link, "HW", [])))
    except ValueError:
        hardware = ""  # a PCM-3292's manual has no HW
    return Ordered((("firmware", version), ("hardware", hardware or None)))


def listing(link: "Link") -> "Steps[Result]":
    count = whole("".join((yield from ask(link, "LOGNUM", []))[:1])) or 0
    for number in range(1, min(count, _MOST_LOGS) + 1):
        entry = yield from command("LOGINFO", number)
        del entry["result"]
        link.items.append(entry)
    return result(DONE, ("logs", count), ("free_items", (yield from command("LOGFREE")).get("items")))


def restart(link: "Link", kind: str) -> "Steps[Result]":
    if kind == "factory":
        yield from command("RESETDATA")
        yield from command("RESTORE")
    if link.receiver.resting == STOPPED:
        yield from command("START", _START_MODES[kind])
    else:
        yield from call("/run.stopped", link.pause(0), _START_MODES[kind])
    return result()


def sleep(link: "Link", seconds: int) -> "Steps[Result]":
    fields = [str(seconds // 3600), str(seconds // 60 % 60), str(seconds % 60)] if seconds else []
    confirmation(link, (yield from call("/rules.danger", "PWRDOWN", fields)))
    return (yield from command("PWRDOWN", *fields))


def wake(link: "Link") -> "Steps[Result]":
    if link.receiver.resting == ASLEEP and not (yield from call("detect.wake")):
        raise ValueError("no wake pin is wired; see the setting pin_wake")
    yield from call("detect.probe")
    if link.receiver.resting == ASLEEP:
        link.receiver.resting, link.receiver.rest_s = None, 0
    return result()


def aid(link: "Link", place: "Place | None") -> "Steps[Result]":
    """INITAID wants a time. If the box has none, the receiver is handed its own."""
    utc = (yield from call("aiding.now")) or (yield from call("aiding.own_time"))
    read = link.port.ticks_ms()
    fields = ["", ""]
    if place:
        fields += yield from call(
            "aiding.position_fields", (place[0], place[1], min(max(0, place[2]), 99999))
        )
    row = yield from call("needs.row_of", "INITAID")
    answer: Result = yield from call("/run.stopped", _aid(link, row, fields, utc, read))
    return answer


def _aid(
    link: "Link", row: "Row", fields: "list[str]", utc: "tuple[int, int] | None", read: int
) -> "Steps[Result]":
    if utc:
        ms = utc[1] + link.since(read)  # stopping took a while
        date = "%08d" % date_of(utc[0] + ms // 86400000)
        fields[:2] = [time_text(ms % 86400000).replace(":", "")[:9], date[6:] + date[4:6] + date[2:4]]
    try:
        answer: Result = yield from call("/run.run", row, fields)
    except (Refused, NoAnswer) as error:
        raise error if utc else Refused("%s; it may need the time too, which the box does not know" % error)
    return answer
