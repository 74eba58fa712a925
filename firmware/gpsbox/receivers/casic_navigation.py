"""A CASIC's motion model and satellite systems. V5 has both in CFG-NAVX; V6 has the model in CFG-NAVMODE."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.casic import packet
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import UNCONFIRMED, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.casic import Driver
    from gpsbox.receivers.link import Result

# By CASIC's numbers, which are not u-blox's. The last three allow 1, 2 and 4 g.
MODELS = ("portable", "stationary", "pedestrian", "car", "sea", "airborne", "airborne", "airborne")
_SYSTEMS = (("GPS", 1), ("GLONASS", 4), ("BeiDou", 2))
_CFG_NAVX = const(0x0607)
_CFG_NAVMODE = const(0x060B)
_NAVX_BYTES = const(44)
_NAVMODE_BYTES = const(16)
_NAVX_MODEL = const(4)  # offsets
_NAVX_SYSTEMS = const(13)
_ONLY_THE_MODEL = b"\1\0\0\0"  # CFG-NAVX starts with a mask of the fields to apply


def _read(driver: "Driver") -> "Steps[bytes]":
    """CFG-NAVX or CFG-NAVMODE, which differ in length. Empty if the receiver tells neither."""
    generation = yield from driver.generation()
    if not generation or generation > 6:
        return b""
    kind, length = (_CFG_NAVMODE, _NAVMODE_BYTES) if generation == 6 else (_CFG_NAVX, _NAVX_BYTES)
    try:
        payload = (yield from driver.exchange(kind))[-1]
    except (NoAnswer, Refused):
        return b""
    return payload if len(payload) == length else b""


def _model_in(payload: bytes) -> "int | None":
    return payload[_NAVX_MODEL if len(payload) == _NAVX_BYTES else 0] if payload else None


def read_motion(driver: "Driver") -> "Steps[str | None]":
    model = _model_in((yield from _read(driver)))
    return MODELS[model] if model is not None and model < len(MODELS) else None


def set_model(driver: "Driver", model: int) -> "Steps[Result]":
    before = yield from _read(driver)
    if _model_in(before) == model:
        return result()
    if not before:
        yield from driver.link.send(packet("11", model))  # in no specification, but in use on the L76K
        return result(UNCONFIRMED)
    if len(before) == _NAVX_BYTES:
        yield from driver.exchange(_CFG_NAVX, _ONLY_THE_MODEL + bytes((model,)) + before[_NAVX_MODEL + 1 :])
    else:
        yield from driver.exchange(_CFG_NAVMODE, bytes((model,)) + before[1:])
    after = _model_in((yield from _read(driver)))
    if after not in (model, None):
        raise Refused("refused: it has kept its motion model")
    return result(UNCONFIRMED) if after is None else result()


def bits_of(names: "list[str]") -> int:
    bits = [bit for name, bit in _SYSTEMS if name in names]
    if len(bits) < len(names):
        raise cannot("be set to any system but GPS, GLONASS and BeiDou")
    return sum(bits)


def _names_of(bits: int) -> "list[str]":
    return [name for name, bit in _SYSTEMS if bits & bit]


def _read_bits(driver: "Driver") -> "Steps[int | None]":
    payload = yield from _read(driver)
    return payload[_NAVX_SYSTEMS] if len(payload) == _NAVX_BYTES else None


def read_systems(driver: "Driver") -> "Steps[list[str] | None]":
    bits = yield from _read_bits(driver)
    return None if bits is None else _names_of(bits)


def set_systems(driver: "Driver", bits: int) -> "Steps[Result]":
    """A model that lacks a system takes the others without a word, so then the change is undone."""
    before = yield from _read_bits(driver)
    if before == bits:
        return result()
    yield from driver.link.send(packet("04", bits))
    after = None if before is None else (yield from _read_bits(driver))
    if after is None:
        return result(UNCONFIRMED)
    if after != bits:
        yield from driver.link.send(packet("04", before))
        raise Refused("refused: asked for those systems, it used " + " and ".join(_names_of(after)))
    return result()
