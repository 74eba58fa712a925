"""An iTrax's rate and sentences."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import (
    decimal_text,
    is_hex,
    scaled,
)
from gpsbox.receivers.itrax import SENTENCES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Periods

    Changes = tuple[list[tuple[str, str]], str | None]  # commands with their arguments, and a note

_BITS = (0x2000, 0x8000, 0x0002, 0x0001, 0x1000, 0x4000, 0x0004, 0x0020, 0x0010)  # in NMEA's mask
_FACTORY_MASK = const(0xA003)
_SHORTEST_MS = const(100)


def mask_of(names: "Periods | list[str] | set[str]") -> int:
    return sum([bit for name, bit in zip(SENTENCES, _BITS) if name in names])


def _periods_of(mask: int) -> "Periods":
    return {name: 1 for name, bit in zip(SENTENCES, _BITS) if mask & bit}


def read_mask(driver: "Driver") -> "Steps[int]":
    """It is remembered, as one that does not tell it shows nothing while navigation is stopped."""
    text = yield from driver.read_field("NMEA")
    mask = int(text, 16) if is_hex(text) else (yield from _observe_mask(driver))
    driver.receiver.kept["NMEA"] = ["%04X" % mask]
    return mask


def _observe_mask(driver: "Driver") -> "Steps[int]":
    """What is heard adds to the last known mask: without a fix, some sentences do not come."""
    link = driver.link
    names: set[str] = set()
    link.on_standard = lambda line: names.add(line[3:6])
    yield from link.pause(2 * link.timeout_ms())
    link.on_standard = None
    for message in link.inbox:
        if message.startswith(b"$PFST,"):
            names.add(message[6:9].decode())  # FOM and PPS
    known = int(driver.receiver.kept.get("NMEA", ["0"])[0], 16) or mask_of(link.settings.rx_sentences or {})
    mask = known | mask_of(names)
    return mask if mask & ~mask_of(["GSV"]) else _FACTORY_MASK


def read_output(driver: "Driver") -> "Steps[tuple[int, Periods]]":
    return (yield from driver.read_interval()), _periods_of((yield from read_mask(driver)))


def prepare(driver: "Driver", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Changes]":
    """Check the new output, and make room for it on the line."""
    driver.need_sentences(periods or ())
    if interval_ms and interval_ms < _SHORTEST_MS:
        raise cannot("do that rate, only 0.001 to 10 Hz")
    if periods and max(periods.values()) > 1:
        raise cannot("send a sentence less often than its fixes")
    if interval_ms not in (None, 1000) and driver.link.settings.rx_pps not in (None, "off"):
        raise ValueError("the pulse needs one fix a second; first give rx pps off")
    old_interval, old_periods = yield from read_output(driver)
    interval_ms = interval_ms or old_interval
    note = yield from subjob(_make_room(driver, interval_ms, periods or old_periods))
    changes = []
    if periods:  # always, as the old ones may be a guess
        changes.append(("NMEA", "%04X" % mask_of(periods)))
    if interval_ms != old_interval:
        changes.append(("FIXRATE", decimal_text(interval_ms)))
    return changes, note


def _make_room(driver: "Driver", interval_ms: int, periods: "Periods") -> "Steps[str | None]":
    from gpsbox.receivers.budget import make_room

    return (yield from make_room(driver, interval_ms, periods))


def make_room_for(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    if name == "PPSMODE":
        if int(fields[0]):
            yield from driver.need_one_hertz()
        return None
    from gpsbox.receivers import budget

    yield None
    interval_ms, periods = yield from read_output(driver)
    if name == "FIXRATE":
        interval_ms = (scaled(fields[0]) or 0) // 1000000
    elif fields[0]:
        periods = _periods_of(int(fields[0], 16))
    if fields[1:]:
        budget.must_fit(driver.link, interval_ms, periods, int(fields[1]))
        return None
    return (yield from budget.make_room(driver, interval_ms, periods))
