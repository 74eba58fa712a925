"""`gpsbox convert`, capture to GPX, beside GPSBabel on the same files.

python -m benchmarks.convert --hours 1 FILE...   takes shorter captures, and yours too.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.decoder import STREAMS, stream


class Times(NamedTuple):
    wall: float
    cpu: float
    user: float  # the part of `cpu` that is not the kernel's


def timed(command: list[str], folder: Path) -> Times:
    # An installed package has its bytecode. Here the first run leaves it in the folder.
    env = os.environ | {"PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(command, env=env, check=True, capture_output=True)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    user = after.ru_utime - before.ru_utime
    return Times(wall, user + after.ru_stime - before.ru_stime, user)


def race(capture: Path, folder: Path, runs: int) -> str:
    """A row of the table. The two take turns, so that a busy spell slows both."""
    outputs = folder / "ours.gpx", folder / "theirs.gpx"
    commands = (
        [sys.executable, "-m", "gpsbox_tools", "convert", str(capture), "-o", str(outputs[0])],
        ["gpsbabel", "-i", "nmea", "-f", str(capture), "-o", "gpx", "-F", str(outputs[1])],
    )
    rounds = [[timed(command, folder) for command in commands] for _ in range(1 + runs)][1:]
    ours, theirs = (Times(*map(median, zip(*times, strict=True))) for times in zip(*rounds, strict=True))
    points = " and ".join(f"{output.read_bytes().count(b'<trkpt'):,}" for output in outputs)
    ratios = " | ".join(f"{our / their:.1f}" for our, their in zip(ours, theirs, strict=True))
    return f"{capture.stat().st_size / 1e6:.1f} | {points} | {ours.wall:.2f} | {theirs.wall:.2f} | {ratios}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="more captures")
    parser.add_argument("--hours", type=float, default=6, help="the length of the simulated ones, at 1 Hz")
    parser.add_argument("--runs", type=int, default=3, help="of which the median counts")
    args = parser.parse_args()
    if not shutil.which("gpsbabel"):
        print("This needs GPSBabel: install the package gpsbabel")
        return
    print(f"On this computer, for {args.hours:g} h at 1 Hz. The ratios are gpsbox's time over GPSBabel's.\n")
    print("| Capture | MB | Points of each | gpsbox, s | GPSBabel, s | Wall ratio | CPU | User CPU |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        capture = folder / "capture.nmea"
        for label, (_, knobs) in STREAMS.items():
            capture.write_bytes(stream(round(3600 * args.hours), knobs))
            print(f"| {label} | {race(capture, folder, args.runs)} |", flush=True)
        for capture in args.files:
            print(f"| {capture.name} | {race(capture, folder, args.runs)} |", flush=True)


if __name__ == "__main__":
    main()
