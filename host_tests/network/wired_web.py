"""Measures the web server on the emulated wire, while the box logs."""

import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

from host_tests import needs
from host_tests.box.pico_box import blank_card, track_rows
from host_tests.interpreters import compiled, pico_files
from host_tests.network.wired import wired

LARGE = "/files/traces/large.bin"
PULSE_WAITS_S = 0.56  # in its ring, at most, before the clock takes it
HEAP_PROBE = Path(__file__).parent / "scripts/web_heap.py"


def card_with_large_file(folder, size):
    """The card's image, and what the file holds."""
    image, data = blank_card(folder), random.Random(1).randbytes(size)
    (folder / "traces").mkdir()
    (folder / "traces/large.bin").write_bytes(data)
    subprocess.run([needs.program("mcopy", "mtools"), "-s", "-i", image, folder / "traces", "::"], check=True)
    return image, data


def pulses_missed(box):
    """Since the start: those that the receiver gave, less those that the clock used. Asked between two."""
    given = len(box.attachment.pulses)
    box.peer.run_until(lambda: len(box.attachment.pulses) > given)
    box.pico.run(max(0, box.attachment.pulses[-1] - box.pico.now_ns) / 1e9 + PULSE_WAITS_S)
    return given + 1 - box.report("time")["pulses"]["used"]


@dataclass
class Outcome:
    result: object
    fixes_sent: int
    fixes_lost: int
    pulses_lost: int


def while_logging(image, folder, receiver, settings, size, visit):
    """`visit(box, data)` is the clients' work, where `data` is what LARGE holds."""
    card, data = card_with_large_file(folder, size)
    sent = []
    with wired(image, folder, {"web": "on", **settings}, receiver, card=card) as box:
        box.pico.run(10)
        missed = pulses_missed(box)
        receiver.on_epoch = sent.append
        result = visit(box, data)
        pulses_lost = pulses_missed(box) - missed
        times = [f"{epoch.utc:%T.%f}"[:12] for epoch in sent if epoch.valid]
        box.pico.run(2)
        box.command("log stop")
    logged = {row["utc_time"] for row in track_rows(card)}
    return Outcome(result, len(times), len(set(times) - logged), pulses_lost)


def download_speed(box, data):
    """Bytes a second, from the connection's start to its end."""
    start_ns = box.pico.now_ns
    body = box.get(LARGE, timeout=120).read()
    assert body == data
    return len(data) * 1e9 / (box.pico.now_ns - start_ns)


def heap_taken(image, folder, paths):
    """Bytes: by the idle server, and the most on top of that between two turns of each request."""
    files = pico_files(script=HEAP_PROBE) | {"probe.mpy": compiled(HEAP_PROBE)}
    files["main.py"] = "import probe; probe.main()"
    card, _ = card_with_large_file(folder, 10_000)
    with wired(image, folder, {"nmea_port": 10110}, files=files, card=card) as box:

        def figure(label):
            box.pico.run_until(label, 60)
            return int(box.pico.run_until("\n"))

        figures = {"idle": figure("IDLE")}
        for path in paths:
            assert box.get(path, timeout=60).status == 200
            figures[path] = figure("PEAK")
        return figures
