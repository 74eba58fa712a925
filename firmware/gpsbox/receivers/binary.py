"""Binary frames, u-blox's (UBX) and CASIC's: building them, and picking them out from between sentences.

    UBX     B5 62, class, id, length, payload, two Fletcher sums
    CASIC   BA CE, length, class, id, payload in whole words, the sum of the words from the length on

Numbers are little-endian. A frame's `kind` is class << 8 | id.
"""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.receivers.link import Link

UBX = b"\xb5\x62"
CASIC = b"\xba\xce"
_UBX_FIRST, _CASIC_FIRST = UBX[:1], CASIC[:1]
LONGEST_PAYLOAD = const(1024)  # a MON-VER is about 250 bytes. A longer frame passes as noise.
_HEAD = const(6)
_WORD = const(4)
_INBOX_BYTES = const(3000)  # a receiver may send frames all the time, while the job reads none


def ubx_frame(kind: int, payload: bytes = b"") -> bytes:
    body = kind.to_bytes(2, "big") + len(payload).to_bytes(2, "little") + payload
    first = second = 0
    for byte in body:
        first += byte
        second += first
    return UBX + body + bytes((first & 255, second & 255))


def casic_frame(kind: int, payload: bytes = b"") -> bytes:
    if len(payload) % _WORD:
        raise ValueError("a CASIC payload is a multiple of 4 bytes, not %d" % len(payload))
    body = len(payload).to_bytes(2, "little") + kind.to_bytes(2, "big") + payload
    total = 0
    for at in range(0, len(body), _WORD):
        total += int.from_bytes(body[at : at + _WORD], "little")
    return CASIC + body + (total & 0xFFFFFFFF).to_bytes(_WORD, "little")


def kind_of(message: bytes) -> int:
    """-1 for a sentence."""
    if message.startswith(UBX):
        return message[2] << 8 | message[3]
    return message[4] << 8 | message[5] if message.startswith(CASIC) else -1


def payload_of(message: bytes) -> bytes:
    return message[_HEAD : -2 if message.startswith(UBX) else -_WORD]


def _frame_at(data: bytes, at: int) -> "bytes | None":
    """The good frame that starts here, empty if none does, or None if only more bytes can tell."""
    head = data[at : at + _HEAD]
    is_ubx = UBX.startswith(head[:2])
    if not (is_ubx or CASIC.startswith(head[:2])):
        return b""
    if len(head) < _HEAD:
        return None
    length = int.from_bytes(head[4:] if is_ubx else head[2:4], "little")
    if length > LONGEST_PAYLOAD or (length % _WORD and not is_ubx):
        return b""
    if len(data) < at + _HEAD + length + (2 if is_ubx else _WORD):
        return None
    frame = (ubx_frame if is_ubx else casic_frame)(kind_of(head), data[at + _HEAD : at + _HEAD + length])
    return frame if data.startswith(frame, at) else b""


def _next_sync(data: bytes, at: int) -> int:
    """Where a frame may start, or the end. No sentence has either of these bytes."""
    ubx, casic = data.find(_UBX_FIRST, at), data.find(_CASIC_FIRST, at)
    return min(ubx if ubx >= 0 else len(data), casic if casic >= 0 else len(data))


class Splitter:
    """Parts a stream, cut anywhere, into good frames and all the rest. A false start loses no byte."""

    def __init__(
        self, on_text: "Callable[[bytes | bytearray, int], object]", on_frame: "Callable[[bytes], object]"
    ) -> None:
        self._on_text, self._on_frame = on_text, on_frame
        self.held = b""  # what may be the start of a frame
        self.link: Link | None = None  # which is told if bytes are lost for lack of RAM

    def feed(self, data: "bytes | bytearray", count: int) -> None:
        if self.held or data.find(_UBX_FIRST, 0, count) >= 0 or data.find(_CASIC_FIRST, 0, count) >= 0:
            self._take(data, count, True)
        else:
            self._on_text(data, count)  # so sentences alone need no RAM

    def flush(self) -> None:
        """No more is coming, so an unfinished frame was none."""
        self._take(b"", 0, False)

    def _take(self, data: "bytes | bytearray", count: int, more: bool) -> None:
        try:
            self._split(self.held + bytes(data[:count]), more)
        except MemoryError:
            self.held = b""
            if self.link:
                self.link.dropped = True

    def _split(self, data: bytes, more: bool) -> None:
        self.held = b""
        start, at = 0, _next_sync(data, 0)
        while at < len(data):
            frame = _frame_at(data, at)
            if frame is None and more:
                self.held = data[at:]
                break
            if frame:
                self._on_text(data[start:at], at - start)
                self._on_frame(frame)
                start = at + len(frame)
            at = _next_sync(data, start if frame else at + 1)
        self._on_text(data[start:at], at - start)


def listen(link: "Link") -> None:
    """Until the job ends, each good frame goes to the link's inbox, and not to the decoder."""
    feed = link.feed

    def deliver(frame: bytes) -> None:
        link.deliver(frame)
        while sum(map(len, link.inbox)) > _INBOX_BYTES:
            link.inbox.pop(0)

    # An earlier phase's splitter would keep a second copy of this module in RAM.
    splitter = Splitter(lambda text, count: feed.decoder.feed(text, count), deliver)
    splitter.link, splitter.held = link, feed.splitter.held if feed.splitter else b""
    feed.splitter = splitter
