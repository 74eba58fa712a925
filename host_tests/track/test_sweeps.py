"""MicroPython's own FAT, on a card that fails at each write in turn."""

import json
from pathlib import Path

import pytest

from host_tests.interpreters import micropython
from host_tests.track import logs

SCRIPTS = Path(__file__).parent / "scripts"
VOLUMES = {"FAT32": (260, "-F", "32", "-s", "8"), "FAT16": (16, "-F", "16", "-s", "4")}


def sweep(fault, volume, folder):
    image = logs.make_image(folder / "card.img", *VOLUMES[volume])
    runs = [
        json.loads(line) for line in micropython(SCRIPTS / "sweep.py", fault, image, heap="2M").splitlines()
    ]
    assert len(runs) > 60
    assert len([name for name in runs[-1]["end"]["files"] if name.endswith(".csv")]) > 1, "no rotation"
    for at, run in enumerate(runs, 1):
        files = run["end"]["files"]
        sizes = [len(files[name]) for name in sorted(files) if name.endswith(".csv")]
        assert all(size >= 2000 for size in sizes[:-1]), f"{at}: a log was not continued"
    return image, runs


@pytest.mark.parametrize("volume", VOLUMES)
def test_a_power_cut_at_every_write(volume, tmp_path):
    image, runs = sweep("power cut", volume, tmp_path)
    for at, run in enumerate(runs, 1):
        stored = logs.numbers(run["cut"]["files"])
        assert stored[: len(run["synced"])] == run["synced"], at
        assert stored == list(range(0, 2 * len(stored), 2)), at
        assert run["cut_at"] - max(stored, default=0) <= 10, f"{at}: more than the sync interval is lost"
        assert logs.numbers(run["mended"]["files"]) == stored, at
        logs.assert_gpx_agrees(run["mended"]["files"])
        assert logs.numbers(run["end"]["files"]) == stored + run["later"], at
        logs.assert_gpx_agrees(run["end"]["files"])
        for stage in ("cut", "end"):
            assert logs.mtools_tree(image, run[stage]["sectors"]) == run[stage]["files"], at


@pytest.mark.parametrize(
    ("fault", "volume"), [("removal", "FAT32"), ("write error", "FAT16"), ("stall", "FAT16")]
)
def test_a_passing_fault_at_every_write_loses_and_doubles_nothing(fault, volume, tmp_path):
    image, runs = sweep(fault, volume, tmp_path)
    for at, run in enumerate(runs, 1):
        files = run["end"]["files"]
        assert (logs.numbers(files), run["lost"], run["state"]) == (run["sent"], 0, "logging"), at
        logs.assert_gpx_agrees(files)
        assert logs.mtools_tree(image, run["end"]["sectors"]) == files, at
