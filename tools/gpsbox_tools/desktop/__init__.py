"""The firmware on this computer: `gpsbox demo` and `gpsbox run`."""
