"""On MicroPython: the real box on real FAT, with cards swapped and commands typed at random."""

import gc
import json
import os
import random
import sys

from gpsbox.box import Box
from gpsbox.loader import Scope
from gpsbox.ports.desktop import Port
from gpsbox.ports.desktop.pipe import PipeWorld
from host_tests.storage.scripts.ramcard import Slot

COMMANDS = [
    "status",
    "sky",
    "time",
    "journal",
    "help",
    "get",
    "log list",
    "log info",
    "log free",
    "mark gate",
    "log start",
    "rx info",
    "rx help",
    "status --json",
    "stauts",
    "set min_sats 0",
]
STEP_MS = 40  # longer than a board's turns, to keep a week short
SECOND = 1000000000


def intern_all_names(modules):
    """A module's names stay from its first use on. That growth is bounded, but would pass for a leak."""
    for name in modules:
        with Scope():
            __import__(name)


class ImageCard:
    dead = False

    def __init__(self, path):
        self.file = open(path, "r+b")
        self.sectors = self.file.seek(0, 2) // 512

    def readblocks(self, sector, buf):
        self.file.seek(sector * 512)
        self.file.readinto(buf)

    def writeblocks(self, sector, buf):
        self.file.seek(sector * 512)
        self.file.write(buf)

    def ioctl(self, operation, argument):
        return self.sectors if operation == 4 else 512 if operation == 5 else 0


class SoakPort(Port):
    keys = b""

    def disk(self, settings):
        return self.slot.disk()

    def read_console(self):
        if not self.keys:
            return -1
        key, self.keys = self.keys[0], self.keys[1:]
        return key

    def write_console(self, buf, start, count):
        return count


class Soak:
    def __init__(self, world, plan):
        self.plan = plan
        self.cards = [ImageCard(path) for path in plan["cards"]]
        self.port = SoakPort(world, "", plan["flash"], {})
        self.port.slot = Slot(self.cards[0])
        self.box = Box(self.port)
        self.readings = [0] * 4  # by state
        self.counts = {"wrong_second": 0, "beyond_bound": 0, "swaps": 0, "commands": 0}
        self.free = open(plan["free"], "w")  # a list of the readings would itself use memory up

    def true_ns(self):
        counted = self.port._now_us * 1000 - self.plan["origin_ns"]
        return counted - counted // 1000 * self.plan["ppb"] // (1000000 + self.plan["ppb"] // 1000)

    def run(self, seconds):
        box, port = self.box, self.port
        end = self.true_ns() + seconds * SECOND
        while self.true_ns() < end:
            for _ in range(7):
                port.sleep_ms(STEP_MS if box.poll() > 1 else 1)
            self.check_clock()

    def check_clock(self):
        now = self.box.timing.now()
        self.readings[now.state] += 1
        if now.state:
            error = abs(
                (now.day * 86400 + now.second) * SECOND + now.ns - self.plan["start_ns"] - self.true_ns()
            )
            if error > now.bound * 100:
                self.counts["beyond_bound"] += 1
                self.counts["wrong_second"] += error > SECOND // 2

    def type(self, line):
        self.counts["commands"] += 1
        self.port.keys += line.encode() + b"\r"
        self.run(3)

    def swap(self):
        self.counts["swaps"] += 1
        self.port.slot.card = None
        self.run(random.choice((1, 10, 40, 300)))
        self.port.slot.card = random.choice(self.cards)

    def note_memory(self):
        self.run(70)  # long enough for the shell to let go of its code
        gc.collect()
        print(gc.mem_free(), file=self.free)

    def go(self):
        random.seed(self.plan["seed"])
        self.run(30)
        for line in COMMANDS:
            self.type(line)
        self.swap()
        while self.true_ns() < self.plan["seconds"] * SECOND:
            self.note_memory()
            self.run(random.randrange(self.plan["calm_s"]))
            if random.randrange(4):
                self.type(random.choice(COMMANDS))
            else:
                self.swap()
        self.note_memory()
        self.run(30)


plan = json.loads(os.getenv("GPSBOX_PLAN"))
intern_all_names(plan["modules"])
soak = Soak(PipeWorld(int(sys.argv[-2]), int(sys.argv[-1]), False), plan)
soak.go()
box = soak.box
logger = box.logger
box.close()
soak.free.close()
result = {
    "lost": logger.backlog.lost,
    "dropped": box.decoder.dropped,
    "crashes": list(box.crashes),
}
result.update(soak.counts)
result.update({"readings": soak.readings, "journal": list(box.journal.lines()), "end_ns": soak.true_ns()})
with open(plan["result"], "w") as file:
    json.dump(result, file)
