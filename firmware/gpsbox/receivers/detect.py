"""Finds the baud rate and the dialect, with probes that change nothing in a receiver."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.health import PAUSE_S, SLOWEST_PACE_S
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.link import TRIES, apart

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.receivers.link import Link, Steps

# The likeliest first.
_RATES = (9600, 4800, 38400, 115200, 57600, 19200, 1200, 2400, 230400, 460800, 921600, 14400)
# A probe per try. The Nemerix manual prints its own with a checksum of 00.
PROBES = {
    "itrax": ["$PFST"] * TRIES,
    "mtk": ["$PMTK605*31"] * TRIES,
    "nemerix": ["$PNMRX603*6C", "$PNMRX603*6C", "$PNMRX603*00"],
}
_BETWEEN_PROBES_MS = const(40)
_ROUND_MS = const(650)  # three rounds fit in 3 s, and two see a whole epoch
_GLANCE_MS = const(150)  # for an answer on a silent line, where nothing waits before it
_STEADY_NOISE_S = const(10)  # longer than any burst of a slow receiver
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
    pinned = "itrax" if settings.receiver == "cirocomm" else settings.receiver
    names = [name for name in sorted(PROBES) if pinned in (None, name)]
    rates = _rates(link)
    expected = pinned or receiver.dialect or link.memory.get("dialect")
    heard = receiver.ready and not receiver.found and not receiver.health.quiet_s
    new = receiver.found or not receiver.ready  # the pins are pulled once for each outage
    dialect, silent = yield from _listen_first(link, rates[0], names, heard)
    if not dialect and silent and expected == "nmea" and (pinned or receiver.dialect or new):
        # A receiver that takes no commands cannot be woken by a search, but could be missed during one.
        dialect = "nmea" if receiver.found and not receiver.health.silent() else None
    elif not dialect:
        if expected == "nemerix" and silent and new:
            dialect = yield from _rouse(link, rates[0], names, reset)
        dialect = dialect or (yield from _sweep(link, rates, names, silent))
        if not dialect and new:
            receiver.kept["reset_due"] = True
            dialect = yield from _rouse(link, rates[0], names, wake)
        if not dialect and not _may_be_slow(link, expected) and receiver.kept.pop("reset_due", False):
            dialect = yield from _rouse(link, rates[0], names, reset)
    receiver.found = bool(dialect)
    if dialect:
        receiver.dialect = pinned or dialect
    else:
        link.feed.set_baud(rates[0])
        if not (silent or new or rates[0] == receiver.health.heard_baud) and _may_be_slow(link, expected):
            try_next_rate(link)
    return receiver.found


def try_next_rate(link: "Link") -> None:
    """A slow receiver that answers no probe shows with each burst only whether one rate is right."""
    rates = _likeliest(link)
    after = rates.index(link.feed.baud) + 1 if link.feed.baud in rates else 0
    link.feed.set_baud(rates[after % len(rates)])


def _may_be_slow(link: "Link", expected: "str | None") -> bool:
    """Whether this may be a plain receiver between two fixes, which a reset would cost its fix."""
    health = link.receiver.health
    return (
        expected in (None, "nmea") and health.still_s <= SLOWEST_PACE_S and health.noisy_s < _STEADY_NOISE_S
    )


def _likeliest(link: "Link") -> "list[int]":
    settings = link.settings
    if not settings.baud_search:
        return [settings.baud or link.feed.baud]
    rates = []
    for rate in (settings.baud, link.memory.get("baud")) + _RATES:
        if rate and rate not in rates:
            rates.append(rate)
    return rates


def _rates(link: "Link") -> "list[int]":
    """The present rate goes first, unless nothing has been heard at it and the settings may name another."""
    receiver, rates = link.receiver, _likeliest(link)
    if link.settings.baud_search and (receiver.found or (receiver.ready and not receiver.stale)):
        return [link.feed.baud] + [rate for rate in rates if rate != link.feed.baud]
    return rates


def _listen_first(
    link: "Link", rate: int, names: "list[str]", heard: bool = False
) -> "Steps[tuple[str | None, bool]]":
    """The dialect at the likeliest rate, and whether the line was silent."""
    received = link.feed.received
    dialect = yield from _listen(link, rate, names, 2, heard)
    return dialect, link.feed.received == received


def _sweep(link: "Link", rates: "list[int]", names: "list[str]", silent: bool) -> "Steps[str | None]":
    """On a silent line it is quick, so that a slow receiver's next fix finds the likeliest rate again."""
    received = link.feed.received
    for rate in rates[1:]:
        paused = silent or link.receiver.health.still_s >= PAUSE_S
        dialect = yield from _listen(link, rate, names, 0 if paused else 2)
        if dialect:
            return dialect
        if silent and link.feed.received != received:  # it has only now begun to talk
            dialect, silent = yield from _listen_first(link, rates[0], names)
            return dialect if dialect or silent else (yield from apart(_sweep(link, rates, names, False)))
    return None


def _listen(
    link: "Link", rate: int, names: "list[str]", rounds: int, heard: bool = False
) -> "Steps[str | None]":
    """Give up after `rounds` without a sentence; 0 is a glance, for an answer alone.

    A receiver that talks but does not answer is plain NMEA.
    """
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
        dialect = yield from link.wait(dialect_of, _ROUND_MS if rounds else _GLANCE_MS, attempt == TRIES - 1)
        heard = heard or link.heard != before
        if dialect or (heard and not names):
            return dialect or "nmea"
        if not heard and attempt + 1 >= rounds:
            return None
        rounds = rounds or 1
    return "nmea"


def _rouse(
    link: "Link", rate: int, names: "list[str]", pull: "Callable[[Link], Steps[bool]]"
) -> "Steps[str | None]":
    """An iTrax may be asleep, and a Nemerix needs a reset after power-up."""
    link.feed.set_baud(rate)
    return (yield from _listen(link, rate, names, 2)) if (yield from pull(link)) else None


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
