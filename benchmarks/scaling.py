"""CPU time and peak memory of `convert` and `report`, on a capture and on one ten times as long.

python -m benchmarks.scaling --hours 24   sets one day against ten, and needs 1 GB of temporary space.
"""

import argparse
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from functools import reduce
from operator import xor
from pathlib import Path

from gpsbox_tools.sim import Route

JOBS = (
    ("convert", "capture.nmea", "track.csv"),
    ("convert", "track.csv", "out.gpx"),
    ("convert", "track.csv", "out.geojson"),
    ("convert", "track.csv", "out.kml"),
    ("report", "track.csv", "out.png"),
    ("report", "capture.nmea", "out.png"),
)
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
MEASURE = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "gpsbox_tools", *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def sentence(body: str) -> str:
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n"


def write_capture(path: Path, seconds: int) -> None:
    """Laps of the simulator's route at 1 Hz: GGA, GSA, three GSV, RMC and VTG."""
    sky = sentence("GPGSA,A,3,02,05,07,09,13,16,20,23,27,,,,1.9,1.1,1.5") + "".join(
        sentence(f"GPGSV,3,{part + 1},12" + "".join(f",{4 * part + n:02d},45,120,41" for n in range(1, 5)))
        for part in range(3)
    )
    route = Route()
    with path.open("w", newline="") as file:
        for second in range(seconds):
            now, at = datetime(2026, 6, 1) + timedelta(seconds=second), route.at(second)
            lat, lon = (degrees // 1 * 100 + degrees % 1 * 60 for degrees in (at.lat, at.lon))
            time, place = f"{now:%H%M%S}.00", f"{lat:010.5f},N,{lon:011.5f},E"
            knots, course = f"{at.speed * 3600 / 1852:.2f}", f"{at.course:.1f}"
            file.write(sentence(f"GPGGA,{time},{place},1,09,1.1,{at.alt:.1f},M,48.0,M,,") + sky)
            file.write(sentence(f"GPRMC,{time},A,{place},{knots},{course},{now:%d%m%y},,,A"))
            file.write(sentence(f"GPVTG,{course},T,,M,{knots},N,{at.speed * 3.6:.2f},K,A"))


def measure(seconds: int) -> list[tuple[float, float]]:
    """CPU seconds and MB, for each job."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        write_capture(Path(folder, "capture.nmea"), seconds)
        for command, source, target in JOBS:
            words = [sys.executable, "-c", MEASURE, command, f"{folder}/{source}", "-o", f"{folder}/{target}"]
            cpu, peak = subprocess.check_output(words).split()
            results.append((float(cpu), float(peak)))
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=0.5, help="the length of the shorter capture")
    hours = parser.parse_args().hours
    start, short, long = (measure(max(1, round(3600 * hours * times))) for times in (0, 1, 10))
    print(
        f"On this computer. The ratio leaves out the start, timed on one epoch. 1x is {hours:g} h at 1 Hz.\n"
    )
    print("| Job | Start, s | 1x, s | 10x, s | Ratio | 1x, MB | 10x, MB |\n|---|---|---|---|---|---|---|")
    for (command, source, target), (idle, _), (cpu, peak), (cpu_10, peak_10) in zip(
        JOBS, start, short, long, strict=True
    ):
        ratio = f"{(cpu_10 - idle) / (cpu - idle):.1f}" if cpu > 1.2 * idle else "too short to tell"
        job = f"`{command}` {Path(source).stem} to {Path(target).suffix[1:]}"
        print(f"| {job} | {idle:.2f} | {cpu:.2f} | {cpu_10:.2f} | {ratio} | {peak:.0f} | {peak_10:.0f} |")


if __name__ == "__main__":
    main()
