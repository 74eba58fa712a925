"""Days in virtual time on the MicroPython unix port, with faults at random. `make endurance` runs a week."""

import argparse
import json
import random
import sys
import tempfile
from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path

from gpsbox_tools.desktop.child import run_child
from gpsbox_tools.sim import make_receiver
from gpsbox_tools.world import SimulatedWorld
from host_tests import needs
from host_tests.box.pico_box import blank_card, track_rows
from host_tests.interpreters import micropython_program
from host_tests.rig import NEAR_A_WRAP_NS

NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)
HEAP = "384K"  # a desktop's objects are twice a board's size, and it compiles each module as it loads it
PPM = 23
SECOND = 10**9
FAULTS = {"reset": None, "noise": ("noise", 0.004, 0.0), "antenna": ("antenna", False, True)}


class StormyWorld(SimulatedWorld):
    """Resets the receiver, adds line noise and pulls the antenna, each while the line is idle."""

    def __init__(self, receiver, seed, calm_s):
        super().__init__(receiver, ppm=PPM, origin_ns=NEAR_A_WRAP_NS)
        self.faults = Counter()
        self.sent = {}  # valid fixes, by date and time: (lat, lon, sent through noise, true ns)
        self._chance, self._calm_s = random.Random(seed), calm_s
        self._next_ns, self._mend = 120 * SECOND, None
        receiver.on_epoch = self._note

    def _note(self, epoch):
        if epoch.valid:
            self.sent[f"{epoch.utc:%F %T.%f}"[:23]] = (
                epoch.lat_e7,
                epoch.lon_e7,
                self.device.noise > 0,
                epoch.t_ns,
            )

    def step(self, ms):
        if self.true_ns >= self._next_ns and self.device.idle_at() <= self.true_ns:
            self._next_ns = self.true_ns + self._change() * SECOND
        return super().step(ms)

    def _change(self):
        """Returns the seconds until the next."""
        if self._mend:
            setattr(self.device, *self._mend)
            self._mend = None
            return self._chance.randrange(1, self._calm_s)
        fault = self._chance.choice(list(FAULTS))
        self.faults[fault] += 1
        if fault == "reset":
            self.device.power_cycle()
            return self._chance.randrange(1, self._calm_s)
        knob, broken, mended = FAULTS[fault]
        setattr(self.device, knob, broken)
        self._mend = (knob, mended)
        return self._chance.randrange(5, self._calm_s // 4)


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
    plan["start_ns"] = round(start.timestamp() * 1000) * 10**6
    script = f"import sys; sys.path.append({str(needs.ROOT)!r}); import host_tests.endurance.scripts.soak"
    command = [micropython_program(), "-X", f"heapsize={HEAP}", "-c", script]
    assert run_child(command, plan, lambda: world) == 0
    figures = json.loads((folder / "result").read_text())
    return figures | {"faults": dict(world.faults)} | _account(world.sent, cards, figures["end_ns"])


def _account(sent, cards, end_ns):
    logged = Counter()
    damaged = 0
    for card in cards:
        for row in track_rows(card):
            when = f"{row['utc_date']} {row['utc_time']}"
            logged[when] += 1
            if when in sent and not sent[when][2]:
                damaged += (round(float(row["lat"]) * 1e7), round(float(row["lon"]) * 1e7)) != sent[when][:2]
    # The last epoch may still be on the wire.
    missing = [fix for when, fix in sent.items() if when not in logged and fix[3] < end_ns - SECOND]
    return {
        "sent": len(sent),
        "missing": sum(not fix[2] for fix in missing),
        "missing_in_noise": sum(fix[2] for fix in missing),
        "doubled": sum(count > 1 for count in logged.values()),
        "damaged": damaged,
        "unknown_rows": len(logged.keys() - sent.keys()),
    }


def faults_in(figures):
    dropped_lines = sum(count for cause, count in figures["dropped"].items() if cause != "noise")
    free, third = figures["free"], len(figures["free"]) // 3
    checks = {
        "a fix is neither logged nor counted as lost": figures["missing"] > figures["lost"],
        "noise took more fixes than were counted": (
            figures["missing"] + figures["missing_in_noise"] > figures["lost"] + dropped_lines
        ),
        "a row is doubled or damaged": figures["doubled"] or figures["damaged"],
        "there are more unknown rows than fixes lost to noise": figures["unknown_rows"]
        > figures["missing_in_noise"],
        "the clock was on the wrong second": figures["wrong_second"],
        "over 0.1% of readings were beyond their bound": figures["beyond_bound"]
        > sum(figures["readings"]) / 1000,
        # The free heap moves up and down by the length of a file name and the like.
        "free memory fell": max(free[-third:]) < min(free[:third]) - 512,
        "something crashed": figures["crashes"] or any("crashed" in line for line in figures["journal"]),
    }
    return [fault for fault, found in checks.items() if found]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=7)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--receiver", default="mtk")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        figures = soak(Path(folder), round(args.days * 86400), 3600, args.seed, args.receiver)
    faults = faults_in(figures)
    free = figures.pop("free")
    third = len(free) // 3
    figures["free, first and last third"] = [(min(part), max(part)) for part in (free[:third], free[-third:])]
    for name, value in figures.items():
        print(f"{name:28}{value}")
    print("\n".join(faults) or "Nothing was lost uncounted, no time was wrong, and memory held.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
