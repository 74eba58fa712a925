"""GPS logger and timing box for MicroPython."""

VERSION = "1.0.0"
RELEASE_DATE = (2026, 12, 20)
