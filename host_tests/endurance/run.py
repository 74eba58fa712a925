"""Days in virtual time on the MicroPython unix port, with faults at random. `make endurance` runs a week."""

import argparse
import json
import os
import random
import re
import sys
import tempfile
from collections import Counter
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor
from pathlib import Path

from gpsbox_tools.desktop.child import run_child
from gpsbox_tools.flash import payload
from gpsbox_tools.sim import make_receiver
from gpsbox_tools.world import SimulatedWorld
from host_tests import needs
from host_tests.box.pico_box import blank_card, track_rows
from host_tests.interpreters import micropython_program
from host_tests.rig import NEAR_A_WRAP_NS

NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)
HEAP = "480K"  # twice a Pico's, as a desktop's objects are twice the size
PPM = 23
SECOND = 10**9
NOISE = 0.004  # the share of bytes that get a bit flipped
LINE = re.compile(rb"\$([ -#%-~]+)\*([0-9A-Fa-f]{2}) *[\r\n]")


class StormyWorld(SimulatedWorld):
    """Resets the receiver, adds line noise and pulls the antenna, each while the line is idle."""

    def __init__(self, receiver, seed, calm_s):
        super().__init__(receiver, ppm=PPM, origin_ns=NEAR_A_WRAP_NS)
        self.faults = Counter()
        self.sent = {}  # valid fixes, by date and time: (lat, lon, true ns)
        self.noisy = set()  # those sent through noise
        self.forged = []  # lines that two flips changed under a right checksum, which no decoder can tell
        self._chance, self._calm_s = random.Random(seed), calm_s
        self._next_ns, self._fault, self._last = 120 * SECOND, None, None
        self._clean, self._garbled = bytearray(), bytearray()
        receiver.on_epoch = self._note

    def _note(self, epoch):
        self._last = f"{epoch.utc:%F %T.%f}"[:23]
        if epoch.valid:
            self.sent[self._last] = (epoch.lat_e7, epoch.lon_e7, epoch.t_ns)

    def step(self, ms):
        if self.true_ns >= self._next_ns and self.device.idle_at() <= self.true_ns:
            self._next_ns = self.true_ns + (self._mend() if self._fault else self._break()) * SECOND
        now_ns, data, edges = super().step(ms)
        return now_ns, self._garble(data) if data and self._fault == "noise" else data, edges

    def _garble(self, data):
        chance = self._chance
        garbled = bytes(byte ^ (chance.random() < NOISE) << chance.randrange(8) for byte in data)
        self.noisy.add(self._last)
        self._clean += data
        self._garbled += garbled
        return garbled

    def _break(self):
        """Returns the seconds until the next change, as does _mend."""
        self._fault = self._chance.choice(["reset", "noise", "antenna"])
        self.faults[self._fault] += 1
        self.device.antenna = self._fault != "antenna"
        if self._fault == "reset":
            self.device.power_cycle()
        return self._chance.randrange(5, self._calm_s // 4)

    def _mend(self):
        self._fault, self.device.antenna = None, True
        self.forged += self.new_forgeries()
        self._clean, self._garbled = bytearray(), bytearray()
        return self._chance.randrange(1, self._calm_s)

    def new_forgeries(self):
        sent = {body for body, _ in LINE.findall(bytes(self._clean))}
        heard = LINE.findall(bytes(self._garbled))
        return [
            body.decode() for body, sum_ in heard if body not in sent and reduce(xor, body) == int(sum_, 16)
        ]


NOT_DAMAGE = ("noise", "zero_position", "echo")  # of the decoder's counts


def soak(folder, seconds, calm_s, seed=1, family="mtk"):
    """The run straddles a new year. `calm_s` is the longest time between faults. Returns its figures."""
    start = NEW_YEAR - timedelta(seconds=seconds // 2 - 0.3)
    world = StormyWorld(make_receiver(family, start, seed=seed), seed, calm_s)
    for name in ("a", "b", "flash"):
        (folder / name).mkdir()
    cards = [blank_card(folder / name) for name in "ab"]
    plan = {"cards": list(map(str, cards)), "flash": str(folder / "flash"), "result": str(folder / "result")}
    plan |= {
        "seconds": seconds,
        "calm_s": calm_s,
        "seed": seed,
        "origin_ns": NEAR_A_WRAP_NS,
        "ppb": PPM * 1000,
    }
    plan["modules"] = [payload.module_name(name) for name in _portable_sources()]
    plan["free"] = str(folder / "free")
    plan["start_ns"] = round(start.timestamp() * 1000) * 10**6
    script = f"import sys; sys.path.append({str(needs.ROOT)!r}); import host_tests.endurance.scripts.soak"
    command = [micropython_program(), "-X", f"heapsize={HEAP}", "-c", script]
    assert run_child(command, plan, lambda: world) == 0
    figures = json.loads((folder / "result").read_text())
    figures["free"] = list(map(int, (folder / "free").read_text().split()))
    return figures | {"faults": dict(world.faults)} | _account(world, cards, figures["end_ns"])


def _portable_sources():
    modules = [name for name in payload.sources() if name.endswith(".py")]
    return [name for name in modules if name.startswith("gpsbox/") and "/ports/" not in name]


def _account(world, cards, end_ns):
    sent, forged = world.sent, world.forged + world.new_forgeries()
    forged_times = {line[6:12] for line in forged if line[2:5] in ("GGA", "RMC")}
    days = sorted({when[:10] for when in sent})
    on_cards, counts = Counter(), Counter(doubled=0, wrong=0, wrong_by_forgery=0, undated=0)
    for card in cards:
        logged = set()
        for row in track_rows(card):
            when = f"{row['utc_date']} {row['utc_time']}"
            place = (round(float(row["lat"]) * 1e7), round(float(row["lon"]) * 1e7))
            if not row["utc_date"]:  # right only for a fix, at this time and place, that noise has hit
                counts["undated"] += 1
                fits = (day + when for day in days if day + when in world.noisy and day + when not in logged)
                when = next((full for full in fits if sent.get(full, ())[:2] == place), when)
            if when in logged or sent.get(when, ())[:2] != place:
                excused = row["utc_time"].replace(":", "")[:6] in forged_times
                counts["wrong_by_forgery" if excused else "doubled" if when in logged else "wrong"] += 1
            logged.add(when)
        on_cards.update(logged)
    # The last epoch may still be on the wire.
    missing = {when for when, fix in sent.items() if when not in on_cards and fix[2] < end_ns - SECOND}
    return dict(counts) | {
        "sent": len(sent),
        "missing": len(missing - world.noisy),
        "missing_in_noise": len(missing & world.noisy),
        "forged_lines": len(forged),
        "on_both_cards": sum(count > 1 for count in on_cards.values()),
    }


def faults_in(figures):
    dropped_lines = sum(count for cause, count in figures["dropped"].items() if cause not in NOT_DAMAGE)
    free, third = figures["free"], len(figures["free"]) // 3
    checks = {
        "a fix is neither logged nor counted as lost": figures["missing"] > figures["lost"],
        "noise took more fixes than were counted": (
            figures["missing"] + figures["missing_in_noise"] > figures["lost"] + dropped_lines
        ),
        "a row is doubled or wrong": figures["doubled"] or figures["wrong"],
        # A sync that a pull interrupts goes to the next card too, and holds two or three fixes.
        "too many rows are on both cards": figures["on_both_cards"] > 3 * figures["swaps"],
        "the clock was on the wrong second": figures["wrong_second"],
        "over 0.1% of readings were beyond their bound": figures["beyond_bound"]
        > sum(figures["readings"]) / 1000,
        # A stale pointer can keep garbage for a while, so it is the best readings that are compared.
        "free memory fell": max(free[-third:]) < max(free[:third]) - 512,
        "something crashed": figures["crashes"] or any("crashed" in line for line in figures["journal"]),
    }
    return [fault for fault, found in checks.items() if found]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=7)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--receiver", default="mtk")
    args = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):  # the box and its world take turns, which is far quicker on one core
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        figures = soak(Path(folder), round(args.days * 86400), 3600, args.seed, args.receiver)
    faults = faults_in(figures)
    free = figures.pop("free")
    figures["most free, by sevenths"] = [
        max(free[day * len(free) // 7 :][: len(free) // 7 or 1]) for day in range(7)
    ]
    for name, value in figures.items():
        print(f"{name:28}{value}")
    print("\n".join(faults) or "Nothing was lost uncounted, no time was wrong, and memory held.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
