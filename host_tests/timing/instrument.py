"""The whole box on the emulated Pico as a timing instrument, with its output wired to its second input."""

import csv
import json
import os
import subprocess
from contextlib import contextmanager
from itertools import pairwise

from gpsbox_tools.sim import make_receiver
from host_tests import needs
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.rig import START
from host_tests.timing.receivers import START_NS
from host_tests.timing.scenario import NS

PROMPT = "gpsbox> "
FIRST_PIN, SECOND_PIN, OUT_PIN = 3, 6, 7
PPM = 50


class Instrument:
    def __init__(self, pico, card, image, receiver):
        self.pico, self.card, self.image, self.receiver = pico, card, image, receiver

    def command(self, line, timeout=30):
        self.pico.type(line + "\r")
        return self.pico.run_until(PROMPT, timeout).split("\n", 1)[1].removesuffix(PROMPT)

    def report(self, line):
        return json.loads(self.command(line + " --json").splitlines()[-1])

    def pulses(self, since_ns=0, active=1):
        """Each whole one's true UTC and width."""
        changes = [(utc_ns(at), level) for at, level in self.pico.changes[OUT_PIN] if at >= since_ns]
        return [(at, end - at) for (at, level), (end, _) in pairwise(changes) if level == active]

    def copied(self, suffix):
        copy = [needs.program("mtype", "mtools"), "-i", self.image, f"::events/000000/*.{suffix}"]
        return subprocess.check_output(copy, text=True)

    def events(self):
        return list(csv.DictReader(self.copied("csv").splitlines()))

    def under_load(self):
        """The pulses that come while each write to the card takes 250 ms, and commands are typed."""
        began = self.pico.now_ns
        self.card.set_write_busy(0.25)
        for line in ("status", "get", "sky", "log list", "save", "rx info", "mark here", "status"):
            self.command(line)
        self.pico.run(2)
        return self.pulses(began)

    def edges_on_both(self, rate, seconds, stall=False):
        """Logs them, and one more after a pause. Returns each one's UTC and channel, and the share of CPU."""
        pico, start, spacing = self.pico, 11 * NS, 2 * NS // rate + 3
        true = [(start + n // 2 * spacing + n % 2 * 700, n % 2) for n in range(round(rate * seconds))]
        true.append((true[-1][0] + 2 * NS, 0))
        for ns, second in true:
            pico.pulse(SECOND_PIN if second else FIRST_PIN, pico_ns(ns), 10_000)
        pico.run_to(pico_ns(start))
        busy_ns = pico.busy_ns
        if stall:
            pico.run(1)
            self.card.set_write_busy(0.25)
            pico.run(0.2)
            self.card.set_write_busy(0.001)
        pico.run_to(pico_ns(true[-2][0]))
        cpu = (pico.busy_ns - busy_ns) / (seconds * NS)
        pico.run(2.1)
        self.command("events off")
        return [(START_NS + ns, "AB"[second]) for ns, second in true], cpu

    def frequency(self, hz, ppm, gate):
        """The wave starts only when the command is about to count, because it is slow to emulate."""
        self.pico.type(f"measure frequency {gate} --json\r")
        self.pico.run(1)
        self.pico.wave(FIRST_PIN, NS / hz * (10**6 + PPM) / (10**6 + ppm))
        answer = self.pico.run_until("}")
        self.pico.wave(FIRST_PIN, None)
        self.pico.run_until(PROMPT)
        return json.loads(answer[answer.index("{") :])


def utc_ns(pico_ns):
    return START_NS + pico_ns * 10**6 // (10**6 + PPM)


def pico_ns(true_ns):
    """Of a true time since the start."""
    return true_ns + true_ns * PPM // 10**6


def errors(pulses, period, offset=0):
    return [(at - offset + period // 2) % period - period // 2 for at, _ in pulses]


@contextmanager
def instrument(folder, settings=(), receiver=None, looped=True):
    """It is locked by the time that it is given out."""
    settings = {"pin_event2": SECOND_PIN, "pin_out": OUT_PIN, "baud": 9600} | dict(settings)
    ini = "".join(f"{key} = {value}\n" for key, value in settings.items())
    image, receiver = blank_card(folder), receiver or make_receiver("mtk", START)
    with Pico(os.environ["UF2"], pico_files() | {"gpsbox.ini": ini}) as pico:
        card = pico.add_card(image, spi=0, cs=17)
        pico.attach(receiver, pps=2, ppm=PPM)
        if looped:
            pico.wire(OUT_PIN, SECOND_PIN)
        pico.run_until(PROMPT)
        pico.run_to(10 * NS)
        yield Instrument(pico, card, image, receiver)
