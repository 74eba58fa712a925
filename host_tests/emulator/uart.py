"""The far end of one of the Pico's UARTs."""

from collections.abc import Callable, Sequence

from .process import Process, Report


class Uart:
    """`pico.uart[n]`. Bytes that come before the firmware has opened the UART are lost, as on the chip.

    baud           the rate that the chip's divisors really give (9600.0, 115176.96...); 0 until it is opened
    sent           every byte that the Pico has sent; clear it when you like
    overflows      bytes lost because the 32-byte FIFO was full
    first_read_ns  when the data register was first read since the last reset, or None
    """

    def __init__(self, process: Process, index: int) -> None:
        self.baud = 0.0
        self.sent = bytearray()
        self.overflows = 0
        self.first_read_ns: int | None = None
        self.on_sent: Callable[[int, int, float], None] | None = None  # (stop bit's end, byte, baud)
        self._process = process
        self._index = index
        self._free_ns = 0

    def feed(self, data: bytes, baud: float | None = None, at_ns: int | None = None) -> int:
        """Sends `data` to the Pico as 8N1, and returns when its last stop bit will end.

        It starts at `at_ns`, or else as soon as the line is free. `baud` (by default the Pico's) only sets
        the pace: for the garbage of a wrong rate, attach a receiver.
        """
        baud = baud or self.baud
        if not baud:
            raise ValueError("the Pico has not opened this UART yet, so name a baud rate")
        start = self._free_ns if at_ns is None else at_ns
        times = [start + round(count * 10e9 / baud) for count in range(1, len(data) + 1)]
        self.deliver(data, times)
        return times[-1] if times else start

    def deliver(self, data: bytes, times_ns: Sequence[int]) -> None:
        """Puts each byte into the FIFO at its own instant."""
        self._process.post("uart", self._index, bytes(data), list(times_ns))
        self._free_ns = max([self._free_ns, *times_ns])

    def update(self, report: Report, now_ns: int) -> None:
        self.baud = report["baud"]
        self.overflows = report["overflows"]
        self.first_read_ns = report["firstRead"] and round(report["firstRead"])
        self._free_ns = max(self._free_ns, now_ns)
        for at_ns, byte, baud in report["sent"]:
            self.sent.append(byte)
            if self.on_sent:
                self.on_sent(round(at_ns), byte, baud)
