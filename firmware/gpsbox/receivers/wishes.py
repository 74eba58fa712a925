"""Brings a receiver to what the settings say, without writing its flash if it is there already."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import attempt, call
from gpsbox.receivers.needs import PPS_KEYS, able

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps


def _word(link: "Link", name: str, what: str, *args: object) -> "Steps[None]":
    able(link, name, what)
    yield from call("/words.set_" + name, *args)


def apply_all(link: "Link", afresh: bool) -> "Steps[None]":
    """Unless `afresh`, the receiver was probably not reset, and its navigation is not stopped on a guess."""
    settings = link.settings
    baud = settings.baud or 0
    if baud > link.feed.baud:
        yield from attempt(link, "baud", call("speed.set_baud", baud))
    if settings.rx_datum:
        yield from attempt(link, "rx_datum", call("datums.choose", settings.rx_datum))
    if settings.rx_rate or settings.rx_sentences:
        keys = ", ".join([key for key in ("rx_rate", "rx_sentences") if settings[key]])
        work = _word(link, "output", "change its rate or sentences", settings.rx_rate, settings.rx_sentences)
        yield from attempt(link, keys, work)
    if 0 < baud < link.feed.baud:
        yield from attempt(link, "baud", call("speed.set_baud", baud))
    if settings.rx_sbas is not None:
        yield from attempt(link, "rx_sbas", _word(link, "sbas", "use SBAS", settings.rx_sbas))
    pulse = {key: settings[key] for key in PPS_KEYS if settings[key] is not None}
    if pulse:
        yield from attempt(link, "rx_pps", _word(link, "pps", "change its pulse", pulse, afresh))
