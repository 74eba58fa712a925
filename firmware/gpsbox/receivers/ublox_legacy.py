"""Reads and writes the settings of a u-blox before generation 9, where each is a field of a CFG message."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import Refused
from gpsbox.receivers.binary import ubx_frame
from gpsbox.receivers.ublox import field, packed, setting

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.ublox import Driver, Values


def exchange(driver: "Driver", values: "Values", names: "list[str]") -> "Steps[list[int]]":
    """Set those that have a value, and return what all had before.

    Each message is read, changed and sent back, so that its other fields stay as they are.
    """
    places = []
    for name in names:
        yield None
        places.append(setting(name, "message", "type", "at", "mask"))
    before: dict[str, int] = {}
    for first, (message, _, _, _) in zip(names, places):
        if first in before:
            continue
        kind, selector = int(message[:4], 16), bytes.fromhex(message[4:])
        old = yield from driver.ask(first, ubx_frame(kind, selector), True)
        if not old.startswith(selector):
            raise Refused("refused: it answered for another than " + first)
        new = old
        for name, (its_message, form, at, mask) in zip(names, places):
            if its_message == message:
                before[name], value = field(old, form, at), values[name]
                if value is not None and value != before[name]:
                    new = _patched(new, form, at, value)
                    new = _patched(new, "L1", mask, 1) if mask else new
        if new != old:
            yield from driver.ask(first, ubx_frame(kind, new))
    return [before[name] for name in names]


def _patched(payload: bytes, form: str, place: str, value: int) -> bytes:
    start, _, bit = place.partition(".")
    at, size = int(start), int(form[1])
    if bit:
        value = payload[at] & ~(1 << int(bit)) | value << int(bit)
    return payload[:at] + packed(value, size) + payload[at + size :]
