"""GPS logger and timing box for MicroPython."""

import sys

VERSION = "1.0.0"

# For the Xtensa processor, MicroPython 1.25 compiles viper's `pointer[1] = x` to store the wrong register.
# An ESP32-C3 has another processor, and an .mpy file comes from another compiler.
if (
    sys.platform == "esp32"
    and __file__.endswith(".py")
    and getattr(sys.implementation, "version", (1, 26))[:2] < (1, 26)
    and "C3" not in sys.implementation._machine.rpartition(" with ")[2].upper()
):
    raise ImportError(
        "on this chip, MicroPython before 1.26 compiles gpsbox wrongly. "
        "Install MicroPython 1.26 or later, or install compiled code with: gpsbox flash"
    )
