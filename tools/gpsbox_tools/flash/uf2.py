"""One drag-and-drop file for a Pico: a stock MicroPython image, and a file system with the box on it."""

import re
import struct
from pathlib import PurePosixPath

from littlefs import LittleFS, LittleFSError, UserContext

from gpsbox_tools.errors import UserError
from gpsbox_tools.flash import payload

_FLASH = 0x10000000
_LARGEST_FLASH = 16 << 20
_PAGE = 256
_BLOCK = struct.Struct("<8s6I476s4s")  # magic, flags, address, size, number, count, family, data, magic
_MAGIC, _END_MAGIC = b"UF2\nWQ]\x9e", b"0o\xb1\n"
_HAS_FAMILY = 0x2000
_ARCHES = {0xE48BFF56: "armv6m", 0xE48BFF59: "armv7emsp", 0xE48BFF5A: "rv32imc"}

# The record by which the image tells picotool of a drive: its name's address, its own, and its size.
_DRIVE = re.compile(rb"\x07\x00MP(.{12})", re.DOTALL)
_VERSION = re.compile(rb"MicroPython v(\d+)\.(\d+)\.(\d+)")
_DESCRIPTION = re.compile(rb"[\w][\w .+-]* with RP2\d+[\w-]*")


class Image:
    def __init__(self, data: bytes, name: str) -> None:
        refusal = UserError(
            f"{name} is not a whole MicroPython UF2 file for a Pico. Get your board's from "
            "micropython.org/download. An ESP32 takes gpsbox flash without --uf2."
        )
        blocks = list(_BLOCK.iter_unpack(data)) if len(data) % _BLOCK.size == 0 else []
        own = [block for block in blocks if block[6] in _ARCHES]
        if not own or any(block[0] != _MAGIC for block in blocks):
            raise refusal
        self._family = own[0][6]
        self.arch = _ARCHES[self._family]
        # An RP2350's image starts with a block of another family, which must stay as it is.
        self._leading = b"".join(_BLOCK.pack(*block) for block in blocks if block[6] not in _ARCHES)
        self._pages: dict[int, bytes] = {}
        for _, _, address, size, _, count, family, page, _ in own:
            in_flash = _FLASH <= address < _FLASH + _LARGEST_FLASH and address % _PAGE == 0
            if (size, count, family) != (_PAGE, len(own), self._family) or not in_flash:
                raise refusal
            self._pages[address] = page[:_PAGE]
        flash = b"".join(self._page(address) for address in range(_FLASH, max(self._pages) + 1, _PAGE))
        version, description, drive = _VERSION.search(flash), _DESCRIPTION.search(flash), find_drive(flash)
        if not (version and description and drive):
            raise refusal
        self.version = tuple(map(int, version.groups()))
        self.description = description[0].decode()
        self._drive_address, self._drive_size = drive

    def with_files(self, files: dict[str, bytes]) -> bytes:
        # All of the drive is written, or littlefs could take an old block for the newer of a pair.
        drive = _format(files, self._drive_size)
        added = {self._drive_address + at: drive[at : at + _PAGE] for at in range(0, len(drive), _PAGE)}
        # The boot ROM works out what to erase from the blocks' numbers, so each sector must be complete.
        sectors = sorted({address // payload.BLOCK * payload.BLOCK for address in [*self._pages, *added]})
        addresses = [sector + at for sector in sectors for at in range(0, payload.BLOCK, _PAGE)]
        blocks = [self._leading]
        for number, address in enumerate(addresses):
            header = (_HAS_FAMILY, address, _PAGE, number, len(addresses), self._family)
            blocks.append(_BLOCK.pack(_MAGIC, *header, added.get(address, self._page(address)), _END_MAGIC))
        return b"".join(blocks)

    def _page(self, address: int) -> bytes:
        return self._pages.get(address, b"\xff" * _PAGE)


def find_drive(flash: bytes) -> tuple[int, int] | None:
    """The address and size of the file system."""
    for record in _DRIVE.finditer(flash):
        name, address, size = struct.unpack("<3I", record[1])
        in_flash = _FLASH < address < address + size <= _FLASH + _LARGEST_FLASH
        if in_flash and name >= _FLASH and flash.startswith(b"MicroPython\0", name - _FLASH):
            return address, size
    return None


def _format(files: dict[str, bytes], size: int) -> bytes:
    drive = bytearray(b"\xff" * size)
    try:
        system = LittleFS(
            UserContext(buffer=drive),
            block_size=payload.BLOCK,
            block_count=size // payload.BLOCK,
            prog_size=_PAGE,
        )
        for name, data in files.items():
            system.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
            with system.open(name, "wb") as file:
                file.write(data)
    except LittleFSError as error:
        raise UserError(f"gpsbox does not fit this image's {size // 1024} kB file system ({error})") from None
    return bytes(drive)
