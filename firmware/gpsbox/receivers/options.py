"""The common words for a receiver's settings. Without arguments they report; a change becomes a setting."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, decimal_text, result
from gpsbox.receivers.link import PULSE_KEYS

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix
    from gpsbox.receivers.link import Handler, Link, Result

_PPS_OPTIONS = ("delay", "length", "polarity", "survey", "position")  # in the order of PULSE_KEYS[1:]


def parse(name: str, text: str) -> "Steps[Any]":
    """The value, whose type is that of the setting."""
    from gpsbox.settings import keys

    yield None
    try:
        return keys.parse(keys.find(name), text or "-")
    except ValueError as error:
        raise ValueError("%s %s" % (name.replace("rx_", "").replace("_", " "), error))


def _keep(link: "Link", key: str, text: str) -> "Steps[None]":
    """So that it is sent again after a reset, and `save` stores it."""
    from gpsbox.settings import keys

    yield None
    keys.change(link.settings, keys.find(key), text)
    receiver = link.receiver
    receiver.configured = receiver.dialect != "nmea"
    receiver.problems = [problem for problem in receiver.problems if key not in problem.split(":")[0]]


def _baud(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        baud = (yield from subjob(parse("baud", args[0]))) or link.feed.baud
        yield None
        from gpsbox.receivers.budget import set_baud

        yield None
        yield from subjob(set_baud(link, baud))
        yield from subjob(_keep(link, "baud", args[0]))
    return result(DONE, ("baud", link.feed.baud))


def _rate(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        interval_ms = yield from subjob(parse("rx_rate", "".join(args)))
        driver = yield from link.driver("change its rate or sentences")
        answer = yield from subjob(driver.set_output(interval_ms, link.settings.rx_sentences))
        yield from subjob(_keep(link, "rx_rate", "".join(args)))
        link.receiver.health.asked_s = interval_ms // 1000
    else:
        driver = yield from link.driver("tell its rate")
        interval_ms, _ = yield from driver.read_output()
        answer = result()
    answer["rate_hz"] = float(decimal_text(1000000 // interval_ms))
    answer["interval_ms"] = interval_ms
    return answer


def _sentences(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        periods = yield from subjob(parse("rx_sentences", " ".join(args)))
        driver = yield from link.driver("change its rate or sentences")
        answer = yield from subjob(driver.set_output(link.settings.rx_rate, periods))
        yield from subjob(_keep(link, "rx_sentences", " ".join(args)))
    else:
        driver = yield from link.driver("list its sentences")
        _, periods = yield from driver.read_output()
        answer = result()
    answer["sentences"] = [
        "%s:%d" % (name, periods[name]) if periods[name] > 1 else name for name in sorted(periods)
    ]
    return answer


def _sbas(link: "Link", args: "list[str]") -> "Steps[Result]":
    on = (yield from subjob(parse("rx_sbas", args[0]))) if args else False
    driver = yield from link.driver("use SBAS")
    if args:
        yield from driver.set_sbas(on)
        yield from subjob(_keep(link, "rx_sbas", args[0]))
    return result(DONE, ("sbas", (yield from driver.read_sbas())))


def _datum(link: "Link", args: "list[str]") -> "Steps[Result]":
    text = (yield from subjob(parse("rx_datum", " ".join(args)))) if args else ""
    driver = yield from link.driver("tell or change its datum")
    yield None
    from gpsbox.receivers import datums

    yield None
    if args:
        yield from subjob(datums.choose(driver, text))
        yield from subjob(_keep(link, "rx_datum", " ".join(args)))
    number = yield from driver.read_datum()
    answer = result(DONE, ("number", number), ("datum", datums.name_of(driver, number)))
    if number not in driver.wgs84:
        answer["note"] = "positions are not WGS84, which GPX and KML need"
    return answer


def _pps(link: "Link", args: "list[str]") -> "Steps[Result]":
    driver = yield from link.driver("change its pulse")
    settings, pulse = link.settings, link.pulse()
    texts = _pulse_texts(link, args)
    for key in texts:
        pulse[key] = yield from subjob(parse(key, texts[key]))  # type: ignore[literal-required]
    if texts:
        yield from subjob(driver.set_pps(pulse, True))
    for key in texts:
        yield from subjob(_keep(link, key, texts[key]))
    answer = result(DONE, ("pps", (yield from driver.read_pps()) or settings.rx_pps))
    for option, key in zip(_PPS_OPTIONS, PULSE_KEYS[1:]):
        if settings[key] is not None:
            answer[option] = settings.texts.get(key)
    if settings.rx_polarity and settings.rx_polarity != settings.pps_edge:
        answer["note"] = "the clock needs the same edge: set pps_edge " + settings.rx_polarity
    return answer


def _pulse_texts(link: "Link", args: "list[str]") -> "dict[str, str]":
    """What was typed, by setting. Static mode without a place takes that of the fix."""
    texts = {}
    for arg in args:
        option, equals, text = arg.rpartition("=")
        if equals and option not in _PPS_OPTIONS:
            raise ValueError("the options are %s=" % "=, ".join(_PPS_OPTIONS))
        texts[PULSE_KEYS[_PPS_OPTIONS.index(option) + 1] if equals else "rx_pps"] = text
    fix = link.receiver.decoder.fix
    placed = "rx_position" in texts or link.settings.rx_position or "PPSPOS" in link.receiver.kept
    if texts.get("rx_pps", "").lower() == "static" and not placed and fix.valid:
        texts["rx_position"] = _place_text(fix)
    return texts


def _place_text(fix: "Fix") -> str:
    angles = (fix.lat_e7 or 0, fix.lon_e7 or 0)
    texts = [("-%d.%07d" if angle < 0 else "%d.%07d") % divmod(abs(angle), 10000000) for angle in angles]
    return ",".join(texts + [decimal_text(fix.alt_mm or 0)])


REQUESTS: "dict[str, Handler]" = {
    "baud": _baud,
    "rate": _rate,
    "sentences": _sentences,
    "sbas": _sbas,
    "datum": _datum,
    "pps": _pps,
}
