"""CASIC's binary frame: BA CE, length, class, id, a payload of whole words, and the sum of the words."""

import struct
from enum import Enum

SYNC = b"\xba\xce"
OVERHEAD = 10


class Kind(bytes, Enum):
    """A message's class and id."""

    NAV_STATUS = b"\x01\x00"
    NAV_DOP = b"\x01\x01"
    NAV_PV = b"\x01\x03"
    NAK = b"\x05\x00"
    ACK = b"\x05\x01"
    MSG = b"\x06\x01"
    RST = b"\x06\x02"
    TP = b"\x06\x03"
    RATE = b"\x06\x04"
    CFG = b"\x06\x05"
    TMODE = b"\x06\x06"
    NAVX = b"\x06\x07"
    NAVMODE = b"\x06\x0b"
    AID_INI = b"\x0b\x01"


def pack(kind: bytes, payload: bytes = b"") -> bytes:
    body = struct.pack("<H", len(payload)) + kind + payload
    total = sum(word for (word,) in struct.iter_unpack("<I", body))
    return SYNC + body + struct.pack("<I", total % 2**32)


def unpack(data: bytes) -> tuple[bytes, bytes] | None:
    """The kind and payload of the whole, good frame that `data` starts with."""
    length = int.from_bytes(data[2:4], "little")
    kind, payload = data[4:6], data[6 : 6 + length]
    if length % 4 or len(data) < length + OVERHEAD or not data.startswith(pack(kind, payload)):
        return None
    return kind, payload
