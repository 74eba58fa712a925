"""Cards with a GUID partition table, under MicroPython's own FAT code."""

import json
import subprocess
from pathlib import Path

import pytest

from host_tests.interpreters import micropython
from host_tests.needs import program
from host_tests.storage.gpt import DATA, EFI, LINUX, RESERVED, SECTORS, make_image, start_of

SCRIPT = Path(__file__).parent / "scripts/on_image.py"
FAT_AFTER_EFI = [(EFI, "fat32"), (DATA, "fat32")]


def log_to(image):
    return json.loads(micropython(SCRIPT, image, heap="4M"))


def assert_logs_in(image, index):
    entry, written = log_to(image)
    assert (entry["ok"], entry["problem"]) == (True, None)
    assert start_of(index) <= min(written) and max(written) < start_of(index + 1)
    volume = f"{image}@@{start_of(index) * 512}"
    text = subprocess.check_output([program("mtype", "mtools"), "-i", volume, "::logs/*/*.csv"], text=True)
    assert len(text.splitlines()) == 1 + 30


def overwrite(image, at, data):
    with image.open("r+b") as file:
        file.seek(at)
        file.write(data)


def test_partx_reads_these_images_as_meant(tmp_path):
    image = make_image(tmp_path / "card.img", FAT_AFTER_EFI, first_entry=5)
    listed = subprocess.check_output([program("partx", "util-linux"), "-rgo", "NR,START,SECTORS,TYPE", image])
    assert listed.decode().splitlines() == [
        f"6 {start_of(0)} {SECTORS} {EFI}",
        f"7 {start_of(1)} {SECTORS} {DATA}",
    ]


@pytest.mark.parametrize(
    ("partitions", "index"),
    [
        ([(DATA, "fat32")], 0),
        (FAT_AFTER_EFI, 1),
        ([(RESERVED, None), (DATA, "exfat"), (LINUX, "fat32")], 2),
        ([(EFI, "fat32")], 0),
    ],
    ids=["alone", "after EFI", "after others", "only EFI"],
)
def test_the_logs_go_to_the_fat_partition_and_nowhere_else(tmp_path, partitions, index):
    assert_logs_in(make_image(tmp_path / "card.img", partitions), index)


def test_the_last_entry_of_the_table_is_found(tmp_path):
    assert_logs_in(make_image(tmp_path / "card.img", FAT_AFTER_EFI, first_entry=126), 1)


@pytest.mark.parametrize(
    ("at", "data"),
    [(0, bytes(8)), (72, b"\xff" * 8), (84, bytes(4)), (84, b"\0\0\0\x80")],
    ids=["signature", "table's place", "no entry size", "huge entry size"],
)
def test_the_backup_stands_in_for_a_damaged_header(tmp_path, at, data):
    image = make_image(tmp_path / "card.img", FAT_AFTER_EFI)
    overwrite(image, 512 + at, data)
    assert_logs_in(image, 1)


@pytest.mark.parametrize(
    ("partitions", "problem"),
    [
        ([(DATA, "exfat")], "exfat"),
        ([(EFI, "fat32"), (DATA, "exfat")], "exfat"),
        ([(EFI, "fat32"), (LINUX, None)], "unformatted"),
        ([], "unformatted"),
    ],
)
def test_a_card_of_no_use_is_named_and_never_written(tmp_path, partitions, problem):
    entry, written = log_to(make_image(tmp_path / "card.img", partitions))
    assert (entry["problem"], written) == (problem, [])


def test_a_partition_beyond_the_card_is_passed_over(tmp_path):
    image = make_image(tmp_path / "card.img", [(DATA, "fat32"), (DATA, "fat32")])
    overwrite(image, 2 * 512 + 32, b"\xff" * 8)
    assert_logs_in(image, 1)
