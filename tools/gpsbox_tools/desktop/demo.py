"""`gpsbox demo`: the firmware with a simulated receiver, or a replayed capture."""

import argparse
import platform
import subprocess
import tempfile
import time
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from pathlib import Path

from gpsbox.ports.desktop.job import Job
from gpsbox.settings import Settings, ini
from gpsbox_tools.convert.point import Notes
from gpsbox_tools.convert.reading import FILES_HELP, add_reading_arguments, reading_options
from gpsbox_tools.convert.source import name_of, open_sources
from gpsbox_tools.desktop import plan as plans
from gpsbox_tools.desktop.bench import Bench
from gpsbox_tools.desktop.child import RUN_JOB, run_child
from gpsbox_tools.desktop.playback import recording
from gpsbox_tools.interpreter import find_micropython
from gpsbox_tools.sim import FAMILIES, Device, Replay, make_receiver
from gpsbox_tools.sim.replay import playing_seconds
from gpsbox_tools.world import PPS, SimulatedWorld, Step

_REPLAY_BAUD = 115200  # whatever a capture holds, it fits
_AFTER_REPLAY_NS = 1_000_000_000
_LAST_EPOCH_S = 0.6  # a pause that tells the box that the epoch is over
_QUESTIONS = (["status"], ["sky"], ["time"])  # commands that only tell what the box has made of its receiver


class DemoWorld(SimulatedWorld):
    """Ends when asked to, or after the capture."""

    def __init__(self, device: Device, real_time: bool, origin_ns: int, stop: plans.Stop) -> None:
        super().__init__(device, real_time, origin_ns=origin_ns)
        self.ends_with_replay = False
        self._stop = stop
        self._playing_ns = 0

    def step(self, ms: int) -> Step:
        if not (self.ends_with_replay and isinstance(self.device, Replay) and self.device.finished):
            self._playing_ns = self.true_ns
        if self._stop.asked or self.true_ns - self._playing_ns > _AFTER_REPLAY_NS:
            raise KeyboardInterrupt
        return super().step(ms)


class BenchWorld(DemoWorld):
    """Has something to measure. Only the box's crystal is off: true UTC is still this computer's time."""

    def __init__(self, device: Device, real_time: bool, origin_ns: int, stop: plans.Stop) -> None:
        super().__init__(device, real_time, origin_ns, stop)
        self._bench = Bench()

    def oscillator_ns(self, true_ns: int) -> int:
        return super().oscillator_ns(true_ns) + self._bench.crystal_gain_ns(true_ns)

    def _take_edges(self) -> list[tuple[int, int]]:
        for true_ns, channel in self._bench.events_until(self.true_ns):
            self.add_event(true_ns, channel)
        edges = [
            (channel, ns + self._bench.pulse_jitter_ns() if channel == PPS else ns)
            for channel, ns in super()._take_edges()
        ]
        return sorted(edges, key=lambda edge: edge[1])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--receiver",
        metavar="NAME",
        choices=FAMILIES,
        default="mtk",
        help="simulate one of %(choices)s (default: mtk)",
    )
    source.add_argument("--capture", metavar="FILE", nargs="+", help=f"play these: {FILES_HELP}")
    plans.add_arguments(parser, "a new temporary one")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    capture = _recording(args) if args.capture else None
    plan = plans.make_plan(args, args.card or Path(tempfile.mkdtemp(prefix="gpsbox-card-")))
    plan["defaults"] |= {"pin_event2": "6", "pin_out": "7"}
    open_ended = plan["seconds"] is None
    unattended = open_ended and not plan["prompt"]
    if capture is not None:
        plan["defaults"]["baud"] = str(_REPLAY_BAUD)
        plan["defaults"]["baud_search"] = "off"  # in a pause the box would try other rates, and miss fixes
        plan["defaults"] |= {"checksums": "off"} if args.no_checksums else {}
        plan["defaults"] |= {"datum": args.datum} if args.datum else {}
        plan["real_time"] = not unattended or bool(args.ntp_port)  # with nobody watching, go at full speed
        if args.seconds is None and not _serves(args):
            _put_off_questions(plan, capture)
    elif open_ended:
        plan["tour"] = True
        plan["seconds"] = 0 if unattended else None
    if plan["tour"] and issubclass(FAMILIES[args.receiver], FAMILIES["itrax"]):
        plan["defaults"]["rx_pps"] = "roving"  # an iTrax gives no pulse unless it is asked to
    family = "mt3339" if args.receiver == "mtk" else args.receiver  # which has every rx word to show
    stop = plans.Stop()

    def make_world() -> DemoWorld:
        origin_us = time.time_ns() // 1000
        start = datetime.fromtimestamp(0, UTC) + timedelta(microseconds=origin_us)
        if capture is None:
            return BenchWorld(make_receiver(family, start), plan["real_time"], origin_us * 1000, stop)
        world = DemoWorld(Replay(capture, _REPLAY_BAUD), plan["real_time"], origin_us * 1000, stop)
        world.ends_with_replay = unattended
        return world

    micropython = find_micropython()
    version = micropython and _version(micropython)
    interpreter = version or f"CPython {platform.python_version()} (MicroPython was not found)"
    source = _described(args.capture) if args.capture else f"a simulated {args.receiver} receiver"
    plans.announce(plan, f"gpsbox is running on {interpreter}, with {source}.")
    if plan["prompt"]:
        plans.announce(plan, "At the prompt, help lists the commands. Ctrl-C ends the demo.")
    with plans.keys_one_by_one(plan):
        if not micropython or not version:
            return Job(make_world(), plan).run()
        return run_child([micropython, "-c", RUN_JOB], plan, make_world)


def _serves(args: argparse.Namespace) -> bool:
    return bool(args.ntp_port or args.web_port or args.nmea_port)


def _put_off_questions(plan: plans.Plan, capture: bytes) -> None:
    """Those that end the commands wait for the end of the capture: its first seconds tell too little."""
    questions = list(takewhile(lambda line: line.lower().split()[:1] in _QUESTIONS, plan["commands"][::-1]))
    if questions:
        plan["put_off"] = [len(questions), playing_seconds(capture, _REPLAY_BAUD) + _LAST_EPOCH_S]
        plan["real_time"] = False


def _recording(args: argparse.Namespace) -> bytes:
    options, on_card = reading_options(args), Settings({})
    if args.card and args.card.is_dir():
        ini.read(on_card, str(args.card))
    options = options._replace(checksums=options.checksums and on_card.checksums)
    questioned = args.commands or _serves(args)
    with Notes("demo") as notes, open_sources(args.capture, args.encoding) as sources:
        return recording(sources, options, notes, needs_fix=not questioned)


def _described(paths: list[str]) -> str:
    return f"the capture {name_of(paths[0])}" + (f" and {len(paths) - 1} more" if paths[1:] else "")


def _version(micropython: str) -> str | None:
    """None if it does not run viper, as on processors for which it has no native emitter."""
    script = "import sys\n@micropython.viper\ndef f(): pass\nprint('%d.%d' % sys.implementation.version[:2])"
    probe = subprocess.run(
        [micropython, "-c", script], stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    return None if probe.returncode else f"MicroPython {probe.stdout.strip()}"
