"""Disk images with a GUID partition table, laid out by the UEFI specification, chapter 5."""

import struct
import subprocess
import uuid
import zlib

from host_tests.needs import program

EFI = "c12a7328-f81f-11d2-ba4b-00a0c93ec93b"
DATA = "ebd0a0a2-b9e5-4433-87c0-68b6b72699c7"
RESERVED = "e3c9e316-0b5c-4db8-817d-f92df00215ae"
LINUX = "0fc63daf-8483-4772-8e79-3d69d8477de4"

FIRST = 2048
SECTORS = 69632  # of each partition: just enough for FAT32
_ENTRIES, _TABLE_SECTORS = 128, 32


def start_of(index):
    return FIRST + index * SECTORS


def make_image(path, partitions, first_entry=0):
    """Each partition is its type and what it holds: "fat32", "exfat" (its name only) or None."""
    last = start_of(len(partitions)) + FIRST - 1
    table = bytes(128 * first_entry)
    for index, (kind, _) in enumerate(partitions):
        names = uuid.UUID(kind).bytes_le, uuid.UUID(int=index + 1).bytes_le
        table += struct.pack("<16s16sQQ80x", *names, start_of(index), start_of(index + 1) - 1)
    table = table.ljust(128 * _ENTRIES, b"\0")
    pieces = {
        0: struct.pack("<446xB3sB3sII48x2s", 0, b"\0\2\0", 0xEE, b"\xff" * 3, 1, last, b"\x55\xaa"),
        1: _header(1, last, 2, table),
        2: table,
        last - _TABLE_SECTORS: table,
        last: _header(last, 1, last - _TABLE_SECTORS, table),
    }
    for index, (_, content) in enumerate(partitions):
        if content == "exfat":
            pieces[start_of(index)] = b"\xebv\x90EXFAT   ".ljust(510, b"\0") + b"\x55\xaa"
    with path.open("wb") as file:
        for sector, data in pieces.items():
            file.seek(sector * 512)
            file.write(data)
    for index, (_, content) in enumerate(partitions):
        if content == "fat32":
            options = ["-F32", "-s1", f"--offset={start_of(index)}", path, str(SECTORS // 2)]
            subprocess.run([program("mkfs.vfat", "dosfstools"), *options], check=True, capture_output=True)
    return path


def _header(own, other, table_at, table):
    usable = 2 + _TABLE_SECTORS, max(own, other) - _TABLE_SECTORS - 1
    rest = struct.pack(
        "<4xQQQQ16sQIII", own, other, *usable, b"disk" * 4, table_at, _ENTRIES, 128, zlib.crc32(table)
    )
    head = struct.pack("<8sII", b"EFI PART", 0x10000, 92)
    return (head + struct.pack("<I", zlib.crc32(head + bytes(4) + rest)) + rest).ljust(512, b"\0")
