# Freezes gpsbox into a MicroPython build; docs/installing.md says what such a build needs.
# ruff: noqa: F821

import atexit
import re
import shutil
import sys
import tempfile
from pathlib import Path

tools = Path(sys.modules["manifestfile"].__file__).parent
# A manifest cannot ask for the build's variables, but they are on the command line.
variables = dict(argument.split("=", 1) for argument in sys.argv if "=" in argument)

if Path(variables.get("PORT_DIR", "")).name == "esp32":
    header = (tools.parent / "py/mpconfig.h").read_text()
    version = tuple(map(int, re.findall(r"#define MICROPY_VERSION_M(?:AJOR|INOR) +(\d+)", header)))
    if "C3" in Path(variables.get("BOARD_DIR", "")).name.upper() and version < (1, 27):
        raise ValueError("gpsbox does not fit an ESP32-C3's app partition before MicroPython 1.27")
    if version < (1, 26):
        raise ValueError("for an ESP32, gpsbox needs the compiler of MicroPython 1.26 or later")

# An RP2040 faults on native code that is not word-aligned, and the build gives no sign of it.
freezer = tools / "mpy-tool.py"
if "aligned (2)" in freezer.read_text():
    raise ValueError(f"change 'aligned (2)' to 'aligned (4)' in {freezer}, then run make clean")

include("$(PORT_DIR)/boards/manifest.py")
package("gpsbox", base_path="firmware", opt=3)
package("boards", opt=3)
module("main.py", base_path="firmware", opt=3)

# Only modules can be frozen, so the tables become one, which gpsbox.tables reads.
texts = [path for path in Path("firmware/gpsbox/tables").iterdir() if path.suffix in (".txt", ".html")]
tables = {path.name: path.read_bytes() for path in sorted(texts)}
generated = tempfile.mkdtemp()
atexit.register(shutil.rmtree, generated)
Path(generated, "gpsbox_tables.py").write_text(f"TABLES = {tables!r}\n")
module("gpsbox_tables.py", base_path=generated, opt=3)
