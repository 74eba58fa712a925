"""Reads an iTrax's settings, from a firmware that may not tell: no manual promises that it does for all."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.itrax import BITS, SENTENCES, ask
from gpsbox.receivers.numbers import is_hex

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

_FACTORY_MASK = const(0xA003)


def read_field(link: "Link", name: str) -> "Steps[str]":
    """A setting's first field, if it is told."""
    try:
        return "".join((yield from ask(link, name, []))[:1])
    except Refused:
        return ""


def read_mask(link: "Link") -> "Steps[int]":
    text = yield from read_field(link, "NMEA")
    if is_hex(text):
        return int(text, 16)
    names: set[str] = set()
    link.on_standard = lambda line: names.add(line[3:6])
    yield from link.pause(2 * link.timeout_ms())
    link.on_standard = None
    return sum([bit for name, bit in zip(SENTENCES, BITS) if name in names]) or _FACTORY_MASK
