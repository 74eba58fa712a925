"""The whole box on the emulated Pico, with a card and a receiver, and what it used."""

import csv
import json
import os
import subprocess
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from host_tests import needs
from host_tests.emulator import Pico
from host_tests.interpreters import compiled, pico_files

PROBE = Path(__file__).parent / "scripts/probe.py"
FIX_PIN, WINDOW_PIN = 22, 21  # as in the probe


def blank_card(folder):
    image = folder / "card.img"
    with image.open("wb") as file:
        file.truncate(2**31)
    subprocess.run(
        [needs.program("mkfs.vfat", "dosfstools"), "-F32", "-s32", image], check=True, capture_output=True
    )
    return image


def track_rows(image):
    out = image.parent / "copied"
    out.mkdir()
    subprocess.run(
        [needs.program("mcopy", "mtools"), "-s", "-i", image, "::*", out], check=False
    )  # it may be empty
    # A pulled card may have a torn last row.
    texts = (path.read_text().rpartition("\n")[0] for path in sorted(out.glob("logs/*/*.csv")))
    return [row for text in texts for row in csv.DictReader(filter(str.strip, text.split("\n")))]


@dataclass
class Usage:
    cpu: float  # the share of the time, less that spent waiting for the card
    heap: int
    allocated: int
    worst_latency_ms: float
    first_read_s: float
    bytes_lost: int  # signs of it: lines dropped, and overflows of the FIFO or the buffer
    fixes_sent: int
    fixes_lost: int
    pulses_lost: int
    clock: str


def measure(folder, receiver, settings="", write_busy_s=0.001, seconds=20):
    """The figures are of `seconds` after the start's own work, which a slow card draws out."""
    settling = 12 if write_busy_s < 0.1 else 16
    files = pico_files(script=PROBE) | {"probe.mpy": compiled(PROBE), "gpsbox.ini": settings}
    files["main.py"] = f"import probe; probe.main({settling}, {seconds})"
    image = blank_card(folder)
    sent, heard, times = [], bytearray(), []
    receiver.on_epoch = sent.append
    with Pico(os.environ["UF2"], files) as pico:
        card = pico.add_card(image, spi=0, cs=17, write_busy_s=write_busy_s)
        uart, deliver = pico.uart[0], pico.uart[0].deliver
        uart.deliver = lambda data, at: (heard.extend(data), times.extend(at), deliver(data, at))
        wire = pico.attach(receiver, pps=2, ppm=20)
        pico.run_until("BEGIN", settling + 10)
        begin = (pico.now_ns, pico.busy_ns - card.cpu_ns, len(sent), uart.overflows)
        pico.run_until("END\r\n", seconds + 10)
        cpu = (pico.busy_ns - card.cpu_ns - begin[1]) / (pico.now_ns - begin[0])
        overflows = uart.overflows - begin[3]
        window = [epoch for epoch in sent[begin[2] :] if epoch.valid]
        heap, allocated, dropped, stamped, clock = json.loads(pico.run_until("DONE", 30).splitlines()[0])
        (opened, _), (closed, _) = pico.changes[WINDOW_PIN][-2:]
        pulses = sum(opened < at < closed for at in wire.pulses)
        # The probe's own collection holds up the first.
        fixes = [at for at, _ in pico.changes[FIX_PIN] if opened + 200_000_000 < at < closed]
        first_read_s = uart.first_read_ns / 1e9
    ends = _epoch_ends(heard, times)
    logged = {(row["utc_time"], round(float(row["lon"]) * 1e7)) for row in track_rows(image)}
    return Usage(
        cpu=cpu,
        heap=heap,
        allocated=allocated,
        worst_latency_ms=max(at - ends[bisect_left(ends, at) - 1] for at in fixes) / 1e6,
        first_read_s=first_read_s,
        bytes_lost=dropped + overflows,
        fixes_sent=len(window),
        fixes_lost=sum((f"{epoch.utc:%T.%f}"[:12], epoch.lon_e7) not in logged for epoch in window),
        pulses_lost=pulses - stamped,
        clock=clock,
    )


def _epoch_ends(heard, times):
    """When each epoch's last sentence with a part of the fix in it had arrived, up to its CR."""
    lines, at = [], 0
    for line in bytes(heard).split(b"\n")[:-1]:
        at += len(line) + 1
        if line[3:6] in (b"GGA", b"RMC", b"GSA", b"VTG", b"GLL"):
            lines.append((line[3:6], times[at - 2]))
    return [time for (_, time), (following, _) in pairwise(lines) if following == lines[0][0]]
