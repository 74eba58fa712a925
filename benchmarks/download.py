"""The web server on the emulated W5500-EVB-Pico: a download's speed while logging, and the heap taken."""

import os
import tempfile
from pathlib import Path

from benchmarks.box import START, busy_receiver
from gpsbox_tools.sim import make_receiver
from host_tests.network.wired_web import LARGE, download_speed, heap_taken, while_logging

FILE_BYTES = 500_000
ROUTES = ("/", "/status.json", "/sky.json", "/track.json", "/files/", "/metrics", LARGE)


def main() -> None:
    image = os.environ.get("UF2_W5500")
    if not image:
        print("This needs the emulated W5500-EVB-Pico: make bench UF2=file UF2_W5500=file")
        return
    cases = {
        "MediaTek, 1 Hz, 9600 baud": (make_receiver("mtk", START), {}),
        "10 Hz, four systems, 115200": (busy_receiver(), {"baud": 115200}),
    }
    for label, (receiver, settings) in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            run = while_logging(image, Path(folder), receiver, settings, FILE_BYTES, download_speed)
        print(
            f"{label:30}{run.result / 1000:5.0f} kB/s;"
            f" lost {run.fixes_lost} of {run.fixes_sent} fixes, and {run.pulses_lost} pulses",
            flush=True,
        )
    with tempfile.TemporaryDirectory() as folder:
        for label, count in heap_taken(image, Path(folder), ROUTES).items():
            print(f"Heap, {label:24}{count:6} bytes")
