"""Runs firmware on real MicroPython: the unix port, or compiled for the emulated Pico."""

import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpy_cross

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


def compiled(source, arch="armv6m"):
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "out.mpy"
        options = [f"-march={arch}", "-O3", "-s", source.name, "-o", str(out), str(source)]
        done = subprocess.run([mpy_cross.mpy_cross, *options], capture_output=True, text=True)
        assert done.returncode == 0, f"{source}: {done.stderr}"
        return out.read_bytes()


def pico_files(main=True):
    """The firmware as the files of a Pico's flash."""
    sources = {p.relative_to(ROOT / "firmware"): p for p in (ROOT / "firmware/gpsbox").rglob("*.py")}
    sources |= {p.relative_to(ROOT): p for p in (ROOT / "boards").glob("*.py")}
    sources = {name: p for name, p in sources.items() if not {"desktop", "esp32"} & set(name.parts)}
    with ThreadPoolExecutor() as pool:
        code = pool.map(compiled, sources.values())
    files = {f"lib/{name.with_suffix('.mpy')}": data for name, data in zip(sources, code, strict=True)}
    return files | ({"main.py": (ROOT / "firmware/main.py").read_bytes()} if main else {})
