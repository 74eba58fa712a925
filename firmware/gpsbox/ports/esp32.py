"""ESP32, ESP32-S3 and ESP32-C3."""

import machine
from machine import Pin

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import FOR_GOOD
from gpsbox.ports.board import Board, UsbFrames

if TYPE_CHECKING:
    from gpsbox.ports.interface import BlockDevice, Capture, Disk, Link
    from gpsbox.settings import Settings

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

_START_CARD = const(1)  # an ioctl
_CARD_HZ = const(10000000)  # half the default, for the sake of jumper wires


class Port(Board):
    name = "esp32"

    def __init__(self) -> None:
        super().__init__()
        self._wrote = self.ticks_ms()
        self._room = 0
        self._silence = 0
        own_usb = self.board == "esp32s3" and hasattr(machine, "USBDevice")
        self._frames = UsbFrames(_USB_STATUS, _FRAME_SHIFT) if own_usb else None

    def disk(self, settings: "Settings") -> "Disk":
        import esp

        from gpsbox.ports.fatdisk import FatDisk

        esp.osdebug(0, esp.LOG_NONE)  # IDF prints its errors into the console, even after osdebug(None)
        return FatDisk(Slot(settings).connect, tracks=settings.logger)

    def capture(self, settings: "Settings") -> "Capture":
        """MicroPython offers an ESP32 nothing better than soft pin handlers."""
        from gpsbox.ports.edges import Interrupts, timing_inputs

        return Interrupts(timing_inputs(settings), "soft")

    def network(self, settings: "Settings") -> "Link":
        with FOR_GOOD:  # it has to remember a failed start
            from gpsbox.ports.esp32_radio import LastingWiFi
        return LastingWiFi(settings)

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


class Slot:
    """The card on an SPI slot of machine.SDCard, which is ESP-IDF's driver.

    IDF takes up to 200 ms to find a slot empty, gives no reason for a failure, and fails some good cards. So
    it is only given a card that has answered, and one that it fails goes to our own driver.
    """

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self._idf: machine.SDCard | None = None  # it owns the pins until its `deinit`
        self._idf_failed = False  # with the card that is in

    def connect(self, was_empty: bool) -> "BlockDevice | None":
        from gpsbox.ports import cardslot

        slot, sck, mosi, miso, cs = cardslot.wiring(self._settings)
        try:
            # The reset also mends a card that still checks CRCs from its last use, which older IDFs fail.
            spi, select = self._take_pins(sck, mosi, miso, cs)
            if not cardslot.reset_card(spi, select, was_empty):
                self._idf_failed = False
                return None
            if not self._idf_failed and self._start_idf(slot, sck, mosi, miso, cs):
                return self._idf
        except ValueError:
            raise ValueError("miswired")
        self._idf_failed = True
        return cardslot.start_driver(*self._take_pins(sck, mosi, miso, cs))

    def _take_pins(self, sck: int, mosi: int, miso: int, cs: int) -> "tuple[machine.SoftSPI, Pin]":
        if self._idf:
            self._idf.deinit()
            self._idf = None
        select = Pin(cs, Pin.OUT, value=1)
        # IDF sets no pull-up but leaves this one, and waits 40 ms before each command while MISO is low.
        return machine.SoftSPI(sck=Pin(sck), mosi=Pin(mosi), miso=Pin(miso, Pin.IN, Pin.PULL_UP)), select

    def _start_idf(self, slot: int, sck: int, mosi: int, miso: int, cs: int) -> bool:
        try:
            self._idf = machine.SDCard(slot=slot, sck=sck, mosi=mosi, miso=miso, cs=cs, freq=_CARD_HZ)
        except OSError:  # no memory for it outside the heap
            return False
        return not self._idf.ioctl(_START_CARD, 0)
