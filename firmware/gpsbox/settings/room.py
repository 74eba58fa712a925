"""Checks the settings against the board's RAM, so that the box starts only what it can go on running."""

import gc

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.settings import keys

if TYPE_CHECKING:
    from gpsbox.settings import Settings

# Bytes of heap on a Pico, which a test measures. A part that is short of RAM is left out in this order.
PARTS = (("trace", 4000), ("events", 11000), ("ntp", 4000), ("timing", 16000), ("logger", 18000))
ALWAYS = const(22000)  # the decoder's state, the receiver's supervisor, and the names of code yet to run
COMMAND = const(20000)  # the shell, with the largest command
_REST_OF_A_COMMAND = const(10000)  # beyond what the one that switches a part on has loaded
_BYTES_PER_FIX = const(36)
_BUFFERS = ("log_buffer", "uart_buffer")


def free_bytes() -> int:
    gc.collect()
    return gc.mem_free()


def need(name: str) -> None:
    """While the box runs: raise MemoryError if this part would leave commands too little."""
    if MICROPYTHON and free_bytes() - dict(PARTS).get(name, 0) < _REST_OF_A_COMMAND:
        raise MemoryError


def fit(settings: "Settings", free: int) -> None:
    """At the start: leave out what does not fit in `free` bytes, and say so in one line."""
    shrunk = []
    for name in _BUFFERS:
        if _needed(settings) > free and settings[name] > int(keys.default(settings, keys.find(name))):
            keys.restore(settings, name)
            shrunk.append("%s = %d" % (name, settings[name]))
    for name, _ in PARTS:
        if _needed(settings) > free and _runs(settings, name):
            keys.assign(settings, keys.find(name), "off")
            shrunk.append(name + " = off")
    if shrunk:
        settings.problems.append(
            "this board has too little RAM for all that is on, so it runs with %s; "
            "put that in gpsbox.ini, or switch off another part" % ", ".join(shrunk)
        )


def _runs(settings: "Settings", name: str) -> bool:
    return bool(settings[name]) and (settings.timing or name == "logger")


def _needed(settings: "Settings") -> int:
    total = ALWAYS + COMMAND + settings.uart_buffer
    if settings.logger:
        total += settings.log_buffer * _BYTES_PER_FIX
        if settings.log_nmea:
            total += settings.uart_buffer
    return total + sum([size for name, size in PARTS if _runs(settings, name)])
