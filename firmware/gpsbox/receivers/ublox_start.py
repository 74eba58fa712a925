"""Learns which u-blox this is, and starts one that was left stopped."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.binary import ubx_frame
from gpsbox.receivers.fields import Ordered, whole
from gpsbox.receivers.ublox import field, message

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.ublox import Driver

_MON_VER = const(0x0A04)
_TEXT = const(30)  # bytes of each of its strings, but for the hardware version
_EXTENSIONS_AT = const(40)
_LABELS = {"FWVER": "firmware", "PROTVER": "protocol", "MOD": "module"}
_ANTENNA = {2: "connected", 3: "shorted", 4: "open"}  # the others are "starting" and "not known"
_START_GNSS = const(9)  # a mode of CFG-RST


def _text(data: bytes) -> str:
    return "".join([chr(byte) for byte in data.partition(b"\0")[0] if ord(" ") <= byte <= ord("~")]).strip()


def versions(payload: bytes) -> "Result":
    """MON-VER in words. Older firmware has a space after a label, newer an =, and a 6 may have no labels."""
    hardware = _text(payload[_TEXT:_EXTENSIONS_AT])
    found: Result = Ordered((("software", _text(payload[:_TEXT])), ("hardware", hardware)))
    listed: list[str] = []
    for at in range(_EXTENSIONS_AT, len(payload), _TEXT):
        text = _text(payload[at : at + _TEXT])
        label, _, value = text.replace("=", " ", 1).partition(" ")
        if label in _LABELS:
            found[_LABELS[label]] = value
        elif not value:
            listed += text.split(";")
    protocol = whole(str(found.get("protocol")).partition(".")[0]) or 0
    for row in list(tables.rows("ublox_generations")):
        if row["hardware"] == hardware or int(row["protocol"]) <= protocol:
            found["generation"] = int(row["generation"])
        if row["hardware"] == hardware:
            break
    if "GPS" in listed:
        found["supports"] = [row["name"] for row in tables.rows("ublox_systems") if row["listed"] in listed]
    return found


def identify(driver: "Driver") -> "Steps[Result]":
    """Keeps the generation, the protocol's version and the systems that it lists."""
    found = versions((yield from driver.ask("MON-VER", ubx_frame(_MON_VER), True)))
    supports = found.get("supports")
    kept = [str(found["generation"]), str(found.get("protocol", ""))]
    driver.receiver.kept["MON-VER"] = kept + (supports if isinstance(supports, list) else [])
    return found


def poll(driver: "Driver", name: str, tries: int) -> "Steps[Result]":
    """The decoded answer to a row of tables/ublox_messages.txt."""
    row = tables.find("ublox_messages", name)
    assert row
    payload = yield from driver.ask(name, message(name), True, tries)
    values: Result = Ordered()
    for word in row["reply"].split():
        label, form, at = word.replace("@", "=").split("=")
        values[label] = payload[int(at) :].hex() if form == "X" else field(payload, form, at)
    return values


def info(driver: "Driver") -> "Steps[Result]":
    found = yield from identify(driver)
    driver.receiver.antenna = None
    try:
        state = yield from poll(driver, "MON-RF" if (yield from driver.has_keys()) else "MON-HW", 1)
        driver.receiver.antenna = _ANTENNA.get(int(str(state["antenna_status"])))
    except (NoAnswer, Refused):
        pass  # a clone may lack the message
    if driver.receiver.antenna:
        found["antenna"] = driver.receiver.antenna
    return found


def greet(driver: "Driver", silent: bool) -> "Steps[None]":
    driver.receiver.kept.pop("MON-VER", None)  # it may be another receiver now
    yield from info(driver)
    if silent:
        yield from driver.link.send(message("CFG-RST", 0, _START_GNSS))
