"""The same words for every receiver. Without arguments most of them report; a change becomes a setting."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load, unload
from gpsbox.receivers import NoAnswer, detect, wishes
from gpsbox.receivers.link import DONE, Ordered, apart, result
from gpsbox.receivers.needs import ability, confirmation, driven
from gpsbox.receivers.numbers import decimal_text, whole

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.nmea import Fix
    from gpsbox.receivers.link import Link, Result, Steps

_RESTARTS = ("hot", "warm", "cold", "factory")
_PPS_OPTIONS = ("delay", "length", "polarity", "survey", "position")  # in the order of wishes.PPS_KEYS[1:]


def _key(name: str) -> "Any":
    keys = load("gpsbox.settings.keys.receiver").KEYS
    unload("gpsbox.settings.keys.receiver")
    return next(key for key in keys if key[0] == name)


def _parse(key: str, text: str) -> "Any":
    try:
        return _key(key)[1](text or "-")
    except ValueError as error:
        raise ValueError("%s %s" % (key.replace("rx_", "").replace("_", " "), error))


def _keep(link: "Link", key: str, text: str) -> None:
    """So that it is sent again after a reset, and `save` stores it."""
    settings = link.settings
    settings.change(_key(key), text)
    if key not in settings.unsaved:
        settings.unsaved.append(key)
    receiver = link.receiver
    receiver.configured = receiver.dialect != "nmea"
    receiver.problems = [problem for problem in receiver.problems if key not in problem.split(":")[0]]


def info(link: "Link", args: "list[str]") -> "Steps[Result]":
    receiver = link.receiver
    if receiver.dialect != "nmea":
        driven(link, "")
    answer: Result = Ordered((("dialect", receiver.dialect), ("baud", link.feed.baud)))
    if receiver.dialect != "nmea":
        answer.update((yield from link.part("words").info(link)))
    answer["datum"] = receiver.datum or ("WGS84, presumably" if receiver.dialect == "nmea" else "WGS84")
    if receiver.decoder.rmc_ahead:
        answer["rmc"] = "in UTC+8, as on a Cirocomm; corrected"
    if receiver.decoder.fix.antenna:
        answer["antenna"] = receiver.decoder.fix.antenna
    return answer


def find(link: "Link", args: "list[str]") -> "Steps[Result]":
    from gpsbox.receivers import chores

    yield from apart(chores.find(link))
    if not link.receiver.found:
        raise NoAnswer("no answer and no sentence at any baud rate tried; see status")
    return result(DONE, ("dialect", link.receiver.dialect), ("baud", link.feed.baud))


def baud(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        yield from wishes.set_baud(link, _parse("baud", args[0]) or link.feed.baud)
        _keep(link, "baud", args[0])
    return result(DONE, ("baud", link.feed.baud))


def rate(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        interval_ms = _parse("rx_rate", "".join(args))
        answer = yield from wishes.set_output(link, interval_ms, link.settings["rx_sentences"])
        _keep(link, "rx_rate", "".join(args))
    else:
        answer, interval_ms = result(), (yield from ability(link, "read_output", "tell its rate")(link))[0]
    answer["rate_hz"], answer["interval_ms"] = float(decimal_text(1000000 // interval_ms)), interval_ms
    return answer


def sentences(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        periods = _parse("rx_sentences", " ".join(args))
        answer = yield from wishes.set_output(link, link.settings["rx_rate"], periods)
        _keep(link, "rx_sentences", " ".join(args))
    else:
        answer, periods = result(), (yield from ability(link, "read_output", "list its sentences")(link))[1]
    answer["sentences"] = [name + (":%d" % periods[name]) * (periods[name] > 1) for name in sorted(periods)]
    return answer


def sbas(link: "Link", args: "list[str]") -> "Steps[Result]":
    read = ability(link, "read_sbas", "use SBAS")
    if args:
        yield from wishes.set_sbas(link, _parse("rx_sbas", args[0]))
        _keep(link, "rx_sbas", args[0])
    return result(DONE, ("sbas", (yield from read(link))))


def datum(link: "Link", args: "list[str]") -> "Steps[Result]":
    from gpsbox.receivers import datums

    driven(link, "tell or change its datum")
    if args:
        yield from wishes.set_datum(link, _parse("rx_datum", " ".join(args)))
        _keep(link, "rx_datum", " ".join(args))
    number = yield from link.part().read_datum(link)
    answer = result(DONE, ("number", number), ("datum", datums.name_of(link, number)))
    if number not in link.part().WGS84:
        answer["note"] = "positions are not WGS84, which GPX and KML need"
    return answer


def list_datums(link: "Link", args: "list[str]") -> "Steps[Result]":
    from gpsbox.receivers import datums

    driven(link, "change its datum")
    count = 0
    for number, name in datums.entries(link, " ".join(args)):
        link.items.append(Ordered((("number", number), ("datum", name))))
        count += 1
        yield
    return result(DONE, ("datums", count))


def _place_text(fix: "Fix") -> str:
    angles = (fix.lat_e7 or 0, fix.lon_e7 or 0)
    texts = ["-" * (angle < 0) + "%d.%07d" % divmod(abs(angle), 10000000) for angle in angles]
    return ",".join(texts + [decimal_text(fix.alt_mm or 0)])


def pps(link: "Link", args: "list[str]") -> "Steps[Result]":
    read = ability(link, "read_pps", "change its pulse")
    texts = {}
    for arg in args:
        option, equals, text = arg.rpartition("=")
        if equals and option not in _PPS_OPTIONS:
            raise ValueError("the options are %s=" % "=, ".join(_PPS_OPTIONS))
        texts[wishes.PPS_KEYS[_PPS_OPTIONS.index(option) + 1 if equals else 0]] = text
    placed = "rx_position" in texts or link.settings["rx_position"] or "PPSPOS" in link.receiver.kept
    if texts.get("rx_pps", "").lower() == "static" and not placed and link.receiver.decoder.fix.valid:
        texts["rx_position"] = _place_text(link.receiver.decoder.fix)
    if texts:
        pulse = {key: link.settings[key] for key in wishes.PPS_KEYS if link.settings[key] is not None}
        pulse.update({key: _parse(key, texts[key]) for key in texts})
        yield from wishes.set_pps(link, pulse, True)
    for key in texts:
        _keep(link, key, texts[key])
    answer = result(DONE, ("pps", (yield from read(link)) or link.settings["rx_pps"]))
    for option, key in zip(_PPS_OPTIONS, wishes.PPS_KEYS[1:]):
        if link.settings[key] is not None:
            answer[option] = link.settings.texts.get(key)
    if link.settings["rx_polarity"] not in (None, link.settings["pps_edge"]):
        answer["note"] = "the clock needs the same edge: set pps_edge " + link.settings["rx_polarity"]
    return answer


def restart(link: "Link", args: "list[str]") -> "Steps[Result]":
    work = ability(link, "restart", "be restarted by a command")
    kind = "".join(args).lower()
    if kind not in _RESTARTS:
        raise ValueError("a restart is one of " + ", ".join(_RESTARTS))
    if kind == "factory":
        confirmation(link, "a factory reset erases the receiver's own settings and what it knows of the sky")
    link.receiver.aided = True  # aiding would spoil a cold start
    answer: Result = yield from work(link, kind)
    return answer


def reset(link: "Link", args: "list[str]") -> "Steps[Result]":
    if not (yield from detect.reset(link)):
        raise ValueError("no reset pin is wired; see the setting pin_reset")
    return (yield from find(link, args))


def sleep(link: "Link", args: "list[str]") -> "Steps[Result]":
    work = ability(link, "sleep", "sleep")
    seconds = whole(args[0]) if args else 0
    if seconds is None or (args and not 1 <= seconds < 3600000):
        raise ValueError("the time must be 1 to 3599999 seconds")
    answer: Result = yield from work(link, seconds)
    return answer


def wake(link: "Link", args: "list[str]") -> "Steps[Result]":
    answer: Result = yield from ability(link, "wake", "sleep")(link)
    return answer


def aid(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "be aided")
    aiding = load("gpsbox.receivers.aiding")
    place = _parse("rx_position", ",".join(args)) if args else aiding.remembered(link)
    if not link.part().TAKES_PLACE:
        if args or not aiding.now(link):
            raise ValueError("this receiver cannot take a position, only the time, once the box knows that")
        place = None
    if not place and not aiding.now(link):
        raise ValueError("the box knows neither a position nor the time; give LAT LON [ALT]")
    answer: Result = yield from aiding.give(link, place)
    return answer


WORDS = {
    "info": info,
    "detect": find,
    "baud": baud,
    "rate": rate,
    "sentences": sentences,
    "sbas": sbas,
    "datum": datum,
    "datums": list_datums,
    "pps": pps,
    "restart": restart,
    "reset": reset,
    "sleep": sleep,
    "wake": wake,
    "aid": aid,
}
