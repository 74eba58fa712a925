"""`rx send` with a binary frame in hex: completes it, guards it, and shows the answer."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import Refused, binary
from gpsbox.receivers.binary import CASIC, LONGEST_PAYLOAD, UBX, kind_of, payload_of
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Result
    from gpsbox.tables import Row

_SYNCS = {"ublox": UBX, "casic": CASIC}
_NAK = const(0x0500)
_ACK = const(0x0501)
_CFG = const(6)  # the class that is acknowledged
_CFG_RST = const(0x0604)
_MOST_REPLIES = const(3)
_CASIC_WORD = const(4)  # bytes


def send(link: "Link", text: str) -> "Steps[Result]":
    """Like a raw sentence, it is sent once. The guards go by the frame, and not by the receiver."""
    dialect, frame = _complete(_bytes_of(text), link.receiver.dialect)
    link.need_confirm((yield from subjob(_danger(dialect, frame))))
    kind = kind_of(frame)
    replies: list[str] = []

    def is_last(message: bytes) -> "bool | None":
        heard = kind_of(message)
        if heard in (_ACK, _NAK) and payload_of(message)[:2] != kind.to_bytes(2, "big"):
            return None
        if heard == _NAK:
            raise Refused("refused: the receiver answered " + _in_hex(message))
        if heard in (_ACK, kind) and len(replies) < _MOST_REPLIES:
            replies.append(_in_hex(message))
        return heard == _ACK or (heard == kind and kind >> 8 != _CFG) or None

    binary.listen(link)
    yield from link.send(frame)
    yield from link.wait(is_last, link.timeout_ms())
    return result(DONE if replies else UNCONFIRMED, ("sent", _in_hex(frame)), ("replies", replies or None))


def _in_hex(data: bytes) -> str:
    return data.hex(" ").upper()


def _bytes_of(text: str) -> bytes:
    data = b""
    for word in text.upper().replace(",", " ").replace("0X", " ").split():
        if word.strip("0123456789ABCDEF") or (len(word) > 1 and len(word) % 2):
            raise ValueError("%s is not hexadecimal, with two digits for each byte" % word[:20])
        data += bytes.fromhex(word if len(word) > 1 else "0" + word)
    return data


def _complete(data: bytes, dialect: "str | None") -> "tuple[str, bytes]":
    """The frame's dialect, which its sync bytes name or else is the receiver's, and the whole frame."""
    for name in _SYNCS:
        if data.startswith(_SYNCS[name]):
            dialect, data = name, data[2:]
            break
    if dialect not in _SYNCS:
        raise ValueError("give a sentence, or a frame that starts with B5 62 (u-blox) or BA CE (CASIC)")
    if len(data) < 2:
        raise ValueError("a frame needs its class and id")
    frame = _complete_ubx(data) if dialect == "ublox" else _complete_casic(data)
    if len(payload_of(frame)) > LONGEST_PAYLOAD:
        raise ValueError("a payload has at most %d bytes" % LONGEST_PAYLOAD)
    return dialect, frame


def _complete_ubx(data: bytes) -> bytes:
    kind, rest = int.from_bytes(data[:2], "big"), data[2:]
    length = int.from_bytes(rest[:2], "little")
    # The four bytes of a hot start begin like a length of 0.
    if len(rest) not in (length + 2, length + 4) or (kind == _CFG_RST and len(rest) == 4):
        return binary.ubx_frame(kind, rest)
    return _agreeing(binary.ubx_frame(kind, rest[2 : 2 + length]), data)


def _complete_casic(data: bytes) -> bytes:
    """A payload is whole words, so the count of bytes shows whether the length is there."""
    length = int.from_bytes(data[:2], "little")
    if length % _CASIC_WORD or len(data) not in (length + 4, length + 8):
        return binary.casic_frame(int.from_bytes(data[:2], "big"), data[2:])
    return _agreeing(binary.casic_frame(int.from_bytes(data[2:4], "big"), data[4 : 4 + length]), data)


def _agreeing(frame: bytes, typed: bytes) -> bytes:
    if not frame.startswith(typed, 2):
        checksum = _in_hex(frame[-2:] if frame.startswith(UBX) else frame[-4:])
        raise ValueError(
            "the checksum should be %s; if that is payload, give its length before it" % checksum
        )
    return frame


def _danger(dialect: str, frame: bytes) -> "Steps[str | None]":
    """Why it needs --confirm, if it does. Raises ValueError if it must never be sent."""
    yield None
    payload = payload_of(frame)
    verdicts: dict[str, str] = {}
    name = "%02X-%02X" % divmod(kind_of(frame), 256)
    for row in _guards(dialect, name):
        if all(_holds(test, payload) for test in row["when"].split()):
            verdicts.setdefault(row["verdict"], row["why"])
        yield None
    if "refuse" in verdicts:
        raise ValueError(verdicts["refuse"])
    danger = verdicts.get("confirm")
    if not danger and any(start in payload for start in (UBX, CASIC, b"$P", b"$CIRO")):
        return "the payload seems to hold another command, which a receiver might carry out"
    return danger


def _guards(dialect: str, name: str) -> "Iterator[Row]":
    yield from tables.rows("guards", dialect + " " + name)
    if dialect == "ublox":  # a CASIC's two digits name a sentence
        yield from tables.rows("guards", "ublox " + name[:2])


def _holds(test: str, payload: bytes) -> bool:
    """One word of a guard's `when`, as arguments.py explains it."""
    place, masked, values = test.partition("&")
    if not masked:
        place, _, values = test.partition("=")
    if place == "has":
        return bytes.fromhex(values) in payload
    at = int(place.rstrip("!"))
    if at >= len(payload):
        return False
    if masked:
        return bool(payload[at] & int(values, 16)) != place.endswith("!")
    return values == "_" or _is_among(payload[at], values.lstrip("!")) != values.startswith("!")


def _is_among(byte: int, values: str) -> bool:
    ranges = [value.split("..") for value in values.split("|")]
    return any(int(ends[0]) <= byte <= int(ends[-1]) for ends in ranges)
