"""The only code that touches hardware. interface.pyi says what a port offers."""

import sys

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.ports.interface import Port


def this_port() -> "Port":
    """The port for the board that this runs on. Its module is named after `sys.platform`."""
    port: Port = __import__("gpsbox.ports." + sys.platform, None, None, ("Port",)).Port()
    return port
