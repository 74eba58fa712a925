# Freezes gpsbox into a MicroPython build: make BOARD=RPI_PICO FROZEN_MANIFEST=/path/to/this/file
# ruff: noqa: F821

include("$(PORT_DIR)/boards/manifest.py")
package("gpsbox", base_path="firmware", opt=3)
package("boards", opt=3)
module("main.py", base_path="firmware", opt=3)
