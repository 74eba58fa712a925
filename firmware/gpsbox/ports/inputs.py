"""The two timing inputs of a board."""

import machine

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from gpsbox.settings import Settings


def inputs(settings: "Settings") -> "list[tuple[int, machine.Pin, bool]]":
    """(channel, pin, whether its edge rises) for each that is wired. A loose one rests before its edge."""
    found = []
    for channel, name in enumerate(("pps", "event")):
        if settings["pin_" + name] is not None:
            rising = settings[name + "_edge"] == "rising"
            pull = machine.Pin.PULL_DOWN if rising else machine.Pin.PULL_UP
            found.append((channel, machine.Pin(settings["pin_" + name], machine.Pin.IN, pull), rising))
    return found
