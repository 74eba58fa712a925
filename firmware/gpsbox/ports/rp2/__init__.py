"""Raspberry Pi Pico, Pico W, Pico 2 and Pico 2 W, and WIZnet's Picos with Ethernet."""

import select
import sys

import _rp2  # type: ignore[import-not-found]
import machine

import __main__  # type: ignore[import-not-found]
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope
from gpsbox.ports.board import Board, UsbFrames

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import BlockDevice, Capture, Disk, Link
    from gpsbox.settings import Settings

_BYTES_PER_TURN = const(128)

# The USB controller's registers, the same on both chips.
_USB_ADDRESS = const(0x50110000)  # 0 until a host has found the board
_USB_FRAME = const(0x50110048)
_USB_PACKET = const(0x50100090)  # describes the latest packet of the console's output, on endpoint 2
_DATA_TOGGLE = const(1 << 13)  # flips with each packet
_LENGTH = const(0x3FF)
_FULL_PACKET = const(64)
_FIFO_SIZE = const(256)

# The watchdog's registers.
_RP2040_WATCHDOG = const(0x40058000)
_RP2350_WATCHDOG = const(0x400D8000)
_ENABLED = const(1 << 30)
_CLEAR_BITS = const(0x3000)  # the atomic alias of any register
_REASON = const(8)
_TIMED_OUT = const(1)
_SCRATCH_0 = const(12)  # kept through a reset
_ARMED = const(0x6B0C)


class Port(Board):
    name = "rp2"

    def __init__(self) -> None:
        __main__.rp2 = _rp2  # the boot script's `rp2` is this, and an assembler that would stay in RAM
        super().__init__()
        self._registers = _RP2350_WATCHDOG if self.board.startswith("pico2") else _RP2040_WATCHDOG
        self._writable: Any = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._frames = UsbFrames(_USB_FRAME, 0)
        self._awake_ms = -1

    def disk(self, settings: "Settings") -> "Disk":
        from gpsbox.ports.fatdisk import FatDisk

        return FatDisk(lambda was_empty: _connect(settings, was_empty), tracks=settings.logger)

    def capture(self, settings: "Settings") -> "Capture":
        from gpsbox.ports.rp2.capture import Counters

        with Scope():
            from gpsbox.ports.rp2.capture_start import start

            return start(Counters(), settings)

    def network(self, settings: "Settings") -> "Link":
        if self.board == "pico_ethernet":
            try:
                from gpsbox.ports.rp2.ethernet import Ethernet
            except ImportError:
                from gpsbox.ports.link import without_package

                return without_package(settings)
            return Ethernet(settings)
        from gpsbox.ports.wifi import WiFi

        return WiFi(settings)

    def write_console(self, buf: bytearray, start: int, count: int) -> int:
        # POLLOUT promises room for one byte. Any more could wait 500 ms for a host that is not reading.
        sent = 0
        while sent < count and sent < _BYTES_PER_TURN and self._has_room():
            packet = machine.mem16[_USB_PACKET]
            self._stdout.write(buf, start + sent, 1)
            sent += 1
            if _fifo_emptied_since(packet):
                count = min(count - sent, _FIFO_SIZE - 1)  # that byte may have come just too late
                self._stdout.write(buf, start + sent, count)
                return sent + count
        return sent

    def _has_room(self) -> bool:
        for _ in self._writable.ipoll(0):
            # The promise is void on a suspended bus, so look at the bus after it, once in each millisecond.
            return self.ticks_ms() == self._awake_ms or self._is_unsuspended()
        return False

    def _is_unsuspended(self) -> bool:
        now = self.ticks_ms()
        if machine.mem32[_USB_ADDRESS] and not self._frames.are_coming():
            return False
        self._awake_ms = now
        return True

    def start_watchdog(self) -> None:
        super().start_watchdog()
        machine.mem32[self._registers + _SCRATCH_0] = _ARMED

    def stop_watchdog(self) -> None:
        """machine.WDT cannot be stopped and outlives a soft reset, so it would cut mpremote short."""
        machine.mem32[self._registers + _CLEAR_BITS] = _ENABLED
        machine.mem32[self._registers + _SCRATCH_0] = 0
        self._watchdog = None

    def was_hung(self) -> bool:
        """machine.reset() goes through the watchdog too, so reset_cause() cannot tell."""
        armed = machine.mem32[self._registers + _SCRATCH_0] == _ARMED
        machine.mem32[self._registers + _SCRATCH_0] = 0
        return armed and bool(machine.mem32[self._registers + _REASON] & _TIMED_OUT)


def _fifo_emptied_since(before: int) -> bool:
    """TinyUSB fills each packet from the console's FIFO, so a new, short one took all that was there."""
    packet = machine.mem16[_USB_PACKET]
    return bool((packet ^ before) & _DATA_TOGGLE) and packet & _LENGTH < _FULL_PACKET


def _connect(settings: "Settings", was_empty: bool) -> "BlockDevice | None":
    from gpsbox.ports import cardslot

    return cardslot.connect(settings, was_empty)
