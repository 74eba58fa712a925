"""Wiring. The defaults come from the board's file, and settings.wiring checks the pins against it."""

from gpsbox.settings.kinds import unless, whole

_GPIO = whole(0, 48)
_OPTIONAL = unless("none", _GPIO)


def _led(text: str) -> "int | str | None":
    """A Pico W's LED is on its radio, and has a name in place of a number."""
    pin: int | str | None = "LED" if text.upper() == "LED" else _OPTIONAL(text)
    return pin


KEYS = (
    ("uart", whole(0, 2), "", "the UART that the receiver is on"),
    ("pin_tx", _GPIO, "", "to the receiver's RX"),
    ("pin_rx", _GPIO, "", "from the receiver's TX"),
    ("pin_pps", _OPTIONAL, "", "from the receiver's PPS"),
    ("pin_event", _OPTIONAL, "", "the input whose edges are stamped"),
    ("pin_reset", _OPTIONAL, "", "to the receiver's reset"),
    ("pin_wake", _OPTIONAL, "", "to the receiver's wake-up"),
    ("pin_button", _OPTIONAL, "", "a button to ground, which drops a waypoint"),
    ("pin_led", _led, "", "the status LED; LED is a Pico W's own"),
    ("spi", whole(0, 3), "", "the card's SPI bus; on an ESP32, its SDCard slot"),
    ("pin_sck", _GPIO, "", "the card's clock"),
    ("pin_mosi", _GPIO, "", "to the card's data in"),
    ("pin_miso", _GPIO, "", "from the card's data out"),
    ("pin_cs", _OPTIONAL, "", "the card's chip select"),
)
