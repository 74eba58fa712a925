"""The link of a W5500-EVB-Pico or W5100S-EVB-Pico, on MicroPython's driver."""

import sys

import machine

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.link import BoardLink

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import PacketStamps
    from gpsbox.settings import Settings

_CS_PIN = const(17)
_RESET_PIN = const(20)
_NO_CABLE = const(0)
_LOOKS_PER_TRY = const(5)

# For each chip, the SPI bytes that read its version, that version, and those that read its socket's state.
_W5500 = (b"\x00\x39\x00\x00", 0x04, b"\x00\x03\x08\x00")
_W5100S = (b"\x0f\x00\x80\x00", 0x51, b"\x0f\x04\x03\x00")
_PASSING_FRAMES = const(0x42)


class Ethernet(BoardLink):
    def __init__(self, settings: "Settings") -> None:
        import network  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

        super().__init__(settings)
        self._nic: Any = network.WIZNET5K()  # type: ignore[attr-defined, unused-ignore]
        self._bus = machine.SPI(0)  # as the driver has set it up
        self._select = machine.Pin(_CS_PIN, machine.Pin.OUT, value=1)
        self._reset = machine.Pin(_RESET_PIN, machine.Pin.OUT, value=1)
        chip = _W5500 if sys.implementation._machine.startswith("W5500") else _W5100S
        self._ask_version, self._version, self._ask_state = chip
        self._answer = bytearray(4)
        self._plugged = False
        self._wait = 1  # looks, until the next try; the chip has to come out of reset first

    def look(self) -> None:
        if self._nic.active() and self._read(self._ask_state) == _PASSING_FRAMES:
            self._follow_cable()
            return
        if self.address:
            self.address, self.problem = None, "the Ethernet chip has stopped; check the power supply"
        if self._wait:
            self._wait -= 1
        else:
            self._wait = _LOOKS_PER_TRY
            self._start()

    def packet_stamps(self) -> "PacketStamps | None":
        """Sending holds interrupts off, which would delay the stamps of `capture = hard`."""
        if self._version != _W5500[1] or self.settings.capture == "hard":
            return None
        from gpsbox.ports.rp2.packet_stamps import WireStamps

        try:
            return WireStamps()
        except (OSError, ValueError):  # no DMA channel is free, or the processor's clock is odd
            return None

    def close(self) -> None:
        self._nic.active(False)
        self._reset.value(0)  # or it would keep the link up, and go on interrupting

    def _start(self) -> None:
        self._nic.active(False)
        self._plugged = False
        if self._read(self._ask_version) != self._version:  # the driver would wait for it for ever
            self.problem = "the Ethernet chip does not answer; keep GP16 to GP21 free"
            return
        self.problem = "joining the network"
        self.set_hostname()
        self._nic.active(True)  # takes 0.41 s
        self.set_address(self._nic)

    def _follow_cable(self) -> None:
        plugged = self._nic.status() != _NO_CABLE
        if plugged != self._plugged and not self.settings.ip_address:
            self._switch_dhcp(plugged)
        self._plugged = plugged
        if not plugged:
            self.address, self.problem = None, "no Ethernet link; check the cable"
        elif self._nic.isconnected():
            self.address, self.problem = self.address or self._nic.ifconfig()[0], None
        else:
            self.address, self.problem = None, "no DHCP server has answered yet; without one, set ip_address"

    def _switch_dhcp(self, on: bool) -> None:
        """lwIP is not told of the cable. It would try only once a minute, or keep another network's lease."""
        interrupts = machine.disable_irq()  # `ipconfig` does not lock lwIP, which also runs in an interrupt
        try:
            self._nic.ipconfig(dhcp4=on)
        finally:
            machine.enable_irq(interrupts)

    def _read(self, question: bytes) -> int:
        interrupts = machine.disable_irq()  # the driver uses the bus from an interrupt
        try:
            self._select.value(0)
            self._bus.write_readinto(question, self._answer)
        finally:
            self._select.value(1)
            machine.enable_irq(interrupts)
        return self._answer[-1]
