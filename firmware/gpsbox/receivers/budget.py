"""The line's speed: whether the sentences fit it, and changing it without losing the receiver."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.fields import decimal_text
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Dialect
    from gpsbox.receivers.link import Link, Periods

# Characters with the line end, for one line. The iTrax manual gives all but GSV and the last three.
LENGTHS = {"GLL": 51, "GGA": 82, "VTG": 40, "RMC": 75, "GSA": 67, "GSV": 70, "ZDA": 34, "FOM": 19, "PPS": 35}
LENGTHS.update({"GRS": 82, "GST": 70, "CHN": 206})
_GSV_LINES = const(3)  # for each system at the least, as more satellites will rise
_MARGIN_PERCENT = const(10)  # for answers, and for the further fields and decimals of newer receivers
_FRESH_LOAD_S = const(11)  # until the line's load has been measured anew
_SLOW_S = const(5)  # a receiver with fixes further apart may fill the line for a while, and lose nothing
_BITS = const(10)  # of a character on the line
_SWITCH_MS = const(150)  # for the receiver to read the command
_QUEUED_BYTES = const(100)  # and to end the sentence in hand


def needed_baud(link: "Link", interval_ms: int, periods: "Periods") -> int:
    gsvs = link.receiver.decoder.sky.gsv_round()
    chosen = [name for name in link.settings.rx_systems or () if name != "QZSS"]  # which goes with GPS
    systems = max(1, len({talker for talker, _, _ in gsvs}), len(chosen))
    lines = {"GSA": systems, "GRS": systems, "GSV": max(_GSV_LINES * systems, len(gsvs))}
    thousandths = 0  # of a character, for each fix
    for name in periods:
        thousandths += LENGTHS[name] * lines.get(name, 1) * 1000 // periods[name]
    thousandths += thousandths * _MARGIN_PERCENT // 100
    return (thousandths + interval_ms - 1) // interval_ms * _BITS


def _figures(need: int, interval_ms: int, baud: int) -> str:
    text = "at %s Hz the sentences need %d characters a second, and %d baud carries %d"
    return text % (decimal_text(1000000 // interval_ms), need // _BITS, baud, baud // _BITS)


def must_fit(link: "Link", interval_ms: int, periods: "Periods", baud: int) -> None:
    need = needed_baud(link, interval_ms, periods)
    if need > baud:
        raise ValueError(_figures(need, interval_ms, baud))


def output_must_fit(driver: "Dialect", baud: int) -> "Steps[None]":
    if baud < driver.link.feed.baud:
        interval_ms, periods = yield from subjob(driver.read_output())
        must_fit(driver.link, interval_ms, periods, baud)


def make_room(driver: "Dialect", interval_ms: int, periods: "Periods") -> "Steps[str | None]":
    """Raise the baud rate if the sentences need it, and say so. A rate in the settings is not overruled."""
    link = driver.link
    yield None  # the caller has just loaded this module
    need, before = needed_baud(link, interval_ms, periods), link.feed.baud
    yield None
    link.expected = interval_ms, periods
    if need <= before:
        link.receiver.widen_at = link.receiver.widen_at or _next_look(link)
        return None
    enough = [baud for baud in driver.bauds if need <= baud]
    if not enough:
        raise ValueError(_figures(need, interval_ms, driver.bauds[-1]))
    if link.settings.baud or not link.settings.baud_search:
        advice = "; the settings hold that rate, so first give rx baud %d" % enough[0]
        raise ValueError(_figures(need, interval_ms, before) + advice)
    yield from subjob(change(driver, enough[0]))
    link.receiver.widen_at = _next_look(link)
    return "raised to %d baud: %s" % (enough[0], _figures(need, interval_ms, before))


def _next_look(link: "Link") -> int:
    return link.receiver.health.seconds + _FRESH_LOAD_S


def widen(link: "Link") -> "Steps[None]":
    """The line is nearly full, as more satellites have risen. Go to the next baud rate."""
    if link.settings.baud or not link.settings.baud_search or link.receiver.health.interval_s() > _SLOW_S:
        return
    driver = yield from link.driver("change its baud rate")
    faster = [baud for baud in driver.bauds if baud > link.feed.baud]
    if faster and not driver.stores_baud:
        yield from subjob(change(driver, faster[0]))
        link.receiver.widen_at = _next_look(link)


def set_baud(link: "Link", baud: int) -> "Steps[str | None]":
    """Return what will happen, if the change has to wait."""
    if baud == link.feed.baud and link.receiver.dialect in (None, "nmea"):
        return None
    driver = yield from link.driver("change its baud rate")
    if baud == link.feed.baud and not driver.stores_baud:
        return None
    if baud not in driver.bauds:
        raise ValueError("the baud rate must be one of " + ", ".join(map(str, driver.bauds)))
    yield from output_must_fit(driver, baud)
    if driver.stores_baud:
        return (yield from driver.store_baud(baud))
    yield from change(driver, baud)
    return None


def change(driver: "Dialect", baud: int, command: bytes = b"") -> "Steps[None]":
    """Move both ends. Unless the receiver answers there, move both back."""
    link, before = driver.link, driver.link.feed.baud
    for _ in range(TRIES - 1):
        if (yield from _switch(link, command or driver.baud_command(baud), baud)):
            return
        # If it took the command but cannot be heard, it may still hear this.
        if not (yield from _switch(link, driver.baud_command(before), before)):
            link.receiver.mark_stale()
            raise NoAnswer("no answer at %d baud, nor back at %d; searching for it" % (baud, before))
    raise Refused("refused: no answer at %d baud, so the line is back at %d" % (baud, before))


def _switch(link: "Link", command: bytes, baud: int) -> "Steps[bool]":
    yield from link.send(command)
    yield from link.pause(_SWITCH_MS + link.line_ms(_QUEUED_BYTES))
    link.feed.set_baud(baud)
    return (yield from link.answers())
