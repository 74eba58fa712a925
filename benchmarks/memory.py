"""The heap that the box holds on the emulated Pico, as each part is switched on."""

import os
import tempfile
from pathlib import Path

from gpsbox_tools.sim import make_receiver
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.rig import START

PARTS = ("timing", "logger", "events", "trace", "ntp", "web", "nmea_port")
ON = {"nmea_port": "10110"}
MAIN = """
import gc, time
from gpsbox.box import Box
from gpsbox.ports.rp2 import Port
box = Box(Port())
while time.ticks_ms() < 9000:
    box.port.sleep_ms(box.poll())
gc.collect()
print(gc.mem_alloc(), "bytes")
"""


def heap(switched_on: tuple[str, ...]) -> int:
    settings = "".join(
        f"{name} = {ON.get(name, 'on') if name in switched_on else 'off'}\n" for name in (*PARTS, "greeting")
    )
    files = pico_files() | {"main.py": MAIN, "gpsbox.ini": settings}
    with tempfile.TemporaryDirectory() as folder, Pico(os.environ["UF2"], files) as pico:
        pico.add_card(blank_card(Path(folder)), spi=0, cs=17)
        pico.attach(make_receiver("mtk", START), pps=2)
        return int(pico.run_until(" bytes", 20).split()[-2])


def main() -> None:
    if not os.path.isfile(os.environ.get("UF2", "")):
        print("For the heap on the emulated Pico: make bench UF2=file")
        return
    before = heap(())
    print(f"{'with no part on':20}{before:8} bytes")
    for count, name in enumerate(PARTS, 1):
        after = heap(PARTS[:count])
        print(f"{'and ' + name:20}{after:8} bytes{after - before:+8}")
        before = after
