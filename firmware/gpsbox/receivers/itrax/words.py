"""The common settings in an iTrax's terms. They stay in the receiver's RAM."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.itrax import BITS, SENTENCES, ask
from gpsbox.receivers.link import DONE, call, command, result
from gpsbox.receivers.needs import cannot, sendable
from gpsbox.receivers.numbers import decimal_text, is_hex, scaled, whole

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.speed import Periods

_FACTORY_MASK = const(0xA003)
_PPS_MODES = ("off", "survey", "static", "roving")


def _read_field(link: "Link", name: str) -> "Steps[str]":
    """A setting's first field, if it is told: no manual promises that for all."""
    try:
        return "".join((yield from ask(link, name, []))[:1])
    except NoAnswer:
        yield from call("detect.probe")  # it may be one that refuses in silence
    except Refused:
        pass
    return ""


def read_mask(link: "Link") -> "Steps[int]":
    text = yield from _read_field(link, "NMEA")
    if is_hex(text):
        return int(text, 16)
    names: set[str] = set()
    link.on_standard = lambda line: names.add(line[3:6])
    yield from link.pause(2 * link.timeout_ms())
    link.on_standard = None
    return sum([bit for name, bit in zip(SENTENCES, BITS) if name in names]) or _FACTORY_MASK


def periods_of(link: "Link", mask: int) -> "Periods":
    return {name: 1 for name, bit in zip(SENTENCES, BITS) if mask & bit}


def _read_interval(link: "Link") -> "Steps[int]":
    return (scaled((yield from _read_field(link, "FIXRATE"))) or 0) // 1000000 or 1000


def read_output(link: "Link") -> "Steps[tuple[int, Periods]]":
    return (yield from _read_interval(link)), periods_of(link, (yield from read_mask(link)))


def need_one_hertz(link: "Link") -> "Steps[None]":
    if (yield from _read_interval(link)) != 1000:
        raise ValueError("the pulse needs one fix a second: rx rate 1")


def set_output(link: "Link", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    sendable(link, periods or ())
    if periods and max(periods.values()) > 1:
        raise cannot("send a sentence less often than its fixes")
    if interval_ms not in (None, 1000) and link.settings.rx_pps not in (None, "off"):
        raise ValueError("the pulse needs one fix a second; first give rx pps off")
    old_interval, old_periods = yield from read_output(link)
    interval_ms = interval_ms or old_interval
    note = yield from call("speed.make_room", interval_ms, periods or old_periods)
    if periods:  # always, as the old ones may be a guess
        yield from ask(link, "NMEA", ["%04X" % sum([BITS[SENTENCES.index(name)] for name in periods])])
    if interval_ms != old_interval:
        yield from command("FIXRATE", decimal_text(interval_ms))
    return result(DONE, ("note", note)) if note else result()


def read_pps(link: "Link") -> "Steps[str | None]":
    mode = whole((yield from _read_field(link, "PPSMODE")))
    return _PPS_MODES[mode] if mode is not None and 0 <= mode < len(_PPS_MODES) else None


def set_pps(link: "Link", wishes: "dict[str, Any]", afresh: bool) -> "Steps[None]":
    mode = wishes.get("rx_pps")
    if mode not in (None, "off"):
        yield from need_one_hertz(link)
    place = wishes.get("rx_position")
    if mode == "static" and not place and "PPSPOS" not in link.receiver.kept:
        raise ValueError("static mode needs the antenna's place: position=LAT,LON,ALT, or rx_position")
    if place:
        yield from command("PPSPOS", *(yield from call("aiding.position_fields", place)))
    if "rx_cable_delay" in wishes:
        yield from command("CABLEDEL", (wishes["rx_cable_delay"] + 5) // 10)
    if "rx_polarity" in wishes:
        yield from command("PULSEPOL", int(wishes["rx_polarity"] == "rising"))
    for key, name in (("rx_pulse_length", "PULSELEN"), ("rx_survey", "SURVEYLEN")):
        if key in wishes:
            yield from command(name, wishes[key])
    if mode:
        present = yield from read_pps(link)
        if present != mode and (present or afresh):
            yield from command("PPSMODE", _PPS_MODES.index(mode))
