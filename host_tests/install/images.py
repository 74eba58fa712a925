"""UF2 files that look like MicroPython's, for the boards whose real ones cannot be run here."""

import struct

FLASH = 0x10000000
ABSOLUTE = 0xE48BFF57
# The description, the UF2 family, and the file system's address and blocks.
BOARDS = {
    "pico": ("Raspberry Pi Pico with RP2040", 0xE48BFF56, 0x100A0000, 352),
    "pico_w": ("Raspberry Pi Pico W with RP2040", 0xE48BFF56, 0x1012C000, 212),
    "pico_ethernet": ("W5500-EVB-Pico with RP2040", 0xE48BFF56, 0x100A0000, 352),
    "pico2": ("Raspberry Pi Pico2 with RP2350-RISCV", 0xE48BFF5A, 0x10100000, 768),
    "pico2_w": ("Raspberry Pi Pico 2 W with RP2350", 0xE48BFF59, 0x10180000, 640),
}


def block(address, data, number, count, family):
    header = struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0x2000, address, 256, number, count, family)
    return header + data.ljust(476, b"\0") + struct.pack("<I", 0x0AB16F30)


def stock_image(board, version="1.25.0"):
    description, family, address, blocks = BOARDS[board]
    drives = [(FLASH + 12, address - 8192, 8192), (FLASH, address, blocks * 4096)]
    code = b"MicroPython\0ROMFS\0" + b"".join(struct.pack("<H2s3I", 7, b"MP", *drive) for drive in drives)
    code += f"\0MicroPython v{version} on 2025-04-15\0; {description}\0".encode() + bytes(5000)
    pages = [code[at : at + 256] for at in range(0, len(code), 256)]
    leading = block(0x10FFFF00, b"\xef" * 256, 0, 2, ABSOLUTE) if "RP2350" in description else b""
    return leading + b"".join(
        block(FLASH + 256 * n, page, n, len(pages), family) for n, page in enumerate(pages)
    )
