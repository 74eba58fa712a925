"""Reads and writes a u-blox's settings, as tables/ublox_keys.txt lays them out."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.binary import ubx_frame
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.ublox import field, packed

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.ublox import Driver
    from gpsbox.tables import Row

    Wishes = list[tuple[Row, int | None]]  # settings and their new values; None leaves one as it is

_VALSET = const(0x068A)
_VALGET = const(0x068B)
_RAM = const(1)  # among the layers
_HEAD = const(4)  # bytes before the first key
_KEY = const(4)


def size_of(key: int) -> int:
    """In bytes, which its top digit tells."""
    return 1 << max(0, (key >> 28) - 2)


def valset(values: "list[tuple[int, int]]", layers: int = _RAM) -> bytes:
    pairs = [packed(key, _KEY) + packed(value, size_of(key)) for key, value in values]
    return ubx_frame(_VALSET, bytes((0, layers, 0, 0)) + b"".join(pairs))


def valget(driver: "Driver", name: str, keys: "list[int]") -> "Steps[list[bytes]]":
    """The keys' values in its RAM. It refuses all if it lacks one."""
    frame = ubx_frame(_VALGET, bytes(_HEAD) + b"".join([packed(key, _KEY) for key in keys]))
    rest = (yield from driver.ask(name, frame, True))[_HEAD:]
    found = {}
    while rest:
        key = field(rest, "U4", "0")
        end = _KEY + size_of(key)
        found[key], rest = rest[_KEY:end], rest[end:]
    if not all(key in found for key in keys):
        raise Refused("refused: its answer lacks " + name)
    return [found[key] for key in keys]


def exchange(driver: "Driver", has_keys: bool, values: "list[tuple[str, int | None]]") -> "Steps[list[int]]":
    """Set those that have a value, and return what all had before."""
    wishes: Wishes = []
    for name, value in values:
        yield None
        row = tables.find("ublox_keys", name)
        if not row or not row["key" if has_keys else "message"]:
            raise cannot("set " + name)
        wishes.append((row, value))
    return (yield from (_by_keys if has_keys else _by_messages)(driver, wishes))


def _by_keys(driver: "Driver", wishes: "Wishes") -> "Steps[list[int]]":
    name, keys = wishes[0][0]["name"], [int(row["key"], 16) for row, _ in wishes]
    found = yield from valget(driver, name, keys)
    before = [field(data, row["type"], "0") for data, (row, _) in zip(found, wishes)]
    changes = [
        (key, new) for key, old, (_, new) in zip(keys, before, wishes) if new is not None and new != old
    ]
    if changes:
        yield from driver.ask(name, valset(changes))
    return before


def _by_messages(driver: "Driver", wishes: "Wishes") -> "Steps[list[int]]":
    """Each message is read, changed and sent back, so that its other fields stay as they are."""
    before: dict[str, int] = {}
    for first, _ in wishes:
        if first["name"] in before:
            continue
        kind, selector = int(first["message"][:4], 16), bytes.fromhex(first["message"][4:])
        old = yield from driver.ask(first["name"], ubx_frame(kind, selector), True)
        if not old.startswith(selector):
            raise Refused("refused: it answered for another than " + first["name"])
        new = old
        for row, value in wishes:
            if row["message"] == first["message"]:
                before[row["name"]] = field(old, row["type"], row["at"])
                if value is not None and value != before[row["name"]]:
                    new = _patched(new, row["type"], row["at"], value)
                    new = _patched(new, "L1", row["mask"], 1) if row["mask"] else new
        if new != old:
            yield from driver.ask(first["name"], ubx_frame(kind, new))
    return [before[row["name"]] for row, _ in wishes]


def _patched(payload: bytes, form: str, place: str, value: int) -> bytes:
    start, _, bit = place.partition(".")
    at, size = int(start), int(form[1])
    if bit:
        value = payload[at] & ~(1 << int(bit)) | value << int(bit)
    return payload[:at] + packed(value, size) + payload[at + size :]
