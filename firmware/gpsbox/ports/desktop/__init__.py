"""The box on a computer, on MicroPython or CPython. A `World` stands in for all that is wired to it."""

import os
import select
import sys
import time

from gpsbox import ticks
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.ports.edges import EdgeRing

if TYPE_CHECKING:
    from typing import Any, Callable, Protocol

    from gpsbox.ports.interface import Capture, Disk, Link
    from gpsbox.settings import Settings

    class World(Protocol):
        real_time: bool

        @property
        def ahead_ns(self) -> int:
            """In real time, what the box's own time had gained on the computer's at the last step."""

        def step(self, ms: int) -> "tuple[int, bytes, list[tuple[int, int]]]":
            """Wait. Return the box's own time in ns, the receiver's bytes, and edges as (channel, ns)."""

        def send(self, data: bytes) -> None: ...
        def set_baud(self, baud: int) -> None: ...
        def set_pin(self, key: str, level: int) -> None: ...


_NO_SUCH_FILE = const(2)
_NO_DEVICE = const(19)
_FOLDER = const(0x4000)
_LOOPBACK = "127.0.0.1"
_LONG_TURN_US = const(5000)


class Uart:
    """Loses new bytes when its buffer is full, as a board's does."""

    def __init__(self, world: "World", capacity: int) -> None:
        self._world = world
        self._capacity = capacity
        self._waiting = b""
        self._taken = 0

    def receive(self, data: bytes) -> None:
        self._waiting = (self._waiting[self._taken :] + data)[: self._capacity]
        self._taken = 0

    def any(self) -> int:
        return len(self._waiting) - self._taken

    def readinto(self, buf: bytearray, count: int) -> int:
        count = min(count, self.any())
        waiting, start = self._waiting, self._taken
        for at in range(count):  # a slice would allocate, which would hide what the box allocates
            buf[at] = waiting[start + at]
        self._taken += count
        return count

    def write(self, data: bytes) -> int:
        self._world.send(data)
        return len(data)

    def txdone(self) -> bool:
        return True

    def init(self, *, baudrate: int) -> None:
        self._world.set_baud(baudrate)


class Pin:
    def __init__(self, level: int, on_change: "Callable[[int], None] | None" = None) -> None:
        self._level = level
        self._on_change = on_change

    def value(self, level: int = -1) -> int:
        if level >= 0 and level != self._level:
            self._level = level
            if self._on_change:
                self._on_change(level)
        return self._level


class Folder:
    """The card. Moving the folder away pulls it."""

    QUEUES = False
    queued = gathers = 0
    spooling = False
    on_wait: "Callable[[], None] | None" = None

    def __init__(self, path: str) -> None:
        self._path = path

    def mount(self) -> str:
        if not os.stat(self._path)[0] & _FOLDER:
            raise OSError(_NO_DEVICE)
        return self._path

    def unmount(self) -> None:
        """A folder stays where it is."""

    def drain(self) -> None:
        """Nothing is ever queued."""

    def discard(self, close: "Callable[[], object]") -> None:
        close()

    def check(self, thorough: bool, path: "str | None") -> None:
        """A computer goes on taking writes to a file that has been moved or deleted."""
        path = path or self._path
        try:
            os.rename(path, path)  # changes nothing, and unlike stat allocates nothing
        except OSError as error:
            if error.args[0] == _NO_SUCH_FILE:
                raise


class WorldEdges(EdgeRing):
    """They are as exact as a PIO's."""

    def __init__(self, port: "Port", settings: "Settings") -> None:
        super().__init__("pio")
        self._port = port
        self._wired = [pin is not None for pin in (settings.pin_pps, settings.pin_event, settings.pin_event2)]
        port.on_edge = self._on_edge

    def _on_edge(self, channel: int, us: int, ns: int) -> None:
        if self._wired[channel]:
            self.put(channel, us, ns)

    def take(self, now_us: int) -> int:
        self._port.catch_up()
        channel = self.pop()
        if channel >= 0:
            self.ns = self.detail
        return channel

    def close(self) -> None:
        self._port.on_edge = None


