"""Which satellite systems a u-blox uses. SBAS is one of them, and any change restarts its navigation."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.binary import ubx_frame
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import DONE, result
from gpsbox.receivers.ublox_keys import valget, valset

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.ublox import Driver

_CFG_GNSS = const(0x063E)
_HEAD = const(4)  # bytes before its first block
_BLOCK = const(8)
_ENABLED_AT = const(4)  # in a block; bit 0
_RESTART_MS = const(1000)  # u-blox asks for 500 before the next command
_REGIONAL = ("QZSS", "NavIC")


def _blocks(driver: "Driver") -> "Steps[tuple[bytes, dict[str, int]]]":
    """CFG-GNSS, and the byte that enables each system in it."""
    payload = yield from driver.ask("CFG-GNSS", ubx_frame(_CFG_GNSS), True)
    places = {payload[at]: at + _ENABLED_AT for at in range(_HEAD, len(payload) - _BLOCK + 1, _BLOCK)}
    rows = tables.rows("ublox_systems")
    return payload, {row["name"]: places[int(row["id"])] for row in rows if int(row["id"]) in places}


def _keys() -> "dict[str, int]":
    return {row["name"]: int(row["key"], 16) for row in tables.rows("ublox_systems")}


def _read(driver: "Driver") -> "Steps[dict[str, bool]]":
    """The systems that it has, and whether each is on."""
    generation = yield from driver.generation()
    if generation["systems"] == "GPS":
        return {"GPS": True, "SBAS": True}  # it has no message for them
    if not (yield from driver.has_keys()):
        payload, places = yield from _blocks(driver)
        return {name: bool(payload[places[name]] & 1) for name in places}
    states, keys = {}, _keys()
    for name in keys:
        try:
            states[name] = (yield from valget(driver, name, [keys[name]]))[0] != b"\0"
        except Refused:
            pass  # it lacks that system
    return states


def _write(driver: "Driver", wished: "dict[str, bool]", states: "dict[str, bool]") -> "Steps[bool]":
    """Return whether anything had to change. A receiver may acknowledge a set that it then ignores."""
    changes = [name for name in wished if name in states and wished[name] != states[name]]
    if not changes:
        return False
    if (yield from driver.has_keys()):
        keys = _keys()
        frame = valset([(keys[name], wished[name]) for name in changes])
    else:
        payload, places = yield from _blocks(driver)
        blocks = bytearray(payload)
        for name in changes:
            blocks[places[name]] ^= 1
        frame = ubx_frame(_CFG_GNSS, bytes(blocks))
    yield from driver.ask("set of systems", frame)
    yield from driver.link.pause(_RESTART_MS)
    states = yield from _read(driver)
    if any(states.get(name) != wished[name] for name in changes):
        raise Refused("refused: it has kept other systems than these")
    return True


def _need_possible(driver: "Driver", names: "list[str]", states: "dict[str, bool]") -> "Steps[None]":
    generation = yield from driver.generation()
    listed = driver.receiver.kept["MON-VER"][2:] or list(states)
    known = [name for name in generation["systems"].split() if name in states and name in listed]
    for name in names:
        if name not in known:
            raise cannot("use %s, only %s" % (name, ", ".join(known)))
    if not 1 <= len([name for name in names if name not in _REGIONAL]) <= int(generation["at_once"]):
        raise ValueError(
            "this receiver needs one of GPS, GLONASS, Galileo and BeiDou, and takes %s at most"
            % generation["at_once"]
        )
    if "QZSS" in names and "GPS" not in names:
        raise cannot("use QZSS without GPS")
    # An M8 receives two of three bands, and Galileo shares that of GPS.
    three_bands = "GLONASS" in names and "BeiDou" in names and ("GPS" in names or "Galileo" in names)
    if three_bands and generation["generation"] == "8":
        raise cannot("use both GLONASS and BeiDou beside GPS or Galileo")


def read_systems(driver: "Driver") -> "Steps[list[str] | None]":
    states = yield from _read(driver)
    return [
        row["name"]
        for row in tables.rows("ublox_systems")
        if states.get(row["name"]) and row["name"] != "SBAS"
    ]


def set_systems(driver: "Driver", names: "list[str]") -> "Steps[Result]":
    states = yield from _read(driver)
    yield from _need_possible(driver, names, states)
    wished = {name: name in names for name in states}
    wished["SBAS"] = "GPS" in names and states.get("SBAS", False)  # it corrects only GPS
    if (yield from _write(driver, wished, states)):
        return result(DONE, ("note", "navigation has restarted, so the next fix may take half a minute"))
    return result()


def read_sbas(driver: "Driver") -> "Steps[bool]":
    if not (yield from _read(driver)).get("SBAS"):
        return False
    return (yield from driver.has_keys()) or (yield from driver.read(["SBAS-ENABLED"])) == [1]


def set_sbas(driver: "Driver", on: bool) -> "Steps[None]":
    """Before generation 9 it has a switch of its own too, which turns it off without a restart."""
    states, has_keys = (yield from _read(driver)), (yield from driver.has_keys())
    if on and not ("SBAS" in states and states.get("GPS")):
        raise cannot("use SBAS without GPS" if "SBAS" in states else "use SBAS")
    if on or has_keys:
        yield from _write(driver, {"SBAS": on}, states)
    if "SBAS" in states and not has_keys:
        yield from driver.write({"SBAS-ENABLED": int(on)})
