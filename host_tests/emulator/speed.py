"""Prints what an emulated second costs in real seconds: python -m host_tests.emulator.speed STOCK.uf2"""

import sys
import time
from pathlib import Path

from . import Pico

_SECOND = 1_000_000_000
_BYTECODE = """
    while True:
        fields = "$GPGLL,4916.45,N,12311.12,W,225444,A".split(",")
        position = {name: float(fields[index]) for name, index in (("lat", 1), ("lon", 3))}
"""


def _measure(pico: Pico, label: str, seconds: int) -> None:
    began = time.perf_counter()
    pico.run(seconds)
    print(f"{label:36} {(time.perf_counter() - began) / seconds:.3f} s")


def main(uf2: str) -> None:
    counters = (Path(__file__).parent / "scripts/counters.py").read_bytes()
    with Pico(uf2, interpret=True) as pico:
        pico.start(_BYTECODE)
        _measure(pico, "busy, interpreted", 2)
    with Pico(uf2, {"counters.py": counters}) as pico:
        pico.start(_BYTECODE)
        _measure(pico, "busy", 5)
        pico.exec("pass")
        _measure(pico, "idle", 60)
        pico.exec("import counters; counters.start(0)")
        for second in range(60):
            pico.pulse(2, pico.now_ns + second * _SECOND)
        _measure(pico, "idle, with PIO counters and a PPS", 60)


if __name__ == "__main__":
    main(sys.argv[1])
