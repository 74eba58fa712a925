"""The jobs that the supervisor starts by itself: to find the receiver, and to bring it to the settings."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.link import DONE, attempt, call, result
from gpsbox.receivers.zone import ZoneGuard

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps

_WISHES = "rx_rate rx_sentences rx_sbas rx_datum rx_pps rx_cable_delay rx_pulse_length rx_polarity"
_NEAR_E7 = const(2500000)  # a quarter of a degree


def start(link: "Link") -> "Steps[None]":
    receiver = link.receiver
    receiver.own_datum = receiver.own_datum or link.memory.get("datum")  # until the receiver says
    # The reset pin is only ever pulled low: a GPS-24's takes 2.0 V at most.
    for key, level in (("pin_reset", 1), ("pin_wake", 0)):
        try:
            if key not in receiver.kept:
                receiver.kept[key] = None
                receiver.kept[key] = link.port.output(link.settings, key, level, key == "pin_reset")
        except ValueError as error:
            link.settings.problems.append("%s: %s" % (key, error))
    if link.memory.get("replaying"):
        yield from call("itrax.logs.outwait")
    yield from find(link)


def find(link: "Link", silent: bool = False) -> "Steps[None]":
    receiver = link.receiver
    before = receiver.dialect or link.memory.get("dialect")
    guard = receiver.guard or ZoneGuard(receiver)
    guard.probed = False
    if link.settings.receiver == "cirocomm":
        receiver.decoder.rmc_ahead = True
    receiver.resting, receiver.rest_s = None, 0
    found = yield from call("detect.locate")
    guard.probed, receiver.stale, receiver.starved = found, False, False
    receiver.problems = _lasting(link) if silent and before == receiver.dialect else []
    if found:
        if before not in (None, receiver.dialect):
            receiver.own_datum, receiver.decoder.rmc_ahead = None, link.settings.receiver == "cirocomm"
        if receiver.dialect != "nmea":
            yield from attempt(link, "start", link.part().resume(link, silent))
        yield from _configure(link, True)
    receiver.ready = True
    yield from _aid(link)


def revive(link: "Link") -> "Steps[None]":
    return find(link, True)


def retune(link: "Link") -> "Steps[None]":
    return call("detect.try_next_rate")


def check(link: "Link") -> "Steps[None]":
    """The receiver may have been reset."""
    link.receiver.problems = _lasting(link)
    yield from _configure(link, False)
    yield from _aid(link)


def detect(link: "Link", args: "list[str]") -> "Steps[Result]":
    yield from find(link)
    if not link.receiver.found:
        raise NoAnswer("no answer and no sentence at any baud rate tried; see status")
    return result(DONE, ("dialect", link.receiver.dialect), ("baud", link.feed.baud))


def reset(link: "Link", args: "list[str]") -> "Steps[Result]":
    if not (yield from call("detect.reset")):
        raise ValueError("no reset pin is wired; see the setting pin_reset")
    return (yield from detect(link, args))


def remember(link: "Link") -> "Steps[None]":
    return call("memory.note_place", _NEAR_E7)


def _lasting(link: "Link") -> "list[str]":
    """Settings that the receiver will not take. Trying them over and over could wear a Nemerix's flash."""
    refused = [
        problem for problem in link.receiver.problems if not (": no answer" in problem or "RAM" in problem)
    ]
    return [problem for problem in refused if problem.split(":")[0] not in ("start", "datum", "aiding")]


def _configure(link: "Link", afresh: bool) -> "Steps[None]":
    receiver, settings = link.receiver, link.settings
    wished = any(settings[key] is not None for key in _WISHES.split())
    if receiver.dialect != "nmea":
        yield from attempt(link, "datum", _read_datum(link))
    if wished or settings.baud not in (None, link.feed.baud):
        yield from call("wishes.apply_all", afresh)
    receiver.configured = receiver.dialect != "nmea" and (wished or receiver.own_datum is not None)


def _read_datum(link: "Link") -> "Steps[None]":
    number = yield from link.part().read_datum(link)
    link.receiver.own_datum = None if number in link.part().WGS84 else "unknown"
    if link.receiver.own_datum:
        link.receiver.own_datum = yield from call("datums.name_of", number)


def _aid(link: "Link") -> "Steps[None]":
    receiver = link.receiver
    has_fix, receiver.restarted = receiver.decoder.fix.valid and not receiver.restarted, False
    needless = receiver.aided or has_fix or receiver.dialect == "nmea"
    if link.settings.rx_aid and receiver.found and not needless and (receiver.utc() or "day" in link.memory):
        yield from attempt(link, "aiding", call("aiding.if_needed"))
