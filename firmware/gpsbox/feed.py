"""The serial line to the receiver: moves its bytes into a decoder, and notes when they came."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.nmea import Decoder, LineHandler
    from gpsbox.ports.interface import Uart
    from gpsbox.receivers.binary import Splitter

_CHUNK = const(256)
_NEARLY_FULL = const(16)  # neither port reports an overflow; a buffer this full is the only sign
_PAUSE_MS = const(400)  # a silence this long is between epochs


class Feed:
    def __init__(self, uart: "Uart", baud: int, capacity: int, decoder: "Decoder", now_us: int) -> None:
        self.decoder = decoder  # a driver swaps in its own while the receiver replays an old log
        self.on_bytes: LineHandler | None = None
        self.splitter: Splitter | None = None  # before the decoder, while a job awaits binary frames
        self.baud = baud
        self.retuned = False  # the baud rate has changed since `Health` last looked
        self.received = 0  # bytes, modulo 2**30
        self.overflows = 0
        self._uart = uart
        self._full = capacity - _NEARLY_FULL
        self._chunk = bytearray(_CHUNK)
        self._looked_us = now_us
        self._heard_us = -1  # -1 once a pause has been acted on

    def pump(self, now_us: int) -> None:
        waiting = self._uart.any()
        if waiting:
            if waiting >= self._full:
                self.overflows += 1
            self.received = ticks.add(self.received, waiting)
            # The bytes came since the last look, which after a slow card write is long ago.
            self.decoder.stamp(now_us, ticks.diff(now_us, self._looked_us) & ticks.MASK)
            self._heard_us = now_us
            while waiting > 0:
                # Asked for more than is there, an rp2 UART waits for as long as bytes keep coming.
                count = self._uart.readinto(self._chunk, min(waiting, _CHUNK))
                if not count:
                    break
                waiting -= count
                if self.on_bytes:
                    self.on_bytes(self._chunk, count)
                (self.splitter or self.decoder).feed(self._chunk, count)
        elif self._heard_us >= 0 and ticks.diff(now_us, self._heard_us) > _PAUSE_MS * 1000:
            self._heard_us = -1
            if self.splitter:
                self.splitter.flush()
            self.decoder.flush()
        self._looked_us = now_us

    def stop_splitting(self) -> None:
        splitter, self.splitter = self.splitter, None
        if splitter:
            splitter.flush()

    def write(self, data: bytes) -> None:
        self._uart.write(data)

    def sent(self) -> bool:
        """Whether all that was written has left; a baud change before that would cut it."""
        return self._uart.txdone()

    def set_baud(self, baud: int) -> None:
        self._uart.init(baudrate=baud)
        self.retuned = self.retuned or baud != self.baud
        self.baud = baud
