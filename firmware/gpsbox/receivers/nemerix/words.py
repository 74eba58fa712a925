"""The common settings in a Nemerix's terms. It keeps its settings in flash, so only differences are sent."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import DONE, UNCONFIRMED, call, command, result
from gpsbox.receivers.needs import sendable
from gpsbox.receivers.nemerix import SENTENCES, report

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.speed import Periods

_FACTORY_SENTENCES = {"GGA": 1, "GSA": 3, "GSV": 3, "RMC": 1, "VTG": 1}
_USUAL_PERIOD_S = const(3)


def read_output(link: "Link") -> "Steps[tuple[int, Periods]]":
    """Its report gives the output in a coding that the manual leaves out, so the output itself is watched."""
    seen = yield from call("/reports.observe", _USUAL_PERIOD_S)
    periods = {name: seen[name] for name in seen if name in SENTENCES}
    seconds = min(list(periods.values()) or [1])
    return 1000 * seconds, {name: max(1, periods[name] // seconds) for name in periods}


def set_output(link: "Link", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    """It fixes once a second, so a lower rate is made of longer periods."""
    sendable(link, periods or ())
    interval_ms = interval_ms or 1000
    if interval_ms % 1000 or interval_ms > 9000:
        raise ValueError("this receiver cannot do that rate, only a fix every 1 to 9 whole seconds")
    periods = periods or _FACTORY_SENTENCES
    wanted = {name: min(9, periods.get(name, 0) * interval_ms // 1000) for name in SENTENCES}
    names = [name for name in SENTENCES if wanted[name]]
    note = yield from call("speed.make_room", 1000, {name: wanted[name] for name in names})
    answer = result(DONE, ("note", note)) if note else result()
    if link.memory.get("output") == (yield from _fingerprint(link, wanted)):
        return answer
    if not (yield from call("/reports.sends", wanted)):
        yield from command("108", *names)
        slower = [word for name in names if wanted[name] > 1 for word in (name, wanted[name])]
        if slower:
            yield from command("103", *slower)
        if not (yield from call("/reports.sends", wanted)):
            answer["result"] = UNCONFIRMED
    link.memory["output"] = yield from _fingerprint(link, wanted)
    return answer


def _fingerprint(link: "Link", wanted: "Periods") -> "Steps[str]":
    """While the wish and the receiver's own account of its output are the same, nothing need be written."""
    lists = "".join((yield from report(link)).get("0", [])[:-2])
    return "".join([str(wanted[name]) for name in SENTENCES]) + lists[:40]
