"""A world in another process, so that the box can run on MicroPython and its simulator on CPython."""

import struct

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

# A request is its kind, a number, and the length of the bytes that follow. Only STEP is answered.
REQUEST = "<BiH"
STEP, SEND, BAUD, PIN = range(4)
ANSWER = "<qqIH"  # the time, how far ahead it is, the bytes received, the edges
EDGE = "<Bq"


class PipeWorld:
    def __init__(self, requests: int, answers: int, real_time: bool) -> None:
        self.real_time = real_time
        self.ahead_ns = 0
        self._requests: Any = open(requests, "wb")
        self._answers: Any = open(answers, "rb")

    def step(self, ms: int) -> "tuple[int, bytes, list[tuple[int, int]]]":
        self._ask(STEP, ms)
        now_ns, self.ahead_ns, length, count = self._unpack(ANSWER)
        data = self._answers.read(length) if length else b""
        return now_ns, data, [self._unpack(EDGE) for _ in range(count)]

    def send(self, data: bytes) -> None:
        self._ask(SEND, 0, data)

    def set_baud(self, baud: int) -> None:
        self._ask(BAUD, baud)

    def set_pin(self, key: str, level: int) -> None:
        self._ask(PIN, level, key.encode())

    def _ask(self, kind: int, number: int, data: bytes = b"") -> None:
        try:
            self._requests.write(struct.pack(REQUEST, kind, number, len(data)) + data)
        except OSError:
            pass  # the world has gone, which the next step finds

    def _unpack(self, layout: str) -> "Any":
        data = self._answers.read(struct.calcsize(layout))
        if not data:
            raise KeyboardInterrupt  # the world has ended: stop as at Ctrl-C
        return struct.unpack(layout, data)
