"""Mounts a FatDisk's card, or finds out why that cannot be done. Loaded only while there is no card."""

import vfs

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.fatdisk import Spool

_NO_DEVICE = const(19)  # also what mounting says of a volume that is not FAT


def mount(spool: "Spool", root: str) -> "Any":
    """Return the volume."""
    volume = vfs.VfsFat(spool)  # type: ignore[arg-type, unused-ignore]
    try:
        vfs.mount(volume, root)
    except OSError as error:
        if error.args[0] != _NO_DEVICE:
            raise
        first = bytearray(512)
        spool.readblocks(0, first)
        # The volume's own name for itself, or the type of the first partition.
        raise ValueError("exfat" if first[3:8] == b"EXFAT" or first[450] == 7 else "unformatted")
    return volume


def wiring(settings: "Any") -> "list[int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    numbers = [settings[key] for key in ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs")]
    if None in numbers:
        raise ValueError("unwired")
    return numbers
