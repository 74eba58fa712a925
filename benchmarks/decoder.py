"""The decoder beside its peers, on the same bytes, on the unix port and the emulated Pico."""

import os
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from gpsbox_tools.sim import make_receiver
from host_tests.emulator import Pico
from host_tests.interpreters import compiled, micropython, pico_files

SCRIPT = Path(__file__).parent / "scripts/race.py"
STREAMS: dict[str, tuple[int, dict[str, object]]] = {  # epochs, and the simulator's knobs
    "GGA GSA 3xGSV RMC VTG": (8, {"sentences": ("GGA", "GSA", "GSV", "RMC", "VTG"), "satellites": 11}),
    "RMC GGA": (24, {"sentences": ("RMC", "GGA")}),
    "four systems": (4, {"constellations": 4}),
}
HEAP = """
import gc
def used():
    gc.collect()
    return gc.mem_alloc()
def build():
    from gpsbox.nmea import Decoder
    return Decoder(print)
before = used()
first = build()
middle = used()
second = build()
print(middle - before, used() - middle)
"""


def stream(epochs: int, knobs: dict[str, object]) -> bytes:
    receiver = make_receiver("generic", datetime(2026, 12, 21, tzinfo=UTC), None, 0, 115200, **knobs)
    receiver.advance(5_900_000_000)
    receiver.read(115200)
    receiver.advance((epochs + 5) * 10**9 + 900_000_000)
    return receiver.read(115200)


def peers() -> dict[str, Path]:
    found = {"adafruit": Path(sys.prefix) / "peers/adafruit_gps.py"}
    if path := os.environ.get("MICROPYGPS"):
        found["micropygps"] = Path(path) / "micropyGPS.py" if Path(path).is_dir() else Path(path)
    else:
        print("To compare with micropyGPS: make bench MICROPYGPS=path")
    return found


def on_unix(name: str, data: bytes, sources: dict[str, Path]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "data").write_bytes(data)
        # A board-sized heap: in a large one the peers' allocations get dearer, which would flatter us.
        folders = [path.parent for path in sources.values()]
        return str(micropython(SCRIPT, name, Path(folder) / "data", 100, *folders, heap="256K"))


def on_pico(name: str, data: bytes, sources: dict[str, Path]) -> str:
    files = pico_files(main=False, script=SCRIPT) | {"data": data, "race.py": SCRIPT.read_bytes()}
    files |= {f"{path.stem}.mpy": compiled(path) for path in sources.values()}
    with Pico(os.environ["UF2"], files) as pico:
        return pico.exec(f"import race; race.race({name!r}, 'data', 1)")


def main() -> None:
    sources = peers()
    places = {"unix port": on_unix} | ({"emulated Pico": on_pico} if os.environ.get("UF2") else {})
    print(f"{'Per sentence':15}{'':24}{'':12}{'us':>10}{'bytes':>8}{'x gpsbox':>10}")
    for place, run in places.items():
        for label, recipe in STREAMS.items():
            data = stream(*recipe)
            count = data.count(b"$")
            results = {
                name: [int(n) for n in run(name, data, sources).split()] for name in ("gpsbox", *sources)
            }
            for name, (us, allocated) in results.items():
                ratio = us / results["gpsbox"][0]
                print(f"{place:15}{label:24}{name:12}{us / count:10.2f}{allocated / count:8.0f}{ratio:10.1f}")
    if os.environ.get("UF2"):
        with Pico(os.environ["UF2"], pico_files(main=False)) as pico:
            whole, state = pico.exec(HEAP).split()
        print(f"Heap on the emulated Pico: {whole} bytes with its code; a second decoder takes {state}.")
    else:
        print("For the emulated Pico: make bench UF2=file")
