"""The whole box against its budgets on the emulated Pico: decoding, logging, timing and the shell all on."""

import os
import tempfile
from contextlib import redirect_stdout
from datetime import UTC, datetime
from io import StringIO
from pathlib import Path

from gpsbox_tools.sim import Receiver, Route, make_receiver
from host_tests.box.command_costs import bytes_lost, running, seconds_to_answer
from host_tests.box.pico_box import measure
from host_tests.emulator import Pico
from host_tests.install.stand_in import StandIn
from host_tests.interpreters import pico_files
from host_tests.memory.every_command import PROMPT
from host_tests.needs import ROOT

START = datetime(2026, 12, 21, 12, tzinfo=UTC)
PICO_BLOCKS = 352  # of its file system


def busy_receiver() -> Receiver:
    return make_receiver("generic", START, baud=115200, rate_hz=10, constellations=4)


def print_answer_times() -> None:
    with tempfile.TemporaryDirectory() as folder, running(Path(folder), make_receiver("mtk", START)) as pico:
        for line in ("status", "rx info"):
            times = [f"{seconds_to_answer(pico, line):.2f}" for _ in range(5)]
            print(f"{line}, with a MediaTek: {', '.join(times)} s", flush=True)


def print_bytes_lost() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        running(Path(folder), busy_receiver(), "baud = 115200") as pico,
    ):
        lost = bytes_lost(pico)
    losers = [f"{count} by {line}" for line, count in lost.items() if count]
    print(f"Bytes lost from the full line, of {len(lost)} commands: {', '.join(losers) or 'none'}")


def print_start_times() -> None:
    with StandIn(blocks=PICO_BLOCKS) as board, redirect_stdout(StringIO()):
        board.mip_install(ROOT / "package.json")
        source = board.files()
    for label, files in (("gpsbox flash", pico_files()), ("mip's source", source)):
        with Pico(os.environ["UF2"], files) as pico:
            pico.run_until(PROMPT, 30)
            print(f"From a reset to the prompt, after {label}: {pico.now_ns / 1e9:.1f} s", flush=True)


def main() -> None:
    if not os.environ.get("UF2"):
        print("This needs the emulated Pico: make bench UF2=file")
        return
    far_east = Route.through([(-45.0, 170.0, 10.0), (-45.01, 170.02, 40.0)], speed=20)
    cases = {
        "MediaTek, 1 Hz, 9600 baud": (make_receiver("mtk", START), "", 0.001),
        "the same at longitude 170": (make_receiver("mtk", START, far_east), "", 0.001),
        "10 Hz, four systems, 115200": (busy_receiver(), "baud = 115200", 0.001),
        "the same, 250 ms card writes": (busy_receiver(), "baud = 115200", 0.25),
    }
    print(
        f"{'':30}{'CPU':>6}{'heap':>8}{'alloc.':>8}{'latency':>10}{'UART at':>9}  lost: bytes, fixes, pulses"
    )
    for label, (receiver, settings, write_busy_s) in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            use = measure(Path(folder), receiver, settings, write_busy_s)
        latency = "" if write_busy_s > 0.1 else f"{use.worst_latency_ms:.1f} ms"  # it would be the card's
        print(
            f"{label:30}{use.cpu:6.1%}{use.heap:8}{use.allocated:8}{latency:>10}"
            f"{use.first_read_s:7.2f} s  {use.bytes_lost}, {use.fixes_lost} of {use.fixes_sent},"
            f" {use.pulses_lost}; {use.clock}",
            flush=True,
        )
    print_start_times()
    print_answer_times()
    print_bytes_lost()
