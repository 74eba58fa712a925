"""`gpsbox pull` from an emulated Pico that is logging, beside mpremote's copy with the box stopped."""

import os
import tempfile
from pathlib import Path

from benchmarks.box import START
from gpsbox_tools.sim import make_receiver
from host_tests.remote.on_pico import logging_pico

FILE_BYTES = 400_000
BOARDS = {"Pico": "UF2", "Pico W": "UF2_W"}


def print_speed(label: str, seconds: float, remark: str = "") -> None:
    print(f"{label:22}{FILE_BYTES / seconds / 1000:6.1f} kB/s{remark}", flush=True)


def main() -> None:
    for board, variable in BOARDS.items():
        image = os.environ.get(variable)
        if not image:
            print(f"This needs the emulated {board}: make bench {variable}=file")
            continue
        with (
            tempfile.TemporaryDirectory() as folder,
            logging_pico(image, Path(folder), make_receiver("mtk", START), "", FILE_BYTES) as box,
        ):
            print_speed(f"{board}, file sum", box.seconds_to_sum())
            pulled = box.pull()
            lost = f"; lost {pulled.fixes_lost} of {pulled.fixes_sent} fixes, and {pulled.pulses_lost} pulses"
            print_speed(f"{board}, gpsbox pull", pulled.seconds, lost)
            if board == "Pico":
                print_speed(f"{board}, mpremote cp", box.seconds_for_mpremote())
