"""`rx pps`: the one word that stands for several settings."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, decimal_text, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix
    from gpsbox.receivers.dialect import Pulse
    from gpsbox.receivers.link import Handler, Link, Result

PULSE_KEYS = ("rx_pps", "rx_cable_delay", "rx_pulse_length", "rx_polarity", "rx_survey", "rx_position")
_PPS_OPTIONS = ("delay", "length", "polarity", "survey", "position")  # in the order of PULSE_KEYS[1:]


def wanted(link: "Link") -> "Pulse":
    settings = link.settings
    return {key: settings[key] for key in PULSE_KEYS if settings[key] is not None}  # type: ignore[return-value]


def _pps(link: "Link", args: "list[str]") -> "Steps[Result]":
    settings, texts = link.settings, _pulse_texts(link, args)
    if texts:
        pulse = yield from subjob(_parse(link, texts))
        yield from subjob(_set_pps(link, pulse))
        yield from subjob(_keep(link, texts))
    driver = yield from link.driver("change its pulse")
    answer = result(DONE, ("pps", (yield from driver.read_pps()) or settings.rx_pps))
    for option, key in zip(_PPS_OPTIONS, PULSE_KEYS[1:]):
        if settings[key] is not None:
            answer[option] = settings.texts.get(key)
    if settings.rx_polarity and settings.rx_polarity != settings.pps_edge:
        answer["note"] = "the clock needs the same edge: set pps_edge " + settings.rx_polarity
    return answer


def _parse(link: "Link", texts: "dict[str, str]") -> "Steps[Pulse]":
    from gpsbox.receivers.options import parse

    pulse = wanted(link)
    for key in texts:
        pulse[key] = yield from parse(key, texts[key])  # type: ignore[literal-required]
    return pulse


def _keep(link: "Link", texts: "dict[str, str]") -> "Steps[None]":
    from gpsbox.receivers.options import keep

    for key in texts:
        yield from keep(link, key, texts[key])


def _set_pps(link: "Link", pulse: "Pulse") -> "Steps[None]":
    driver = yield from link.driver("change its pulse")
    yield from driver.set_pps(pulse, True)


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


REQUESTS: "dict[str, Handler]" = {"pps": _pps}
