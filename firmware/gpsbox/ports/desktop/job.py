"""Runs the box for `gpsbox demo` and `gpsbox run`: some commands, some time, then the end."""

import json
import os
import sys

from gpsbox import ticks
from gpsbox.box import Box
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.desktop import Port
from gpsbox.ports.desktop.pipe import PipeWorld
from gpsbox.shell import PROMPT

if TYPE_CHECKING:
    from typing import Any, Callable

    from gpsbox.ports.desktop import World

_DETECTION_S = const(120)  # far longer than it takes; only a crashing driver gets here
_TOUR_S = const(12)  # the longest that the tour waits for a lock
_WATCH_S = const(10)


class Job:
    """`plan` has the card, defaults, commands, seconds, whether to tour, and whether to stay after that.

    It may have "put_off": how many of the last commands wait, and until how many seconds from the start.
    """

    def __init__(self, world: "World", plan: "dict[str, Any]") -> None:
        self._plan = plan
        self._port = Port(world, plan["card"], plan["card"], plan["defaults"])
        self._port.defaults["greeting"] = "off"
        self._box = Box(self._port)
        self._failed = False
        self._elapsed_ms = 0

    def run(self) -> int:
        """Return the exit status."""
        plan = self._plan
        commands = list(plan["commands"])
        put_off, until_s = plan.get("put_off", (0, 0))
        try:
            if plan["tour"]:
                self._tour()
            if commands:
                self._wait(_DETECTION_S, lambda: bool(self._box.receiver and self._box.receiver.ready))
            while commands and not self._has_exited():
                if len(commands) == put_off:
                    self._wait(None, lambda: self._elapsed_ms >= until_s * 1000)
                self._command(commands.pop(0))
            commands.clear()
            if plan["keyboard"]:
                self._port.use_keyboard()
            if plan["prompt"]:
                self._box.console.write(PROMPT, len(PROMPT))
            self._wait(plan["seconds"], self._has_exited)
        except KeyboardInterrupt:
            pass
        finally:
            self._finish()
        return int(self._failed or bool(commands))

    def _tour(self) -> None:
        self._wait(_TOUR_S, self._locked)
        for line in ("sky", "time", "status"):
            typed = b"\n" + PROMPT + line.encode() + b"\n"
            self._box.console.write(typed, len(typed))
            self._command(line)
        self._failed = False  # a part that is switched off in the card's settings is no failure

    def _has_exited(self) -> bool:
        return bool(self._box.shell and self._box.shell.has_exited)

    def _locked(self) -> bool:
        return bool(self._box.timing and self._box.timing.state == "locked")

    def _command(self, line: str) -> None:
        if not self._box.shell:
            self._failed = True
            return
        session = self._box.shell.session()
        session.run(line, prompt=False)
        endless = line.lower().split()[:1] == ["watch"]
        limit = (self._plan["seconds"] or _WATCH_S) if endless else None
        self._wait(limit, lambda: not session.busy and not self._box.restarting)
        session.cancel()
        self._failed = self._failed or session.failed

    def _wait(self, seconds: "float | None", done: "Callable[[], bool]") -> None:
        port = self._port
        start_ms, before = self._elapsed_ms, port.ticks_ms()
        while not done() and (seconds is None or self._elapsed_ms - start_ms < seconds * 1000):
            if self._box.restarting:
                self._box.close()
                self._box = Box(port)
            port.keep_cr = self._box.console.quiet
            port.sleep_ms(self._box.poll())
            now = port.ticks_ms()
            self._elapsed_ms += ticks.diff(now, before)
            before = now

    def _finish(self) -> None:
        box = self._box
        logger = box.logger
        box.close()
        while box.console.waiting:
            box.console.send()
        path = logger.path if logger else None
        # Scripts read the commands' output, so this goes beside it.
        out = sys.stderr if self._plan["commands"] or box.console.quiet else sys.stdout
        out.write("\nThe track is in %s\n" % path if path else "\nNo track was written.\n")
        for problem in box.settings.problems:
            sys.stderr.write(problem + "\n")


def main() -> None:
    """On MicroPython: the arguments are the two pipes to the world. The plan is too long for one."""
    plan = json.loads(str(os.getenv("GPSBOX_PLAN")))
    world = PipeWorld(int(sys.argv[-2]), int(sys.argv[-1]), plan["real_time"])
    sys.exit(Job(world, plan).run())
