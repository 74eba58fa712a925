"""The far end of the cable of a W5500-EVB-Pico."""

import base64
from bisect import insort
from collections.abc import Callable
from typing import NamedTuple

from .process import Process, Report

_BYTE_NS = 80  # at 100 Mbit/s
_SHORTEST, _LONGEST = 60, 1514
_PREAMBLE_BYTES, _CHECK_BYTES = 8, 4
_GAP_NS = 12 * _BYTE_NS


class Frame(NamedTuple):
    """From the first bit of its preamble to the last of its checksum. `data` holds neither of those."""

    data: bytes
    start_ns: int
    end_ns: int


class Ethernet:
    """`pico.add_ethernet()`. A slice ends with each frame that the Pico sends, so an answer can be prompt.

    sent        every `Frame` that the Pico has sent; clear it when you like
    interrupts  each instant at which INTn fell
    overflows   frames lost because the chip's buffer was full
    on_frame    is called with each frame that the Pico sends
    on_slice    is called after each slice
    """

    def __init__(self, process: Process, now_ns: int) -> None:
        self.sent: list[Frame] = []
        self.interrupts: list[int] = []
        self.overflows = 0
        self.on_frame: Callable[[Frame], None] = lambda frame: None
        self.on_slice: Callable[[], None] = lambda: None
        self._process = process
        self._now_ns = now_ns
        self._booked: list[tuple[int, int]] = []  # when the line to the Pico is taken, in order
        process.post("ethernet")

    def send(self, data: bytes, at_ns: int | None = None) -> Frame:
        """Starts a frame towards the Pico at `at_ns` (or now), or as soon after as the line is free."""
        start = self._now_ns if at_ns is None else at_ns
        if start < self._now_ns:
            raise ValueError(f"{at_ns} ns has passed: it is {self._now_ns} ns now")
        if len(data) > _LONGEST:
            raise ValueError(f"a frame has at most {_LONGEST} bytes, not {len(data)}")
        data = data.ljust(_SHORTEST, b"\0")
        duration = (_PREAMBLE_BYTES + len(data) + _CHECK_BYTES) * _BYTE_NS
        for taken, free in self._booked:
            if start + duration + _GAP_NS <= taken:
                break
            start = max(start, free)
        insort(self._booked, (start, start + duration + _GAP_NS))
        self._process.post("frame", data, start + duration)
        return Frame(data, start, start + duration)

    def unplug(self) -> None:
        self._process.post("plug", False)

    def plug(self) -> None:
        """The link comes up 1.5 s later, as it does after a reset of the chip."""
        self._process.post("plug", True)

    def brown_out(self) -> None:
        """Resets the chip alone, as a dip in its supply would."""
        self._process.post("brownOut")

    def update(self, report: Report, now_ns: int) -> None:
        self._now_ns = now_ns
        while self._booked and self._booked[0][1] <= now_ns:
            del self._booked[0]
        self.interrupts += map(round, report["interrupts"])
        self.overflows = report["overflows"]
        for data, start, end in report["sent"]:
            frame = Frame(base64.b64decode(data), round(start), round(end))
            self.sent.append(frame)
            self.on_frame(frame)
        self.on_slice()
