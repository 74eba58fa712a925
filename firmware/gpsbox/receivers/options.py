"""The common words for a receiver's settings. Without arguments they report; a change becomes a setting.

Parsing, talking to the receiver and keeping are each a subjob, so their code is never in RAM together.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, decimal_text, result

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Handler, Link, Periods, Result


def parse(name: str, text: str) -> "Steps[Any]":
    """The value, whose type is that of the setting."""
    from gpsbox.settings import keys

    yield None
    try:
        return keys.parse(keys.find(name), text or "-")
    except ValueError as error:
        raise ValueError("%s %s" % (name.replace("rx_", "").replace("_", " "), error))


def keep(link: "Link", key: str, text: str) -> "Steps[None]":
    """So that it is sent again after a reset, and `save` stores it."""
    from gpsbox.settings import keys

    yield None
    keys.change(link.settings, keys.find(key), text)
    receiver = link.receiver
    receiver.configured = receiver.dialect != "nmea"
    receiver.problems = [problem for problem in receiver.problems if key not in problem.split(":")[0]]


def _baud(link: "Link", args: "list[str]") -> "Steps[Result]":
    note = None
    if args:
        baud = yield from subjob(parse("baud", args[0]))
        note = (yield from subjob(_set_baud(link, baud))) if baud else None
        yield from subjob(keep(link, "baud", args[0]))
    answer = result(DONE, ("baud", link.feed.baud))
    if note:
        answer["note"] = note
    return answer


def _set_baud(link: "Link", baud: int) -> "Steps[str | None]":
    from gpsbox.receivers.budget import set_baud

    yield None
    return (yield from set_baud(link, baud))


def _set_output(link: "Link", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    driver = yield from link.driver("change its rate or sentences")
    return (yield from driver.set_output(interval_ms, periods))


def _confirm(link: "Link", answer: "Result", of_sentences: bool) -> "Steps[None]":
    from gpsbox.receivers.output import confirm

    yield from confirm(link, answer, of_sentences)


def _rate(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        interval_ms = yield from subjob(parse("rx_rate", "".join(args)))
        answer = yield from subjob(_set_output(link, interval_ms, link.settings.rx_sentences))
        yield from subjob(_confirm(link, answer, of_sentences=False))
        yield from subjob(keep(link, "rx_rate", "".join(args)))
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
        answer = yield from subjob(_set_output(link, link.settings.rx_rate, periods))
        yield from subjob(_confirm(link, answer, of_sentences=True))
        yield from subjob(keep(link, "rx_sentences", " ".join(args)))
    else:
        driver = yield from link.driver("list its sentences")
        _, periods = yield from driver.read_output()
        answer = result()
    answer["sentences"] = [
        "%s:%d" % (name, periods[name]) if periods[name] > 1 else name for name in sorted(periods)
    ]
    return answer


def _motion(link: "Link", args: "list[str]") -> "Steps[Result]":
    model = (yield from subjob(parse("rx_motion", " ".join(args)))) if args else None
    from gpsbox.receivers.motion import read_motion, set_motion

    if not model:
        return _report("motion", (yield from subjob(read_motion(link))), link.receiver.motion)
    answer = yield from subjob(set_motion(link, model))
    yield from subjob(keep(link, "rx_motion", model))
    return answer


def _systems(link: "Link", args: "list[str]") -> "Steps[Result]":
    names = (yield from subjob(parse("rx_systems", " ".join(args)))) if args else None
    from gpsbox.receivers.motion import read_systems, set_systems

    if not names:
        return _report("systems", (yield from subjob(read_systems(link))), link.settings.rx_systems)
    answer = yield from subjob(set_systems(link, names))
    yield from subjob(keep(link, "rx_systems", " ".join(names)))
    return answer


def _report(name: str, read: object, sent: object) -> "Result":
    answer = result(DONE, (name, read or sent))
    if not read:
        answer["note"] = "this receiver cannot be asked; this is what the box has sent, if anything"
    return answer


def _sbas(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        on = yield from subjob(parse("rx_sbas", args[0]))
        yield from subjob(_set_sbas(link, on))
        yield from subjob(keep(link, "rx_sbas", args[0]))
    driver = yield from link.driver("use SBAS")
    return result(DONE, ("sbas", (yield from driver.read_sbas())))


def _set_sbas(link: "Link", on: bool) -> "Steps[None]":
    driver = yield from link.driver("use SBAS")
    yield from driver.set_sbas(on)


def _set_datum(link: "Link", text: str) -> "Steps[None]":
    from gpsbox.receivers.datums import choose

    yield from choose((yield from link.driver("tell or change its datum")), text)


def _datum(link: "Link", args: "list[str]") -> "Steps[Result]":
    if args:
        text = yield from subjob(parse("rx_datum", " ".join(args)))
        yield from subjob(_set_datum(link, text))
        yield from subjob(keep(link, "rx_datum", " ".join(args)))
    driver = yield from link.driver("tell or change its datum")
    yield None
    from gpsbox.receivers import datums

    yield None
    number = yield from driver.read_datum()
    answer = result(DONE, ("number", number), ("datum", datums.name_of(driver, number)))
    if number not in driver.wgs84:
        answer["note"] = "positions are not WGS84, which GPX and KML need"
    return answer


REQUESTS: "dict[str, Handler]" = {
    "baud": _baud,
    "rate": _rate,
    "sentences": _sentences,
    "motion": _motion,
    "systems": _systems,
    "sbas": _sbas,
    "datum": _datum,
}
