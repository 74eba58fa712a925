"""What a port has for `pulse` and `measure`. It is not in the ports' own files, which stay in RAM."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.ports.interface import EdgeCounter, PulseOutput
    from gpsbox.timing import Timing


def why_no_pulses(timing: "Timing") -> "str | None":
    capture: Any = timing.capture
    if timing.port.name == "esp32":
        return "an ESP32 cannot time a pulse well enough; this needs a Pico"
    if capture.kind != "pio":
        return capture.problem or "pulses need the PIO counters: set capture auto, save and restart"
    if timing.settings.pin_out is None:
        return "no output pin is wired: set pin_out, save and restart"
    if timing.port.name == "rp2" and not capture.pulse_pin:
        return "pin_out takes effect after save and restart"
    return None


def pulse_output(timing: "Timing") -> "PulseOutput":
    capture: Any = timing.capture
    if timing.port.name == "rp2":
        from gpsbox.ports.rp2.pulse_output import PioOutput

        return PioOutput(capture)
    from gpsbox.ports.desktop.pulse_output import RecordedOutput

    return RecordedOutput(timing.port)


def edge_counter(timing: "Timing") -> "EdgeCounter | None":
    """Without one, each edge has to be stamped."""
    capture: Any = timing.capture
    if timing.port.name != "rp2" or capture.kind != "pio":
        return None
    from gpsbox.ports.rp2.edge_counter import DmaCounter

    return DmaCounter(capture)
