"""The contents of the Pico's flash: a UF2 image, and the littlefs file system behind it."""

import struct
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from littlefs import LittleFS, UserContext

from gpsbox_tools.flash.uf2 import find_drive

SIZE = 2 * 1024 * 1024
_ADDRESS = 0x10000000
_BLOCK = 4096
_UF2_BLOCK = 512
_UF2_MAGIC = b"UF2\nWQ]\x9e"


def build(uf2: Path, files: Mapping[str, bytes | str]) -> bytearray:
    """The flash after copying `uf2` to a blank Pico, with `files` added to any that the image carries."""
    flash = bytearray(b"\xff" * SIZE)
    image = uf2.read_bytes()
    if not image.startswith(_UF2_MAGIC) or len(image) % _UF2_BLOCK:
        raise ValueError(f"{uf2} is not a UF2 file")
    for block in range(0, len(image), _UF2_BLOCK):
        address, size = struct.unpack_from("<II", image, block + 12)
        offset = address - _ADDRESS
        if not 0 <= offset <= SIZE - size:
            raise ValueError(f"{uf2} is not for a Pico: it has a block at {address:#x}")
        flash[offset : offset + size] = image[block + 32 : block + 32 + size]
    if files:
        place = drive(flash)
        flash[place] = _with_files(flash[place], files)
    return flash


def drive(flash: bytearray) -> slice:
    """Where the image says that its file system is."""
    found = find_drive(bytes(flash))
    if not found or sum(found) > _ADDRESS + SIZE:
        raise ValueError("the image is not MicroPython for a board with 2 MB of flash")
    address, size = found
    return slice(address - _ADDRESS, address - _ADDRESS + size)


def read_files(volume: bytes) -> dict[str, bytes]:
    system = _file_system(bytearray(volume))
    system.mount()
    files = {}
    for folder, _, names in system.walk("/"):
        for name in names:
            path = f"{folder}/{name}".lstrip("/")
            with system.open(path, "rb") as file:
                files[path] = file.read()
    return files


def _with_files(volume: bytearray, files: Mapping[str, bytes | str]) -> bytearray:
    system = _file_system(volume)
    if volume.count(0xFF) == len(volume):
        system.format()
    system.mount()
    for name, content in files.items():
        path = PurePosixPath("/", name)
        if path.parent.name:
            system.makedirs(str(path.parent), exist_ok=True)
        with system.open(str(path), "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
    return volume


def _file_system(volume: bytearray) -> LittleFS:
    return LittleFS(
        UserContext(buffer=volume),
        mount=False,
        block_size=_BLOCK,
        block_count=len(volume) // _BLOCK,
        prog_size=256,
    )
