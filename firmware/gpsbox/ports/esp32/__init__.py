"""ESP32, ESP32-S3 and ESP32-C3."""

import sys

import machine

from gpsbox import ticks
from gpsbox.compat import const
from gpsbox.modules import load
from gpsbox.ports.board import Board

# The console always claims to be writable. Its UART makes a write wait once the 128-byte FIFO is full.
_FIFO_BYTES = const(112)  # less a millisecond's worth, for the rounding of ticks_ms
_BYTES_PER_MS = const(11)  # at 115200 baud

# On an S3's own USB port, each write waits 500 ms for a host that has it open and is not reading.
_STALL_MS = const(400)
_SILENCE_MS = const(60000)
_SILENCE_AFTER_A_KEY_MS = const(2000)

_WEEK_MS = const(604800000)


class Port(Board):
    name = "esp32"

    def __init__(self) -> None:
        super().__init__(load("boards").identify(sys.implementation._machine))
        self._wrote = self.ticks_ms()
        self._room = 0
        self._silence = 0

    def read_console(self) -> int:
        key = Board.read_console(self)
        if key >= 0 and self._silence:
            self._silence = _SILENCE_AFTER_A_KEY_MS
        return key

    def write_console(self, buf: bytearray, start: int, count: int) -> int:
        now = self.ticks_ms()
        idle = ticks.diff(now, self._wrote) & ticks.MASK
        if idle < self._silence:
            return 0
        room = min(self._room + min(idle, _FIFO_BYTES) * _BYTES_PER_MS, _FIFO_BYTES)
        count = min(count, room)
        self._stdout.write(buf, start, count)
        self._room = room - count
        self._wrote = self.ticks_ms()
        self._silence = _SILENCE_MS if ticks.diff(self._wrote, now) > _STALL_MS else 0
        return count

    def stop_watchdog(self) -> None:
        """It cannot be stopped and outlives a soft reset, but a new one sets a new timeout."""
        if self._watchdog:
            machine.WDT(timeout=_WEEK_MS).feed()
            self._watchdog = None

    def was_hung(self) -> bool:
        return bool(machine.reset_cause() == machine.WDT_RESET)
