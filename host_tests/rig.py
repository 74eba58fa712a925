"""The whole box on CPython, in virtual time, wired to a simulated receiver."""

import json
from datetime import UTC, datetime

from gpsbox.box import Box
from gpsbox.ports.desktop import Port
from gpsbox_tools.sim import make_receiver
from gpsbox_tools.world import SimulatedWorld

START = datetime(2026, 12, 21, 12, 0, 0, 300_000, tzinfo=UTC)
NEAR_A_WRAP_NS = (2**30 - 5_000) * 1_000_000  # both tick counters wrap 5 s after the start


class ScriptedPort(Port):
    """A port whose console is two buffers."""

    def __init__(self, *args):
        super().__init__(*args)
        self.keys = bytearray()
        self.screen = bytearray()
        self.host_reads = True

    def read_console(self):
        return self.keys.pop(0) if self.keys else -1

    def write_console(self, buf, start, count):
        if not self.host_reads:
            return 0
        self.screen += buf[start : start + count]
        return count


class Rig:
    """`receiver` is a family's name or a simulated device; `settings` go into the flash's gpsbox.ini.

    A part that crashes fails the test, unless it is named in `may_crash`.
    """

    def __init__(self, folder, receiver="generic", settings=None, ppm=12.5, may_crash=()):
        self.card, self.flash = folder / "card", folder / "flash"
        self.card.mkdir(parents=True, exist_ok=True)
        self.flash.mkdir(exist_ok=True)
        if settings is not None:
            (self.flash / "gpsbox.ini").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        self.rx = make_receiver(receiver, START) if isinstance(receiver, str) else receiver
        self.world = SimulatedWorld(self.rx, ppm=ppm, origin_ns=NEAR_A_WRAP_NS)
        self.may_crash = set(may_crash)
        self.power_on()

    def power_on(self):
        """A new box on the same card, flash and receiver. The old one is not closed."""
        self.port = ScriptedPort(self.world, str(self.card), str(self.flash), {})
        self.box = Box(self.port)

    @property
    def seconds(self):
        return self.world.true_ns / 1e9

    def step(self):
        self.port.sleep_ms(self.box.poll())
        crashes = {
            name: crash.cause for name, crash in self.box.crashes.items() if name not in self.may_crash
        }
        assert not crashes, crashes

    def run(self, seconds):
        end = self.seconds + seconds
        while self.seconds < end:
            self.step()

    def run_until(self, condition, timeout=60):
        """Returns the seconds that it took."""
        start = self.seconds
        while not condition():
            assert self.seconds - start < timeout, f"not within {timeout} s"
            self.step()
        return self.seconds - start

    def screen(self):
        """What the console has shown since the last call."""
        self.run_until(lambda: not self.box.console.waiting)
        text = self.port.screen.decode().replace("\r\n", "\n")
        self.port.screen.clear()
        return text

    def type(self, keys, seconds=0.5):
        self.port.keys += keys.encode() if isinstance(keys, str) else keys
        self.run(seconds)
        return self.screen()

    def command(self, line, timeout=120):
        """Runs a shell command and returns its output; a failure's starts with "error: "."""
        self.screen()
        session = self.box.shell.session()
        session.run(line, prompt=False)
        self.run_until(lambda: not session.busy, timeout)
        return self.screen()

    def report(self, line):
        """The last line of a command's JSON."""
        return json.loads(self.command(line + " --json").splitlines()[-1])
