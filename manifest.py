# Freezes gpsbox into a MicroPython build; docs/installing.md has the steps.
# ruff: noqa: F821

import sys
from pathlib import Path

# An RP2040 faults on native code that is not word-aligned, and the build gives no sign of it.
freezer = Path(sys.modules["manifestfile"].__file__).with_name("mpy-tool.py")
if "aligned (2)" in freezer.read_text():
    raise ValueError(f"change 'aligned (2)' to 'aligned (4)' in {freezer}, then run make clean")

include("$(PORT_DIR)/boards/manifest.py")
package("gpsbox", base_path="firmware", opt=3)
package("boards", opt=3)
module("main.py", base_path="firmware", opt=3)
