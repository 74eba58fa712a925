"""The common words for a receiver's settings. Without arguments they report; a change becomes a setting."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import DONE, call, result
from gpsbox.receivers.needs import PPS_KEYS, able, driven
from gpsbox.receivers.numbers import decimal_text
from gpsbox.settings import keys

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.nmea import Fix
    from gpsbox.receivers.link import Link, Result, Steps

_PPS_OPTIONS = ("delay", "length", "polarity", "survey", "position")  # in the order of PPS_KEYS[1:]


def parse(link: "Link", key: str, text: str) -> "Any":
    try:
        return keys.parse(keys.find(key), text or "-")
    except ValueError as error:
        raise ValueError("%s %s" % (key.replace("rx_", "").replace("_", " "), error))


def _keep(link: "Link", key: str, text: str) -> None:
    """So that it is sent again after a reset, and `save` stores it."""
    settings = link.settings
    keys.change(settings, keys.find(key), text)
    receiver = link.receiver
    receiver.configured = receiver.dialect != "nmea"
    receiver.problems = [problem for problem in receiver.problems if key not in problem.split(":")[0]]


def baud(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        yield from call("speed.set_baud", parse(link, "baud", args[0]) or link.feed.baud)
        _keep(link, "baud", args[0])
    return result(DONE, ("baud", link.feed.baud))


def rate(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        interval_ms = parse(link, "rx_rate", "".join(args))
        driven(link, "change its rate or sentences")
        answer: Result = yield from call("/words.set_output", interval_ms, link.settings.rx_sentences)
        _keep(link, "rx_rate", "".join(args))
        link.receiver.health.asked_s = interval_ms // 1000
    else:
        driven(link, "tell its rate")
        answer, interval_ms = result(), (yield from call("/words.read_output"))[0]
    answer["rate_hz"], answer["interval_ms"] = float(decimal_text(1000000 // interval_ms)), interval_ms
    return answer


def sentences(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        periods = parse(link, "rx_sentences", " ".join(args))
        driven(link, "change its rate or sentences")
        answer: Result = yield from call("/words.set_output", link.settings.rx_rate, periods)
        _keep(link, "rx_sentences", " ".join(args))
    else:
        driven(link, "list its sentences")
        answer, periods = result(), (yield from call("/words.read_output"))[1]
    answer["sentences"] = [name + (":%d" % periods[name]) * (periods[name] > 1) for name in sorted(periods)]
    return answer


def sbas(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "sbas", "use SBAS")
    if args:
        yield from call("/words.set_sbas", parse(link, "rx_sbas", args[0]))
        _keep(link, "rx_sbas", args[0])
    return result(DONE, ("sbas", (yield from call("/words.read_sbas"))))


def datum(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "tell or change its datum")
    if args:
        yield from call("datums.choose", parse(link, "rx_datum", " ".join(args)))
        _keep(link, "rx_datum", " ".join(args))
    number = yield from link.part().read_datum(link)
    answer = result(DONE, ("number", number), ("datum", (yield from call("datums.name_of", number))))
    if number not in link.part().WGS84:
        answer["note"] = "positions are not WGS84, which GPX and KML need"
    return answer


def _place_text(fix: "Fix") -> str:
    angles = (fix.lat_e7 or 0, fix.lon_e7 or 0)
    texts = ["-" * (angle < 0) + "%d.%07d" % divmod(abs(angle), 10000000) for angle in angles]
    return ",".join(texts + [decimal_text(fix.alt_mm or 0)])


def pps(link: "Link", args: "list[str]") -> "Steps[Result]":
    able(link, "pps", "change its pulse")
    texts = {}
    for arg in args:
        option, equals, text = arg.rpartition("=")
        if equals and option not in _PPS_OPTIONS:
            raise ValueError("the options are %s=" % "=, ".join(_PPS_OPTIONS))
        texts[PPS_KEYS[_PPS_OPTIONS.index(option) + 1 if equals else 0]] = text
    placed = "rx_position" in texts or link.settings.rx_position or "PPSPOS" in link.receiver.kept
    if texts.get("rx_pps", "").lower() == "static" and not placed and link.receiver.decoder.fix.valid:
        texts["rx_position"] = _place_text(link.receiver.decoder.fix)
    if texts:
        pulse = {key: link.settings[key] for key in PPS_KEYS if link.settings[key] is not None}
        for key in texts:
            pulse[key] = parse(link, key, texts[key])
            yield  # each loads the table of keys
        yield from call("/words.set_pps", pulse, True)
    for key in texts:
        _keep(link, key, texts[key])
        yield
    answer = result(DONE, ("pps", (yield from call("/words.read_pps")) or link.settings.rx_pps))
    for option, key in zip(_PPS_OPTIONS, PPS_KEYS[1:]):
        if link.settings[key] is not None:
            answer[option] = link.settings.texts.get(key)
    if link.settings.rx_polarity not in (None, link.settings.pps_edge):
        answer["note"] = "the clock needs the same edge: set pps_edge " + link.settings.rx_polarity
    return answer
