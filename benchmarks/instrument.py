"""The box as an instrument, on the emulated Pico: pulses out, both inputs, and a frequency of 10 MHz."""

import os
import tempfile
from pathlib import Path

from host_tests.timing.instrument import errors, instrument
from host_tests.timing.receivers import Scripted
from host_tests.timing.scenario import text_ns

MS = 10**6


def pulses_under_load(folder: Path) -> str:
    with instrument(folder, {"pulse": "every 1ms width 1us"}, looped=False) as box:
        found = errors(box.under_load(), MS)
    return f"{len(found)} pulses with a slow card and a busy shell: {min(found)} to {max(found)} ns from UTC"


def pulses_in_holdover(folder: Path) -> str:
    with instrument(folder, {"pulse": "every 1s", "receiver": "nmea"}, Scripted()) as box:
        box.pico.run(30)
        box.receiver.pulse_every_s = 0
        box.pico.run(31)
        return f"After 30 s of holdover: {errors(box.pulses(), 1000 * MS)[-1]} ns from UTC"


def both_inputs(folder: Path) -> str:
    with instrument(folder, {"events": "on"}, looped=False) as box:
        truth, cpu = box.edges_on_both(1000, 3)
        rows = box.events()
    worst = max(abs(text_ns(row["utc"]) - ns) for row, (ns, _) in zip(rows, truth, strict=True))
    return f"{len(rows)} edges at 1000 a second: CPU {cpu:.0%}, at worst {worst} ns from UTC"


def ten_megahertz(folder: Path) -> str:
    with instrument(folder) as box:
        report = box.frequency(10**7, 3, "1s")
    return f"10 MHz and 3 ppm, in 1 s: {report['error_ppm']} +/- {report['uncertainty_ppm']} ppm"


def main() -> None:
    if not os.environ.get("UF2"):
        print("This needs the emulated Pico: make bench UF2=file")
        return
    for measure in (pulses_under_load, pulses_in_holdover, both_inputs, ten_megahertz):
        with tempfile.TemporaryDirectory() as folder:
            print(measure(Path(folder)), flush=True)
