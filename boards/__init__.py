"""One file for each board, named after it. `Pinout` says what such a file holds."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Mapping, Protocol, Sequence, TypeAlias

    Pins: TypeAlias = Sequence[int | str]
    Buses: TypeAlias = Mapping[int, Sequence[Pins]]

    class Pinout(Protocol):
        PINS: dict[str, str]  # the default wiring, as keys of gpsbox.ini
        INPUTS: Pins  # those that may be used at all
        OUTPUTS: Pins  # those that can be driven
        # Under "uart", the pins that can be each one's (TX, RX); under "spi", each one's (SCK, MOSI, MISO).
        BUSES: Mapping[str, Buses]


_CHIPS = (
    ("RP2040", "pico"),
    ("RP2350", "pico2"),
    ("ESP32S3", "esp32s3"),
    ("ESP32C3", "esp32c3"),
    ("ESP32", "esp32"),
)
_WITH_ETHERNET = ("W5500-EVB-Pico", "W5100S-EVB-Pico")
_ESP32_VARIANTS = ("", "D2WD", "UNICORE", "PICOD4", "PICOV302")


def identify(description: str) -> str:
    """The file for a `sys.implementation._machine`, such as "Raspberry Pi Pico W with RP2040"."""
    model, _, chip = description.rpartition(" with ")
    if model in _WITH_ETHERNET:
        return "pico_ethernet"
    chip = chip.upper().replace("-", "")
    for family, name in _CHIPS:
        # An S3 or a C3 has further letters for its memory. After a plain "ESP32" they may name another chip.
        if chip.startswith(family) and (name != "esp32" or chip[len(family) :] in _ESP32_VARIANTS):
            return name + "_w" if name.startswith("pico") and model.endswith(" W") else name
    raise ValueError("gpsbox runs on an RP2040, RP2350, ESP32, ESP32-S3 or ESP32-C3, not on: " + description)


def pinout(name: str) -> "Pinout":
    board: Pinout = __import__("boards." + name, None, None, ("PINS",))
    return board
