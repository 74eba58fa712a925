"""`rx do` for a u-blox: a setting, a poll, or one of the few commands that need code of their own."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import DONE, UNCONFIRMED, as_line, result, sentence
from gpsbox.receivers.link import TRIES
from gpsbox.receivers.ublox import message
from gpsbox.receivers.ublox_keys import size_of, valget, valset

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.ublox import Driver

_ONE_BIT = const(1)  # a key's top digit
_EIGHT_BYTES = const(5)
_PORT_GROUPS = (0x52, 0x73, 0x74)  # its second byte, for UART1 and its protocols


def run(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    if name.isdigit():
        return _pubx(driver, name, fields)
    if name.startswith("CFG-VAL"):
        return _by_key(driver, name, fields)
    values = [int(text) for text in fields]
    if name == "CFG-RST":
        from gpsbox.receivers.ublox_power import reset

        return reset(driver, *values)
    if name.startswith("CFG-"):
        return _acknowledged(driver, name, message(name, *values))
    return _setting(driver, name, values) if tables.find("ublox_keys", name) else _poll(driver, name)


def _acknowledged(driver: "Driver", name: str, frame: bytes) -> "Steps[Result]":
    yield from driver.ask(name, frame)
    return result()


def _setting(driver: "Driver", name: str, values: "list[int]") -> "Steps[Result]":
    if not values:
        return result(DONE, ("value", (yield from driver.read([name]))[0]))
    yield from driver.write({name: values[0]})
    if name == "TP-POL":
        driver.receiver.edge = "rising" if values[0] else "falling"
    return result(DONE, ("value", values[0]))


def _poll(driver: "Driver", name: str) -> "Steps[Result]":
    from gpsbox.receivers.ublox_start import identify, poll

    answer = result()
    answer.update((yield from (identify(driver) if name == "MON-VER" else poll(driver, name, TRIES))))
    return answer


def _pubx(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    yield from driver.link.send(as_line(sentence(",".join(["PUBX", name] + fields))))
    if name == "41":
        yield from driver.link.pause(driver.link.timeout_ms())
        driver.receiver.mark_stale()  # it may be at another baud rate now
    return result(UNCONFIRMED)


def _by_key(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    if not (yield from driver.has_keys()):
        raise cannot("take keys, which came with the M9")
    key = int(fields[1 if name == "CFG-VALDEL" else 0], 16)
    if not _ONE_BIT <= key >> 28 <= _EIGHT_BYTES:
        raise ValueError("a key has 8 hexadecimal digits, and the first is 1 to 5")
    if name == "CFG-VALGET":
        (data,) = yield from valget(driver, "key", [key])
        return result(DONE, ("value", int.from_bytes(data, "little")))
    if name == "CFG-VALDEL":
        return (yield from _acknowledged(driver, "key", message(name, int(fields[0]), key)))
    numbers = [int(text) for text in fields[1:]]
    _need_fit(key, numbers[0])
    if key >> 16 & 0xFF in _PORT_GROUPS:
        driver.receiver.mark_stale()
    return (yield from _acknowledged(driver, "key or value", valset([(key, numbers[0])], *numbers[1:])))


def _need_fit(key: int, value: int) -> None:
    count = 1 << 8 * size_of(key)
    low, high = (0, 1) if key >> 28 == _ONE_BIT else (-count // 2, count - 1)
    if not low <= value <= high:
        raise ValueError("that key's value must be %d to %d" % (low, high))
