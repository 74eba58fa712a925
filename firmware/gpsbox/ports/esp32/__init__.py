"""ESP32, ESP32-S3 and ESP32-C3."""

import sys

import machine

from gpsbox import ticks
from gpsbox.compat import const
from gpsbox.modules import load
from gpsbox.ports.board import Board, UsbFrames

# The console always claims to be writable. Its UART makes a write wait once the 128-byte FIFO is full.
_FIFO_BYTES = const(112)  # less a millisecond's worth, for the rounding of ticks_ms
_BYTES_PER_MS = const(11)  # at 115200 baud

# On an S3's own USB port, each write waits 500 ms for a host that has it open and is not reading.
_STALL_MS = const(400)
_SILENCE_MS = const(60000)
_SILENCE_AFTER_A_KEY_MS = const(2000)

# The registers of that port's controller.
_USB_CONFIGURATION = const(0x60080800)
_ADDRESS_BITS = const(0x7F0)  # 0 until a host has found the board
_USB_STATUS = const(0x60080808)
_FRAME_SHIFT = const(8)

_WEEK_MS = const(604800000)


class Port(Board):
    name = "esp32"

    def __init__(self) -> None:
        super().__init__(load("boards").identify(sys.implementation._machine))
        self._wrote = self.ticks_ms()
        self._room = 0
        self._silence = 0
        own_usb = self.board == "esp32s3" and hasattr(machine, "USBDevice")
        self._frames = UsbFrames(_USB_STATUS, _FRAME_SHIFT) if own_usb else None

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
        count = self._write(buf, start, min(count, room))
        self._room = room - count
        self._wrote = self.ticks_ms()
        self._silence = _SILENCE_MS if ticks.diff(self._wrote, now) > _STALL_MS else 0
        return count

    def _write(self, buf: bytearray, start: int, count: int) -> int:
        if self._frames and machine.mem32[_USB_CONFIGURATION] & _ADDRESS_BITS:
            return self._write_to_usb(self._frames, buf, start, count)
        self._stdout.write(buf, start, count)
        return count

    def _write_to_usb(self, frames: UsbFrames, buf: bytearray, start: int, count: int) -> int:
        """A byte at a time: a longer write may never end if the bus is suspended while it waits."""
        began = self.ticks_ms()
        sent = 0
        while sent < count and ticks.diff(self.ticks_ms(), began) <= _STALL_MS and frames.are_coming():
            self._stdout.write(buf, start + sent, 1)
            sent += 1
        return sent

    def stop_watchdog(self) -> None:
        """It cannot be stopped and outlives a soft reset, but a new one sets a new timeout."""
        if self._watchdog:
            machine.WDT(timeout=_WEEK_MS).feed()
            self._watchdog = None

    def was_hung(self) -> bool:
        return bool(machine.reset_cause() == machine.WDT_RESET)