class Loopback:
    """On a computer, the box serves that computer alone."""

    address: "str | None" = _LOOPBACK
    problem: "str | None" = None

    def socket_address(self, port: int) -> object:
        import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

        return socket.getaddrinfo(_LOOPBACK, port, socket.AF_INET, socket.SOCK_DGRAM)[0][-1]

    def poll(self, now_ms: int = 0) -> None:
        """It is always up."""

    start_radio = rejoin = packet_stamps = close = poll


class Port:
    name = board = "desktop"

    def __init__(self, world: "World", card: str, flash: str, defaults: "dict[str, str]") -> None:
        self.card = card
        self.flash = flash
        self.defaults = {"not_before": "none", "pin_pps": "2", "pin_event": "3", "pin_button": "15"}
        self.defaults.update({"pin_led": "25", "pin_reset": "4", "pin_wake": "5"})
        self.defaults.update(defaults)
        self.pins: dict[str, Pin] = {}
        self.rtc = (0, 0)
        self.keep_cr = False  # text has the computer's line ends; NMEA has its own
        self.on_edge: Callable[[int, int, int], None] | None = None  # (channel, ticks_us, ns)
        self._world = world
        self._uart: Uart | None = None
        self._now_us = world.step(0)[0] // 1000
        self._keyboard: Any = None

    def ticks_ms(self) -> int:
        return self._microseconds() // 1000 & ticks.MASK

    def ticks_us(self) -> int:
        return self._microseconds() & ticks.MASK

    def _microseconds(self) -> int:
        return (time.time_ns() + self._world.ahead_ns) // 1000 if self._world.real_time else self._now_us

    def catch_up(self) -> None:
        """Fetch the edges that came during a long turn, or a trace would have them after later sentences."""
        if self._world.real_time and self._microseconds() - self._now_us > _LONG_TURN_US:
            try:
                self.sleep_ms(0)
            except KeyboardInterrupt:
                pass  # the world has ended, and says so again between two turns

    def sleep_ms(self, ms: int) -> None:
        now_ns, data, edges = self._world.step(ms)
        self._now_us = now_ns // 1000
        if data and self._uart:
            self._uart.receive(data)
        for channel, ns in edges:
            if self.on_edge:
                self.on_edge(channel, ns // 1000 & ticks.MASK, ns % 1000)

    def set_rtc(self, date: int, seconds: int) -> None:
        self.rtc = (date, seconds)  # the computer's own clock is never touched

    def uart(self, settings: "Settings", baud: int, capacity: int) -> Uart:
        self._world.set_baud(baud)
        self._uart = Uart(self._world, capacity)
        return self._uart

    def input(self, settings: "Settings", key: str) -> "Pin | None":
        return None if settings[key] is None else self.pins.setdefault(key, Pin(1))

    def output(self, settings: "Settings", key: str, level: int, open_drain: bool = False) -> "Pin | None":
        if settings[key] is None:
            return None
        tell = None if key == "pin_led" else lambda level: self._world.set_pin(key, level)
        self.pins[key] = Pin(level, tell)
        return self.pins[key]

    def disk(self, settings: "Settings") -> "Disk":
        return Folder(self.card)

    def capture(self, settings: "Settings") -> "Capture":
        return WorldEdges(self, settings)

    def network(self, settings: "Settings") -> "Link":
        return Loopback()

    def use_keyboard(self) -> None:
        self._keyboard = select.poll()
        self._keyboard.register(sys.stdin, select.POLLIN)

    def read_console(self) -> int:
        if not self._keyboard or not self._keyboard.poll(0):
            return -1
        byte = sys.stdin.buffer.read(1) if MICROPYTHON else os.read(0, 1)
        if not byte:
            self._keyboard = None
        return byte[0] if byte else -1

    def write_console(self, buf: bytearray, start: int, count: int) -> int:
        data = bytes(buf[start : start + count])
        sys.stdout.buffer.write(data if self.keep_cr else data.replace(b"\r\n", b"\n"))
        if not MICROPYTHON:
            sys.stdout.buffer.flush()
        return count

    def start_watchdog(self) -> None:
        """A computer has none."""

    feed_watchdog = stop_watchdog = allow_ctrl_c = reset = start_watchdog

    def was_hung(self) -> bool:
        return False
