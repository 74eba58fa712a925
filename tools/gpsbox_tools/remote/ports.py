"""Finds the board's serial port, and opens it without resetting the board."""

import argparse
import errno
import os
import string
from contextlib import suppress
from pathlib import Path

import serial
from serial.tools.list_ports import comports

from gpsbox_tools.errors import UserError

# A port with any other USB id may be a modem or a machine tool, and is only opened if the user names it.
_USB_IDS = {
    0x2E8A: (0x0005, 0x0009, 0x000A),  # a Pico with MicroPython, or with a C program
    0xF055: (0x9800, 0x9801, 0x9802),  # MicroPython's own
    0x303A: (0x1001, 0x4001),  # an ESP32-S3's or C3's own USB
    0x10C4: (0xEA60,),  # CP210x
    0x1A86: (0x7523, 0x55D3, 0x55D4),  # CH340, CH343, CH9102
    0x0403: (0x6001, 0x6010, 0x6015),  # FTDI
}

# A Pico in BOOTSEL mode is a drive, and has no port. Linux lists it even if nothing has mounted it.
_LINUX_USB_DEVICES = Path("/sys/bus/usb/devices")
_BOOTSEL_IDS = ("2e8a:0003", "2e8a:000f")  # an RP2040's and an RP2350's
_MACOS_DRIVES = Path("/Volumes")
_BOOTSEL_DRIVES = ("RPI-RP2", "RP2350")
_IN_BOOTSEL = (
    "a Pico is in BOOTSEL mode, as a drive. If it is new, copy MicroPython's UF2 file from "
    "micropython.org/download to that drive. If not, plug it in again without holding the button."
)

GET_MICROPYTHON = (
    "A new board needs MicroPython 1.25 or later from micropython.org/download: hold a Pico's BOOTSEL as "
    "you plug it in and copy the UF2 file to it, or write an ESP32's image with esptool."
)
_BUSY = "{port} is in use. Close Thonny, mpremote, gpsd or whatever else has it open."
_OPEN_ERRORS: dict[int | None, str] = {
    errno.ENOENT: "there is no port {port}. Plug the board in; without --port, gpsbox looks for it.",
    errno.EACCES: "no permission to open {port}. Join the group that owns it (on most Linux systems: "
    "sudo usermod -aG dialout $USER), and log in again.",
    errno.EBUSY: _BUSY,
    errno.EAGAIN: _BUSY,
}


def add_port_argument(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument(
        "--port", metavar="DEVICE", help="the board's serial port (default: the only board on USB)"
    )


def find_port(named: str | None) -> str:
    if named:
        return named
    found = sorted(port for port in comports() if port.pid in _USB_IDS.get(port.vid or 0, ()))
    if not found and _is_a_pico_in_bootsel():
        raise UserError(_IN_BOOTSEL)
    if not found:
        raise UserError(
            "no board found. Plug it in with a cable that carries data, or name it with --port.\n"
            + GET_MICROPYTHON
        )
    if len(found) > 1:
        choices = "".join(f"\n  --port {port.device}  ({port.description})" for port in found)
        raise UserError(f"there are several boards. Choose one:{choices}")
    return found[0].device


def _is_a_pico_in_bootsel() -> bool:
    ids = [f"{_read(usb / 'idVendor')}:{_read(usb / 'idProduct')}" for usb in _LINUX_USB_DEVICES.glob("*")]
    drives = [_MACOS_DRIVES / name for name in _BOOTSEL_DRIVES]
    if os.name == "nt":
        drives = [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]  # A and B are floppies
    labels = "".join(_read(drive / "INFO_UF2.TXT") for drive in drives)
    return any(usb_id in ids for usb_id in _BOOTSEL_IDS) or any(name in labels for name in _BOOTSEL_DRIVES)


def _read(path: Path) -> str:
    try:
        return path.read_text("ascii", "replace").strip()
    except OSError:
        return ""


def open_port(device: str) -> serial.Serial:
    """An ESP32 board resets while RTS is on and DTR is off, and a Pico is silent without DTR."""
    port = serial.Serial(baudrate=115200, timeout=0.05, write_timeout=10, exclusive=True)
    port.port = device
    one_by_one = os.name == "nt"  # elsewhere, opening raises both lines at once
    if one_by_one:
        port.dtr = port.rts = False
    try:
        port.open()
    except serial.SerialException as error:
        message = _OPEN_ERRORS.get(error.errno)
        unusual = f"cannot open {device} as a serial port, or another program has it: {error}"
        raise UserError(message.format(port=device) if message else unusual) from None
    if one_by_one:
        port.dtr = True
        port.rts = True
    return port


def close_port(port: serial.Serial) -> None:
    with suppress(OSError):  # it is unplugged, or has no such lines
        port.rts = False
        port.dtr = False
    port.close()
