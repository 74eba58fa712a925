"""How many events a second reach the card of an emulated board, when more come than it can take."""

import os
import subprocess
import tempfile
from pathlib import Path

from gpsbox_tools.sim import make_receiver
from host_tests import needs
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.memory.every_command import EVENT_PIN, PROMPT
from host_tests.rig import START
from host_tests.timing.scenario import NS, text_ns

LOCK_S, FILL_S, WINDOW_S = 12, 5, 15
# The variable that names the board's image, the time that each write takes, and the events offered a second.
CASES = (("UF2", 0.25, 300), ("UF2_W", 0.25, 300), ("UF2_W", 0.001, 1000))


def logged_per_second(image: str, write_s: float, offered_hz: int) -> float:
    """Of the edges that come once the buffers have had time to fill."""
    files = pico_files() | {"gpsbox.ini": "events = on\npin_led = none"}
    with tempfile.TemporaryDirectory() as folder, Pico(image, files) as pico:
        card_image = blank_card(Path(folder))
        card = pico.add_card(card_image, spi=0, cs=17)
        pico.attach(make_receiver("mtk", START), pps=2)
        pico.run_until(PROMPT)
        pico.run(LOCK_S)
        card.set_write_busy(write_s)
        start_ns = pico.now_ns + NS // 10
        for count in range(offered_hz * (FILL_S + WINDOW_S)):
            pico.pulse(EVENT_PIN, start_ns + count * NS // offered_hz)
        pico.run(FILL_S + WINDOW_S + 0.1)
        card.set_write_busy(0.001)
        pico.run(5)
        read = [needs.program("mtype", "mtools"), "-i", card_image, "::events/000000/*.csv"]
        rows = subprocess.check_output(read, text=True).splitlines()[1:]
    times = [text_ns(row.partition(",")[0]) for row in rows]
    return sum(time >= times[0] + FILL_S * NS for time in times) / WINDOW_S


def main() -> None:
    for variable, write_s, offered_hz in CASES:
        image = os.environ.get(variable, "")
        if not os.path.isfile(image):
            print(f"This needs an emulated board: make bench {variable}=file")
            continue
        rate = logged_per_second(image, write_s, offered_hz)
        print(f"{variable}, writes of {1000 * write_s:g} ms: {rate:.0f} of {offered_hz} a second", flush=True)
