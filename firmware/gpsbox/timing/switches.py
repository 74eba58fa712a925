"""Puts the timing settings into effect. Only in RAM while one changes."""

import gc

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load, unload

if TYPE_CHECKING:
    from gpsbox.timing import Timing
    from gpsbox.timing.output import Output

_AT_ONCE = ("holdover_limit", "capture_delay", "cable_delay", "event_dead_time")

# Each is a module with `create(timing)`, its switch, and the settings that start it afresh.
_OUTPUTS = (
    ("events", ("event_format",)),
    ("trace", ()),
    ("nmea", ()),
    ("ntp", ("ntp_port", "wifi_name", "wifi_password")),
)


def apply(timing: "Timing", key: "str | None") -> bool:
    """None stands for all. Return whether the key needs no restart."""
    settings = timing.settings
    timing.clock.holdover_ms = settings.holdover_limit
    delay = timing.capture.delay_ns if settings.capture_delay is None else settings.capture_delay
    timing.delays = (delay + settings.cable_delay, delay)
    applied = key in _AT_ONCE
    for name, others in _OUTPUTS:
        if key is None or key == name or key in others:
            applied = True
            if key in others or not settings[name]:
                connect(timing, name, None)
            if settings[name] and name not in timing.outputs:
                gc.collect()  # or the code and buffers would land between the garbage, and split the heap
                module = load("gpsbox.timing." + name)
                gc.collect()
                connect(timing, name, module.create(timing))
    return applied


def switch(timing: "Timing", key: str, on: bool) -> None:
    """The same as setting the key. Doing it twice leaves nothing to save."""
    settings = timing.settings
    if settings[key] != on:
        from gpsbox.settings import keys

        keys.assign(settings, keys.find(key), "on" if on else "off")
        if key in settings.unsaved:
            settings.unsaved.remove(key)
        else:
            settings.unsaved.append(key)
    apply(timing, key)


def connect(timing: "Timing", name: str, output: "Output | None") -> None:
    """Start an output, or with None, stop it."""
    if output and output.takes_events:
        try:
            timing.capture.listen(True)
        except MemoryError:  # it must not seem to be on
            output.close()
            raise
    old = timing.outputs.pop(name, None)
    if output:
        timing.outputs[name] = output
    timing.active = list(timing.outputs.values())
    timing.blocked = False
    if old:
        old.close()
        unload("gpsbox.timing." + name)
    timing.capture.listen(any(output.takes_events for output in timing.active))
    if any(output.takes_lines for output in timing.active):
        timing.on_line = load("gpsbox.timing.output").line_hook(timing)
    elif hasattr(timing, "on_line"):
        del timing.on_line
