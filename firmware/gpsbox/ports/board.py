"""What the boards' ports share."""

import select
import sys
import time

import machine
import micropython
from machine import Pin

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from typing import Any, Callable

    from gpsbox.ports.interface import Uart
    from gpsbox.settings import Settings

_CTRL_C = const(3)
_WATCHDOG_MS = const(8000)  # about an RP2040's most

_FRAME_US = const(1000)
_FRAME_MASK = const(0x7FF)


class UsbFrames:
    """Tells whether a USB host is awake, by the frame that it starts every millisecond.

    3 ms after the last, the bus is suspended. MicroPython then claims that the console has room. If it has
    none, a write waits 500 ms, or for ever up to version 1.26.0.
    """

    def __init__(self, register: int, shift: int) -> None:
        self._register = register
        self._shift = shift
        self._since_us = time.ticks_us()
        self._since_frame = machine.mem32[register] >> shift

    def are_coming(self) -> bool:
        """Whether the count is within a frame of the time, so no suspend can come in the next 1 ms.

        After a pause it first says no.
        """
        now = time.ticks_us()
        frame = machine.mem32[self._register] >> self._shift
        frames = (frame - self._since_frame) & _FRAME_MASK
        if frames and abs(ticks.diff(now, self._since_us) - frames * _FRAME_US) < _FRAME_US:
            return True
        self._since_us = now
        self._since_frame = frame
        return False


class Board:
    flash = ""

    def __init__(self) -> None:
        with Scope():
            import boards

            self.board = boards.identify(sys.implementation._machine)
            self.defaults = boards.pinout(self.board).PINS
        self.ticks_ms: Callable[[], int] = time.ticks_ms
        self.ticks_us: Callable[[], int] = time.ticks_us
        self._watchdog: machine.WDT | None = None
        self._byte = bytearray(1)
        self._rtc: Any = [0] * 8  # reused, unlike a tuple
        self._stdin: Any = sys.stdin.buffer
        self._stdout: Any = sys.stdout.buffer
        self._readable: Any = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)

    def sleep_ms(self, ms: int) -> None:
        """From the first sleep on, Ctrl-C only acts between turns, never during a card write."""
        micropython.kbd_intr(_CTRL_C)
        try:
            time.sleep_ms(ms)
        finally:
            micropython.kbd_intr(-1)

    def allow_ctrl_c(self) -> None:
        micropython.kbd_intr(_CTRL_C)

    def set_rtc(self, date: int, seconds: int) -> None:
        now = self._rtc
        now[0], now[1], now[2] = date // 10000, date // 100 % 100, date % 100
        now[4], now[5], now[6] = seconds // 3600, seconds // 60 % 60, seconds % 60
        machine.RTC().datetime(now)

    def uart(self, settings: "Settings", baud: int, capacity: int) -> "Uart":
        tx, rx = Pin(settings.pin_tx), Pin(settings.pin_rx)
        # txbuf must hold the longest command.
        return machine.UART(settings.uart, baud, tx=tx, rx=rx, rxbuf=capacity, txbuf=320, timeout=0)

    def input(self, settings: "Settings", key: str) -> "Pin | None":
        return None if settings[key] is None else Pin(settings[key], Pin.IN, Pin.PULL_UP)

    def output(self, settings: "Settings", key: str, level: int, open_drain: bool = False) -> "Pin | None":
        mode = Pin.OPEN_DRAIN if open_drain else Pin.OUT
        return None if settings[key] is None else Pin(settings[key], mode, value=level)

    def read_console(self) -> int:
        for _ in self._readable.ipoll(0):
            self._stdin.readinto(self._byte, 1)
            if self._byte[0] == _CTRL_C:
                raise KeyboardInterrupt
            return self._byte[0]
        return -1

    def start_watchdog(self) -> None:
        self._watchdog = machine.WDT(timeout=_WATCHDOG_MS)

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.feed()

    def reset(self) -> None:
        machine.reset()
