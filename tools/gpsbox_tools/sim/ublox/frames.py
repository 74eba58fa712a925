"""UBX frames, parsed and built by pyubx2. It is slow to import, so that waits until a u-blox needs it."""

import struct
from typing import NamedTuple

SYNC = b"\xb5\x62"
HEAD, OVERHEAD = 6, 8
VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8}  # by a key's top digit

# pyubx2 can neither parse nor build CFG-TP, whose field `length` has the name of one of its own.
OLD_PULSE = b"\x06\x07"
OLD_PULSE_LAYOUT = struct.Struct("<IIbB2xh6x")
OLD_PULSE_FIELDS = ("interval", "length", "status", "timeRef", "antennaCableDelay")


class Message(NamedTuple):
    name: str  # such as CFG-RATE
    kind: bytes  # the class and id
    payload: bytes
    fields: dict[str, int]  # by pyubx2's names; empty in a poll


def parse(frame: bytes, is_poll: bool) -> Message:
    """A frame from the host. Raises ValueError if pyubx2 cannot read it."""
    import pyubx2

    kind, payload = frame[2:4], frame[HEAD:-2]
    if is_poll:
        return Message(name_of(frame), kind, payload, {})
    if kind == OLD_PULSE and len(payload) == OLD_PULSE_LAYOUT.size:
        values = OLD_PULSE_LAYOUT.unpack(payload)
        return Message("CFG-TP", kind, payload, dict(zip(OLD_PULSE_FIELDS, values, strict=True)))
    try:
        parsed = pyubx2.UBXReader.parse(frame, msgmode=pyubx2.SET)
    except (pyubx2.UBXMessageError, pyubx2.UBXParseError, pyubx2.UBXTypeError) as error:
        raise ValueError(str(error)) from error
    fields = {name: value for name, value in vars(parsed).items() if not name.startswith("_")}
    return Message(parsed.identity, kind, payload, fields)


def is_sound(frame: bytes) -> bool:
    import pyubx2

    return bool(pyubx2.isvalid_checksum(frame))


def name_of(frame: bytes) -> str:
    """Empty if it has none. The first byte of an MGA message's payload is part of its name."""
    import pyubx2

    kind = frame[2:4]
    return str(pyubx2.UBX_MSGIDS.get(kind) or pyubx2.UBX_MSGIDS.get(kind + frame[HEAD : HEAD + 1], ""))


def build(name: str, **fields: object) -> bytes:
    """A frame from the receiver, from its fields or its whole `payload`."""
    import pyubx2

    if name == "CFG-TP":
        payload = OLD_PULSE_LAYOUT.pack(*(fields[field] for field in OLD_PULSE_FIELDS))
        body = OLD_PULSE + len(payload).to_bytes(2, "little") + payload
        return SYNC + body + bytes(pyubx2.calc_checksum(body))
    return bytes(pyubx2.UBXMessage(name[:3], name, pyubx2.GET, **fields).serialize())


def key_name(key: int) -> str:
    """Empty if there is no such key."""
    import pyubx2

    return next((name for name, (known, _) in pyubx2.UBX_CONFIG_DATABASE.items() if known == key), "")


def key_of(name: str) -> int:
    import pyubx2

    return int(pyubx2.UBX_CONFIG_DATABASE[name][0])


def size_of(key: int) -> int:
    return VALUE_BYTES[key >> 28 & 7]
