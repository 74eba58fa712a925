"""Reads and writes the settings of a u-blox from generation 9 on, where each has a key."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.binary import ubx_frame
from gpsbox.receivers.ublox import field, packed, setting

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.ublox import Driver, Values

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


def exchange(driver: "Driver", values: "Values", names: "list[str]") -> "Steps[list[int]]":
    """Set those that have a value, and return what all had before."""
    keys, forms = [], []
    for name in names:
        yield None
        key, form = setting(name, "key", "type")
        keys.append(int(key, 16))
        forms.append(form)
    found = yield from valget(driver, names[0], keys)
    before = [field(data, form, "0") for data, form in zip(found, forms)]
    wanted = zip(keys, before, [values[name] for name in names])
    changes = [(key, new) for key, old, new in wanted if new is not None and new != old]
    if changes:
        yield from driver.ask(names[0], valset(changes))
    return before
