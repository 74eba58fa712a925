"""Finds the baud rate and the dialect, with probes that change nothing in a receiver."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.receivers.link import Link, Steps

# The likeliest first.
_RATES = (9600, 4800, 38400, 115200, 57600, 19200, 1200, 2400, 14400)
# A probe per try. The Nemerix manual prints its own with a checksum of 00.
PROBES = {
    "itrax": ["$PFST"] * TRIES,
    "mtk": ["$PMTK605*31"] * TRIES,
    "nemerix": ["$PNMRX603*6C", "$PNMRX603*6C", "$PNMRX603*00"],
}
_BETWEEN_PROBES_MS = const(40)
_ROUND_MS = const(650)  # three rounds fit in 3 s, and two see a whole epoch
_RESET_MS = const(100)
_WAKE_MS = const(200)


def dialect_of(fields: "list[str]") -> "str | None":
    """Whose answer to a probe this is."""
    if fields[:2] == ["PFST", "OK"]:
        return "itrax"
    if fields[0] == "PMTK705" or fields[:2] == ["PMTK001", "605"]:
        return "mtk"
    return "nemerix" if fields[0].endswith("603") and fields[1:2] == ["0"] else None


def probe(link: "Link") -> "Steps[str]":
    """Raises NoAnswer unless the receiver hears and is heard."""
    return link.ask("the probe", PROBES[str(link.receiver.dialect)], dialect_of)


def answers(link: "Link") -> "Steps[bool]":
    try:
        yield from probe(link)
    except NoAnswer:
        return False
    return True


def locate(link: "Link") -> "Steps[bool]":
    """Set the receiver's `found` and `dialect`, and leave the line at its rate, or else at the likeliest."""
    receiver, settings = link.receiver, link.settings
    pinned = "itrax" if settings["receiver"] == "cirocomm" else settings["receiver"]
    names = [name for name in sorted(PROBES) if pinned in (None, name)]
    rates = _rates(link)
    heard = receiver.ready and not receiver.found and not receiver.quiet_s
    new = receiver.found or not receiver.ready  # the pins are pulled once for each outage
    received = link.feed.received
    dialect = yield from _listen(link, rates[0], names, 2, heard)
    silent = link.feed.received == received
    # A receiver that takes no commands cannot be woken by a search, but could be missed during one.
    if not dialect and not (receiver.dialect == "nmea" and silent):
        if (pinned or link.memory.get("dialect")) == "nemerix" and silent and new:
            dialect = yield from _rouse(link, rates[0], names, reset)
        dialect = dialect or (yield from _sweep(link, rates, names, silent))
        if not dialect and new:
            dialect = yield from _rouse(link, rates[0], names, wake, reset)
    receiver.found = bool(dialect)
    if dialect:
        receiver.dialect = pinned or dialect
    else:
        link.feed.set_baud(rates[0])
    return receiver.found


def _rates(link: "Link") -> "list[int]":
    settings = link.settings
    if not settings["baud_search"]:
        return [settings["baud"] or link.feed.baud]
    rates = [link.feed.baud] if link.receiver.dialect else []
    for rate in (settings["baud"], link.memory.get("baud")) + _RATES:
        if rate and rate not in rates:
            rates.append(rate)
    return rates


def _sweep(link: "Link", rates: "list[int]", names: "list[str]", silent: bool) -> "Steps[str | None]":
    received = link.feed.received
    untried = rates[1:]
    while untried:
        dialect = yield from _listen(link, untried.pop(0), names, 1 if silent else 2)
        if dialect:
            return dialect
        if silent and link.feed.received != received:
            silent, untried = False, list(rates)  # it has only now begun to talk
    return None


def _listen(
    link: "Link", rate: int, names: "list[str]", rounds: int, heard: bool = False
) -> "Steps[str | None]":
    """Give up after `rounds` without a sentence. A receiver that talks but does not answer is plain NMEA."""
    if link.feed.baud != rate:
        link.feed.set_baud(rate)
        yield  # for the bytes that came at the old rate
    before = link.heard
    link.forget()
    for attempt in range(TRIES):
        for name in names:
            text = PROBES[name][attempt]
            link.write(text)
            dialect = yield from link.wait(dialect_of, link.line_ms(len(text)) + _BETWEEN_PROBES_MS, False)
            if dialect:
                return dialect
        dialect = yield from link.wait(dialect_of, _ROUND_MS, attempt == TRIES - 1)
        heard = heard or link.heard != before
        if dialect or (heard and not names):
            return dialect or "nmea"
        if not heard and attempt + 1 >= rounds:
            return None
    return "nmea"


def _rouse(
    link: "Link", rate: int, names: "list[str]", *pulls: "Callable[[Link], Steps[bool]]"
) -> "Steps[str | None]":
    """An iTrax may be asleep, and a Nemerix needs a reset after power-up."""
    for pull in pulls:
        if (yield from pull(link)):
            dialect = yield from _listen(link, rate, names, 2)
            if dialect:
                return dialect
    return None


def wake(link: "Link") -> "Steps[bool]":
    """Toggle the wake pin. Return whether there is one."""
    pin = link.receiver.kept.get("pin_wake")
    if pin:
        pin.value(1 - pin.value())
        yield from link.pause(_WAKE_MS)
    return bool(pin)


def reset(link: "Link") -> "Steps[bool]":
    pin = link.receiver.kept.get("pin_reset")
    if pin:
        pin.value(0)
        yield from link.pause(_RESET_MS)
        pin.value(1)
    return bool(pin)
