"""Finds MicroPython's unix port."""

import os
import shutil
import sys
from pathlib import Path


def find_micropython() -> str | None:
    """The one that MICROPYTHON names, else one beside this Python, else one on the PATH."""
    if "MICROPYTHON" in os.environ:
        return shutil.which(os.environ["MICROPYTHON"])
    return shutil.which("micropython", path=Path(sys.executable).parent) or shutil.which("micropython")
