"""Runs the whole box, and reports what it allocated between two moments."""

import gc
import time

from gpsbox.box import Box
from gpsbox.ports.rp2 import Port


def run_to(box, ms):
    while time.ticks_ms() < ms:
        box.port.sleep_ms(box.poll())


def main(steady_ms, steady_end_ms, end_ms):
    box = Box(Port())
    run_to(box, steady_ms)
    gc.collect()
    before = gc.mem_alloc()
    run_to(box, steady_end_ms)
    allocated = gc.mem_alloc() - before
    gc.collect()
    run_to(box, end_ms)
    kind, crashes = box.timing.capture.kind, box.crashes
    if box.network:
        print(box.network.link.problem)
    box.close()
    print("RESULT", kind, "crashes", crashes, "allocated", allocated, "year", time.gmtime()[0], "END")
