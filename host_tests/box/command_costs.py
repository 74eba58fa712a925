"""What commands cost the box on the emulated Pico: their time, and the receiver's bytes lost meanwhile."""

import os
from contextlib import contextmanager

from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.memory.every_command import ANY_BOX, PROMPT, WITH, answer

WRITES_FLASH = "save"  # meanwhile, a Pico takes no interrupts


@contextmanager
def running(folder, receiver, settings="", boot="", image=None):
    with Pico(image or os.environ["UF2"], pico_files() | {"gpsbox.ini": settings, "boot.py": boot}) as pico:
        pico.add_card(blank_card(folder), spi=0, cs=17)
        pico.attach(receiver, pps=2)
        pico.run_until(PROMPT)
        pico.run(6)
        yield pico


def seconds_to_answer(pico, line):
    """From the Enter key to the prompt."""
    pico.type(line)
    pico.run(0.77)  # so that repeats meet the receiver's second at different moments
    start = pico.now_ns
    pico.type("\r")
    pico.run_until(PROMPT)
    return (pico.now_ns - start) / 1e9


def bytes_lost(pico):
    """By each command that suits any receiver."""
    lost = {}
    for entry in ANY_BOX + [entry for entries in WITH.values() for entry in entries]:
        for line in entry.replace("?", "").split("; "):
            before = pico.uart[0].overflows
            assert "crashed" not in answer(pico, line), line
            lost[line] = lost.get(line, 0) + pico.uart[0].overflows - before
    return lost
