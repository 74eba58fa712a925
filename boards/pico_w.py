"""Raspberry Pi Pico W. Its radio takes GPIO 23, 24, 25 and 29, and has the LED."""

from boards import pico

PINS = dict(pico.PINS, pin_led="LED")

INPUTS = tuple(range(23)) + (26, 27, 28)
OUTPUTS = INPUTS + ("LED",)
BUSES = pico.BUSES
