"""NTP on the emulated W5500-EVB-Pico with the logger on: the error in a client's offset, and the rate."""

import os
import random
import tempfile
from pathlib import Path

from gpsbox_tools.sim import make_receiver
from host_tests.box.pico_box import track_rows
from host_tests.network.ntp_client import Client, Sample, ask_at_random, ask_steadily, wait_for_lock
from host_tests.network.wired import Wired, wired
from host_tests.rig import START

REQUESTS, PER_SECOND = 500, 20  # at random instants
STREAM_S = 5


def print_errors(label: str, asked: int, samples: list[Sample]) -> None:
    errors = sorted(abs(sample.error_us) for sample in samples)
    claims = sorted(sample.claim_us for sample in samples)
    beyond = sum(abs(sample.error_us) > sample.claim_us for sample in samples)
    count = len(samples)
    print(
        f"{label:28}{asked:6}{count:9}{errors[count // 2]:8.1f}{errors[count * 99 // 100]:8.1f}"
        f"{errors[-1]:8.0f}{claims[count // 2]:8.0f}{beyond:8}",
        flush=True,
    )


def measure(box: Wired) -> None:
    print(f"{'Errors in us':28} asked answered    50th    99th   worst   claim  beyond")
    for mode, interleaved in (("basic", False), ("interleaved", True)):
        clients = [Client(box, interleaved) for _ in range(4)]
        samples = ask_at_random(box, clients, REQUESTS, PER_SECOND, random.Random(1))
        print_errors(f"{mode}, {PER_SECOND}/s at random", REQUESTS, samples)
    for rate in (300, 330):
        client = Client(box)
        samples = ask_steadily(box, client, STREAM_S, rate)
        print_errors(f"basic, {rate}/s steadily", client.asked, samples)
    samples = ask_at_random(box, [Client(box)], 600, 300, random.Random(1))
    print_errors("basic, 300/s at random", 600, samples)
    client = Client(box)
    samples = ask_steadily(box, client, 1, 1000)
    print_errors("basic, a flood of 1000/s", client.asked, samples)


def main() -> None:
    image = os.environ.get("UF2_W5500")
    if not image:
        print("This needs the emulated W5500-EVB-Pico: make bench UF2=file UF2_W5500=file")
        return
    receiver = make_receiver("mtk", START)
    epochs = []
    with tempfile.TemporaryDirectory() as folder:
        with wired(image, Path(folder), {"ntp": "on"}, receiver) as box:
            wait_for_lock(box)
            box.pico.run(5)  # the receiver is still being set up
            before = box.report("time")["pulses"]
            receiver.on_epoch = epochs.append
            measure(box)
            times = {f"{epoch.utc:%T.%f}"[:12] for epoch in epochs}
            after = box.report("time")["pulses"]
            box.pico.run(2)
            box.pico.type("\x03")
            box.pico.run_until(">>> ")
        logged = {row["utc_time"] for row in track_rows(Path(folder) / "card.img")}
    pulses = {name: after[name] - before[name] for name in after}
    used = pulses.pop("used")
    print(f"Fixes lost: {len(times - logged)} of {len(times)}")
    print(f"Pulses missed or refused: {sum(pulses.values())}, with {used} used")


if __name__ == "__main__":
    main()
