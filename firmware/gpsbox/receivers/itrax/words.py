"""The common words in an iTrax's terms. All but a factory reset stay in the receiver's RAM."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import date_of, time_text
from gpsbox.receivers import Refused, detect, speed
from gpsbox.receivers.itrax import BITS, SENTENCES, ask
from gpsbox.receivers.itrax.reading import read_field, read_mask
from gpsbox.receivers.itrax.run import stopped
from gpsbox.receivers.link import ASLEEP, DONE, STOPPED, Ordered, command, result
from gpsbox.receivers.needs import cannot, confirmation
from gpsbox.receivers.numbers import decimal_text, scaled, whole

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.aiding import Place
    from gpsbox.receivers.link import Link, Result, Steps

_PPS_MODES = ("off", "survey", "static", "roving")
_START_MODES = {"hot": "3", "warm": "2", "cold": "1", "factory": "1"}


def info(link: "Link") -> "Steps[Result]":
    version = ".".join((yield from ask(link, "SW", []))[1:])
    try:
        hardware = " ".join((yield from ask(link, "HW", [])))
    except ValueError:
        hardware = ""  # a PCM-3292's manual has no HW
    return Ordered((("firmware", version), ("hardware", hardware or None)))


def periods_of(mask: int) -> "speed.Periods":
    return {name: 1 for name, bit in zip(SENTENCES, BITS) if mask & bit}


def _read_interval(link: "Link") -> "Steps[int]":
    return (scaled((yield from read_field(link, "FIXRATE"))) or 0) // 1000000 or 1000


def read_output(link: "Link") -> "Steps[tuple[int, speed.Periods]]":
    return (yield from _read_interval(link)), periods_of((yield from read_mask(link)))


def need_one_hertz(link: "Link") -> "Steps[None]":
    if (yield from _read_interval(link)) != 1000:
        raise ValueError("the pulse needs one fix a second: rx rate 1")


def set_output(link: "Link", interval_ms: "int | None", periods: "speed.Periods | None") -> "Steps[Result]":
    if periods and max(periods.values()) > 1:
        raise cannot("send a sentence less often than its fixes")
    if interval_ms not in (None, 1000) and link.settings["rx_pps"] not in (None, "off"):
        raise ValueError("the pulse needs one fix a second; first give rx pps off")
    old_interval, old_periods = yield from read_output(link)
    interval_ms, periods = interval_ms or old_interval, periods or old_periods
    note = yield from speed.make_room(link, interval_ms, periods)
    if periods != old_periods:
        yield from command(link, "NMEA", "%04X" % sum([BITS[SENTENCES.index(name)] for name in periods]))
    if interval_ms != old_interval:
        yield from command(link, "FIXRATE", decimal_text(interval_ms))
    return result(DONE, ("note", note)) if note else result()


def set_datum(link: "Link", number: int) -> "Steps[Result]":
    return command(link, "DATUM", number)


def read_pps(link: "Link") -> "Steps[str | None]":
    mode = whole((yield from read_field(link, "PPSMODE")))
    return _PPS_MODES[mode] if mode is not None and 0 <= mode < len(_PPS_MODES) else None


def set_pps(link: "Link", wishes: "dict[str, Any]", afresh: bool) -> "Steps[None]":
    from gpsbox.receivers.aiding import position_fields

    mode = wishes.get("rx_pps")
    if mode not in (None, "off"):
        yield from need_one_hertz(link)
    place = wishes.get("rx_position")
    if mode == "static" and not place and "PPSPOS" not in link.receiver.kept:
        raise ValueError("static mode needs the antenna's place: position=LAT,LON,ALT, or rx_position")
    if place:
        yield from command(link, "PPSPOS", *position_fields(place))
    if "rx_cable_delay" in wishes:
        yield from command(link, "CABLEDEL", (wishes["rx_cable_delay"] + 5) // 10)
    if "rx_polarity" in wishes:
        yield from command(link, "PULSEPOL", int(wishes["rx_polarity"] == "rising"))
    for key, name in (("rx_pulse_length", "PULSELEN"), ("rx_survey", "SURVEYLEN")):
        if key in wishes:
            yield from command(link, name, wishes[key])
    if mode:
        present = yield from read_pps(link)
        if present != mode and (present or afresh):
            yield from command(link, "PPSMODE", _PPS_MODES.index(mode))


def restart(link: "Link", kind: str) -> "Steps[Result]":
    if kind == "factory":
        yield from command(link, "RESETDATA")
        yield from command(link, "RESTORE")
    if link.receiver.resting == STOPPED:
        yield from command(link, "START", _START_MODES[kind])
    else:
        yield from stopped(link, link.pause(0), _START_MODES[kind])
    return result()


def sleep(link: "Link", seconds: int) -> "Steps[Result]":
    fields = [str(seconds // 3600), str(seconds // 60 % 60), str(seconds % 60)] if seconds else []
    confirmation(link, (yield from link.part("rules").danger(link, "PWRDOWN", fields)))
    return (yield from command(link, "PWRDOWN", *fields))


def wake(link: "Link") -> "Steps[Result]":
    if link.receiver.resting == ASLEEP and not (yield from detect.wake(link)):
        raise ValueError("no wake pin is wired; see the setting pin_wake")
    yield from detect.probe(link)
    if link.receiver.resting == ASLEEP:
        link.receiver.resting, link.receiver.rest_s = None, 0
    return result()


def aid(link: "Link", place: "Place | None") -> "Steps[Result]":
    """INITAID wants a time. If the box has none, the receiver is handed its own."""
    from gpsbox.receivers.aiding import now, own_time

    utc = now(link) or (yield from own_time(link))
    return (yield from stopped(link, _aid(link, place, utc, link.port.ticks_ms())))


def _aid(link: "Link", place: "Place | None", utc: "tuple[int, int] | None", read: int) -> "Steps[Result]":
    from gpsbox.receivers.aiding import position_fields

    fields = ["", ""]
    if utc:
        ms = utc[1] + link.since(read)  # stopping took a while
        date = "%08d" % date_of(utc[0] + ms // 86400000)
        fields = [time_text(ms % 86400000).replace(":", "")[:9], date[6:] + date[4:6] + date[2:4]]
    if place:
        fields += position_fields((place[0], place[1], max(0, place[2])))
    try:
        return (yield from command(link, "INITAID", *fields))
    except Refused as error:
        raise error if utc else Refused("%s; it may need the time too, which the box does not know" % error)
