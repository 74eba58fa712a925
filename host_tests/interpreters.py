"""Runs firmware on real MicroPython: the unix port, or compiled for the emulated Pico."""

import re
import subprocess
from pathlib import Path

from gpsbox_tools.flash import payload
from gpsbox_tools.interpreter import find_micropython
from host_tests.needs import ROOT, missing


def micropython_program():
    return find_micropython() or missing("needs MicroPython's unix port: set MICROPYTHON to its path")


def micropython(script, *args, heap="1M", timeout=120):
    """Runs a script (a Path, or source) with the firmware on its path, and returns its output."""
    source = [str(script)] if isinstance(script, Path) else ["-c", script]
    done = subprocess.run(
        [micropython_program(), "-X", f"heapsize={heap}", *source, *map(str, args)],
        env={"MICROPYPATH": f"{ROOT / 'firmware'}:{ROOT}:.frozen"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def compiled(source):
    return payload.compile_one(source.name, source, "armv6m")


def pico_files(main=True, script=""):
    """The firmware as the files of a Pico's flash. The internal names in `script`, a path or source, stay."""
    text = script.read_text() if isinstance(script, Path) else script
    release = payload.release("rp2", "armv6m", frozenset(re.findall(r"\w+", text)), "pico_ethernet")
    files = {path[1:]: code for path, code in release.items()}
    return files | ({"main.py": (ROOT / "firmware/main.py").read_bytes()} if main else {})
