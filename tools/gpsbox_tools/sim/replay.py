"""A capture, played back at the pace of its own times."""

import re
from collections.abc import Iterator
from functools import partial

from .device import Device
from .wire import MILLISECOND

# ZDA is left out: on some receivers it gives the time of sending.
TIMED = re.compile(rb"\$[A-Z]{2}(?:GGA|RMC|GNS|GLL(?:,[^,\n]*){4}),\d\d([0-5]\d)([0-6]\d(?:\.\d+)?),")
_ZDA = re.compile(rb"\$[A-Z]{2}ZDA,\d\d([0-5]\d)([0-6]\d(?:\.\d+)?),")  # for want of any of those
SAME_EPOCH_MS = 20  # one fix may be printed with two decimals and with three
LONGEST_GAP_MS = 2000
_BITS_A_BYTE = 10
HOUR_MS = 3_600_000  # the hour is ignored, as a Cirocomm's RMC is eight hours from its GGA


class Replay(Device):
    """Sends every byte of `data` unchanged. If the line is too slow for the capture, it runs late."""

    def __init__(self, data: bytes, baud: int = 9600) -> None:
        super().__init__(baud)
        self._epochs = _epochs(data)
        self._queued_all = False
        self._at(0, self._play)

    @property
    def finished(self) -> bool:
        """The last byte has been sent and read."""
        return self._queued_all and self._wire.drained()

    def _play(self, due: int = 0) -> None:
        data, gap_ms = next(self._epochs)
        self._transmit(data)
        if gap_ms is None:
            self._queued_all = True
        else:
            due += gap_ms * MILLISECOND
            self._at(max(due, self.idle_at()), partial(self._play, due))


def playing_seconds(data: bytes, baud: int) -> float:
    """Until a Replay has sent its last byte."""
    due = idle = 0.0
    for epoch, gap_ms in _epochs(data):
        idle = max(due, idle) + len(epoch) * _BITS_A_BYTE / baud
        due += (gap_ms or 0) / 1000
    return idle


def _epochs(data: bytes) -> Iterator[tuple[bytes, int | None]]:
    """Each epoch's bytes, with the time until the next one; None after the last."""
    begin, epoch_ms = 0, None
    for match in (TIMED if TIMED.search(data) else _ZDA).finditer(data):
        ms = int(match[1]) * 60_000 + round(float(match[2]) * 1000)
        if epoch_ms is None:
            epoch_ms = ms
        elif SAME_EPOCH_MS <= (gap := (ms - epoch_ms) % HOUR_MS) <= HOUR_MS - SAME_EPOCH_MS:
            yield data[begin : match.start()], min(gap, LONGEST_GAP_MS)
            begin, epoch_ms = match.start(), ms
    yield data[begin:], None
