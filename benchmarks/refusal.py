"""How long `gpsbox convert` takes to refuse 300 MB that are no capture."""

import gzip
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

MB = 10**6
SIZE_MB = 300
TEXT = Path(random.__file__).read_bytes()
KINDS = {
    "Random bytes, as in a video": random.Random(0).randbytes(MB),
    "Zeros": bytes(MB),
    "Text": (TEXT * (MB // len(TEXT) + 1))[:MB],
}


def cpu_seconds(path: Path) -> float:
    command = [sys.executable, "-m", "gpsbox_tools", "convert", str(path), "--to", "gpx"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 1 and done.stderr.startswith(b"gpsbox convert: "), done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    print(f"CPU seconds on this computer, for {SIZE_MB} MB.\n\n| Content | Plain | Gzipped |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for kind, megabyte in KINDS.items():
            cells = []
            for block in (megabyte, gzip.compress(megabyte)):  # gzip files can be joined
                with path.open("wb") as file:
                    file.writelines([block] * SIZE_MB)
                cells.append(f"{cpu_seconds(path):.1f}")
            print(f"| {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
