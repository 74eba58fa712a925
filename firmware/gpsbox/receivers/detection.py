"""Finds the baud rate and the dialect, with probes that change nothing in a receiver."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.health import PAUSE_S, SLOWEST_PACE_S
from gpsbox.jobs import subjob
from gpsbox.receivers.link import TRIES, answers_probe, probe_of

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link
    from gpsbox.tables import Row

# The likeliest first.
_RATES = (9600, 4800, 38400, 115200, 57600, 19200, 1200, 2400, 230400, 460800, 921600, 14400)
_BETWEEN_PROBES_MS = const(40)
_ROUND_MS = const(650)  # three rounds fit in 3 s, and two see a whole epoch
_GLANCE_MS = const(150)  # for an answer on a silent line, where nothing waits before it
_STEADY_NOISE_S = const(10)  # longer than any burst of a slow receiver
_RESET_MS = const(100)
_WAKE_MS = const(200)


def dialect_of(dialects: "list[Row]", message: bytes) -> "str | None":
    """Whose answer to a probe this is."""
    for dialect in dialects:
        if answers_probe(dialect, message):
            return dialect["name"]
    return None


def locate(link: "Link") -> "Steps[bool]":
    """Set the receiver's `found` and `dialect`, and leave the line at its rate, or else at the likeliest."""
    receiver = link.receiver
    pinned = "itrax" if link.settings.receiver == "cirocomm" else link.settings.receiver
    dialects = [row for row in tables.rows("dialects") if row["probes"]]
    candidates = [row for row in dialects if pinned in (None, row["name"])]
    name = yield from _search(link, candidates, pinned)
    receiver.found = bool(name)
    if name:
        receiver.dialect = pinned or name
        silent = [row["name"] for row in dialects if row["resets"] == "silent"]
        receiver.silent_resets = receiver.dialect in silent
    return receiver.found


def _search(link: "Link", dialects: "list[Row]", pinned: "str | None") -> "Steps[str | None]":
    receiver, rates = link.receiver, _rates(link)
    expected = pinned or receiver.dialect or receiver.memory.get("dialect")
    heard = receiver.ready and not receiver.found and not receiver.health.quiet_s
    new = receiver.found or not receiver.ready  # the pins are pulled once for each outage
    name, silent = yield from _listen_first(link, rates[0], dialects, heard)
    if name:
        return name
    if silent and expected == "nmea" and (pinned or receiver.dialect or new):
        # A receiver that takes no commands cannot be woken by a search, but could be missed during one.
        name = "nmea" if receiver.found and not receiver.health.silent() else None
    else:
        if expected == "nemerix" and silent and new:
            name = yield from _rouse(link, rates[0], dialects, reset)
        name = name or (yield from _sweep(link, rates, dialects, silent))
        if not name and new:
            receiver.reset_due = True
            name = yield from _rouse(link, rates[0], dialects, wake)
        if not name and receiver.reset_due and not _may_be_slow(link, expected):
            receiver.reset_due = False
            name = yield from _rouse(link, rates[0], dialects, reset)
    if not name:
        link.feed.set_baud(rates[0])
        if not (silent or new or rates[0] == receiver.health.heard_baud) and _may_be_slow(link, expected):
            try_next_rate(link)
    return name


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
    for rate in (settings.baud, link.receiver.memory.get("baud")) + _RATES:
        if rate and rate not in rates:
            rates.append(rate)
    return rates


def _rates(link: "Link") -> "list[int]":
    """The present rate goes first, unless nothing has been heard at it and the settings may name another."""
    receiver, rates = link.receiver, _likeliest(link)
    if link.settings.baud_search and (receiver.found or (receiver.ready and not receiver.is_stale())):
        return [link.feed.baud] + [rate for rate in rates if rate != link.feed.baud]
    return rates


def _listen_first(
    link: "Link", rate: int, dialects: "list[Row]", heard: bool = False
) -> "Steps[tuple[str | None, bool]]":
    """The dialect at the likeliest rate, and whether the line was silent."""
    received = link.feed.received
    dialect = yield from subjob(_listen(link, rate, dialects, 2, heard))
    return dialect, link.feed.received == received


def _sweep(link: "Link", rates: "list[int]", dialects: "list[Row]", silent: bool) -> "Steps[str | None]":
    """On a silent line it is quick, so that a slow receiver's next fix finds the likeliest rate again."""
    received = link.feed.received
    for rate in rates[1:]:
        paused = silent or link.receiver.health.still_s >= PAUSE_S
        dialect = yield from _listen(link, rate, dialects, 0 if paused else 2)
        if dialect:
            return dialect
        if silent and link.feed.received != received:  # it has only now begun to talk
            dialect, silent = yield from _listen_first(link, rates[0], dialects)
            return dialect if dialect or silent else (yield from subjob(_sweep(link, rates, dialects, False)))
    return None


def _listen(
    link: "Link", rate: int, dialects: "list[Row]", rounds: int, heard: bool = False
) -> "Steps[str | None]":
    """Give up after `rounds` without a sentence; 0 is a glance, for an answer alone.

    A receiver that talks but does not answer is plain NMEA.
    """
    if link.feed.baud != rate:
        link.feed.set_baud(rate)
        yield None  # for the bytes that came at the old rate
    before = link.heard
    link.inbox.clear()

    def match(message: bytes) -> "str | None":
        return dialect_of(dialects, message)

    for attempt in range(TRIES):
        for row in dialects:
            probe = probe_of(row, attempt)
            link.feed.write(probe)
            dialect = yield from link.wait(match, link.line_ms(len(probe)) + _BETWEEN_PROBES_MS, False)
            if dialect:
                return dialect
        dialect = yield from link.wait(match, _ROUND_MS if rounds else _GLANCE_MS, attempt == TRIES - 1)
        heard = heard or link.heard != before
        if dialect or (heard and not dialects):
            return dialect or "nmea"
        if not heard and attempt + 1 >= rounds:
            return None
        rounds = rounds or 1
    return "nmea"


def _rouse(
    link: "Link", rate: int, dialects: "list[Row]", pull: "Callable[[Link], Steps[bool]]"
) -> "Steps[str | None]":
    """An iTrax may be asleep, and a Nemerix needs a reset after power-up."""
    link.feed.set_baud(rate)
    return (yield from _listen(link, rate, dialects, 2)) if (yield from pull(link)) else None


def wake(link: "Link") -> "Steps[bool]":
    """Toggle the wake pin. Return whether there is one."""
    pin = link.receiver.pins.get("pin_wake")
    if pin:
        pin.value(0 if pin.value() else 1)
        yield from link.pause(_WAKE_MS)
    return bool(pin)


def reset(link: "Link") -> "Steps[bool]":
    pin = link.receiver.pins.get("pin_reset")
    if pin:
        pin.value(0)
        yield from link.pause(_RESET_MS)
        pin.value(1)
    return bool(pin)
