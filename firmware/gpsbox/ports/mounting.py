"""Mounts a FatDisk's card, or finds out why that cannot be done. Loaded only for that."""

import struct

import vfs

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.ports.fatdisk import Spool

_SECTOR = const(512)
_COUNT_SECTORS = const(4)  # an ioctl
_NO_DEVICE = const(19)  # also what mounting says of a volume that is not FAT

_MBR_TYPES = (450, 466, 482, 498)  # where the four partitions' types are
_MBR_EXFAT = const(0x07)
_MBR_GPT = const(0xEE)

_GPT_HEADER = "<8s64xQII"  # the signature, the table's first sector, its entries, and the size of one
_GPT_ENTRY = "<16s16xQ"  # the type, and the first sector
_ENTRY_BYTES = const(128)
_MAX_ENTRIES = const(128)
_EFI_SYSTEM = b"\x28\x73\x2a\xc1\x1f\xf8\xd2\x11\xba\x4b\x00\xa0\xc9\x3e\xc9\x3b"


def mount(spool: "Spool", root: str) -> object:
    """Return the volume. FAT finds one that fills the card or is in an MBR, but knows nothing of a GPT."""
    volume = _mount_fat(spool, root)
    if volume:
        return volume
    first = _read(spool, 0)
    types = [first[at] for at in _MBR_TYPES] if first[-2:] == b"\x55\xaa" else []
    exfat = _is_exfat(first) or _MBR_EXFAT in types
    for start in _gpt_volumes(spool) if _MBR_GPT in types else ():
        spool.start = start
        volume = _mount_fat(spool, root)
        if volume:
            return volume
        exfat = exfat or _is_exfat(_read(spool, 0))
    raise ValueError("exfat" if exfat else "unformatted")


def _mount_fat(spool: "Spool", root: str) -> object:
    """Return the volume, or None if it is not FAT."""
    volume = vfs.VfsFat(spool)  # type: ignore[arg-type, unused-ignore]
    try:
        vfs.mount(volume, root)
    except OSError as error:
        if error.args[0] != _NO_DEVICE:
            raise
        return None
    return volume


def _gpt_volumes(spool: "Spool") -> "list[int]":
    """The first sector of each partition that may take the logs.

    An EFI system partition is FAT too, but computers hide it. It counts only if there is no other.
    """
    sectors = spool.ioctl(_COUNT_SECTORS, 0) or 0
    partitions = _gpt_partitions(spool, 1, sectors) or _gpt_partitions(spool, sectors - 1, sectors)
    starts = [start for kind, start in partitions if kind != _EFI_SYSTEM or len(partitions) == 1]
    return [start for start in starts if 0 < start < sectors]


def _gpt_partitions(spool: "Spool", header: int, sectors: int) -> "list[tuple[bytes, int]]":
    """The type and first sector of each, by the header in sector 1 or its backup in the last."""
    signature, table, count, size = struct.unpack_from(_GPT_HEADER, _read(spool, header))
    length = min(count, _MAX_ENTRIES) * size
    if signature != b"EFI PART" or not size or size % _ENTRY_BYTES or table + length // _SECTOR >= sectors:
        return []
    partitions = []
    for at in range(0, length, size):
        if at % _SECTOR < size:
            entries = _read(spool, table + at // _SECTOR)
        kind, start = struct.unpack_from(_GPT_ENTRY, entries, at % _SECTOR)
        if any(kind):
            partitions.append((kind, start))
    return partitions


def _is_exfat(boot_sector: bytearray) -> bool:
    return boot_sector[3:8] == b"EXFAT"


def _read(spool: "Spool", sector: int) -> bytearray:
    data = bytearray(_SECTOR)
    spool.readblocks(sector, data)
    return data
