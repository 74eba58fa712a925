"""Brings a receiver to what the settings say, without writing its flash if it is there already."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import speed
from gpsbox.receivers.link import FOR_DATUMS, attempt
from gpsbox.receivers.needs import ability, driven

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.link import Link, Result, Steps

PPS_KEYS = ("rx_pps", "rx_cable_delay", "rx_pulse_length", "rx_polarity", "rx_survey", "rx_position")


def set_baud(link: "Link", baud: int) -> "Steps[None]":
    if baud == link.feed.baud:
        return
    driven(link, "change its baud rate")
    if baud not in link.part().BAUDS:
        raise ValueError(
            "the baud rate must be one of " + ", ".join([str(rate) for rate in link.part().BAUDS])
        )
    yield from output_must_fit(link, baud)
    yield from speed.change(link, baud)


def output_must_fit(link: "Link", baud: int) -> "Steps[None]":
    if baud < link.feed.baud:
        interval_ms, periods = yield from link.part("words").read_output(link)
        speed.must_fit(link, interval_ms, periods, baud)


def set_output(link: "Link", interval_ms: "int | None", periods: "speed.Periods | None") -> "Steps[Result]":
    """None leaves that as it is."""
    work = ability(link, "set_output", "change its rate or sentences")
    for name in periods or ():
        if name not in link.part().SENTENCES:
            raise ValueError(
                "this receiver cannot send %s, only %s" % (name, ", ".join(link.part().SENTENCES))
            )
    answer: Result = yield from work(link, interval_ms, periods)
    return answer


def set_sbas(link: "Link", on: bool) -> "Steps[None]":
    yield from ability(link, "set_sbas", "use SBAS")(link, on)


def set_datum(link: "Link", text: str) -> "Steps[None]":
    yield from link.fetch(FOR_DATUMS)
    from gpsbox.receivers import datums

    work = ability(link, "set_datum", "change its datum")
    number = datums.number_of(link, text)
    if (yield from link.part().read_datum(link)) != number:
        yield from work(link, number)


def set_pps(link: "Link", wishes: "dict[str, Any]", afresh: bool) -> "Steps[None]":
    yield from ability(link, "set_pps", "change its pulse")(link, wishes, afresh)


def apply_all(link: "Link", afresh: bool) -> "Steps[None]":
    """Unless `afresh`, the receiver was probably not reset, and its navigation is not stopped on a guess."""
    settings = link.settings
    baud = settings["baud"] or 0
    if baud > link.feed.baud:
        yield from attempt(link, "baud", set_baud(link, baud))
    if settings["rx_datum"]:
        yield from attempt(link, "rx_datum", set_datum(link, settings["rx_datum"]))
    if settings["rx_rate"] or settings["rx_sentences"]:
        keys = ", ".join([key for key in ("rx_rate", "rx_sentences") if settings[key]])
        yield from attempt(link, keys, set_output(link, settings["rx_rate"], settings["rx_sentences"]))
    if 0 < baud < link.feed.baud:
        yield from attempt(link, "baud", set_baud(link, baud))
    if settings["rx_sbas"] is not None:
        yield from attempt(link, "rx_sbas", set_sbas(link, settings["rx_sbas"]))
    pulse = {key: settings[key] for key in PPS_KEYS if settings[key] is not None}
    if pulse:
        yield from attempt(link, "rx_pps", set_pps(link, pulse, afresh))
