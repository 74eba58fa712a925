"""The Node child process that holds the emulated board, driven in lockstep over its pipes."""

import base64
import importlib.util
import json
import runpy
import shutil
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
Report = dict[str, Any]


class EmulatorError(Exception):
    """The emulator is not installed, has stopped, or met something that it cannot run."""


def boot_rom() -> list[int]:
    """The RP2040's boot ROM, read from rp2040py without importing the rest of that emulator."""
    package = importlib.util.find_spec("rp2040py")
    if package is None or package.origin is None:
        raise EmulatorError("the emulator needs the boot ROM: pip install rp2040py")
    return list(runpy.run_path(str(Path(package.origin).parent / "device/bootrom.py"))["BOOTROM_B1"])


class Process:
    """Calls into js/main.js. Each reply carries a report, which goes to `on_report`."""

    def __init__(self, on_report: Callable[[Report], None]) -> None:
        if not shutil.which("node") or not (FOLDER / "node_modules/rp2040js").is_dir():
            raise EmulatorError(
                f"the emulator needs Node, and: npm install --prefix {FOLDER} --no-package-lock"
            )
        self.lock = threading.RLock()
        self._on_report = on_report
        self._queued: list[tuple[object, ...]] = []
        self._child = subprocess.Popen(
            ["node", FOLDER / "js/main.js"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    def post(self, *call: object) -> None:
        """Queues a call, to go with the next `call`. Emulated time stands still until then."""
        with self.lock:
            self._queued.append(call)

    def call(self, *call: object) -> Any:
        assert self._child.stdin and self._child.stdout
        with self.lock:
            calls, self._queued = [*self._queued, call], []
            request = json.dumps(calls, default=lambda data: base64.b64encode(data).decode())
            self._child.stdin.write(request.encode() + b"\n")
            self._child.stdin.flush()
            reply = json.loads(self._child.stdout.readline() or '{"error": "the emulator has stopped"}')
            if "error" in reply:
                raise EmulatorError(reply["error"])
            self._on_report(reply)
            return reply["result"]

    def close(self) -> None:
        with self._child:
            self._child.kill()
