"""Raspberry Pi Pico 2, and other RP2350 boards."""

from boards import pico

PINS = pico.PINS

INPUTS = OUTPUTS = pico.INPUTS
BUSES = {
    "uart": {
        0: ((0, 2, 12, 14, 16, 18, 28), (1, 3, 13, 15, 17, 19, 29)),
        1: ((4, 6, 8, 10, 20, 22, 24, 26), (5, 7, 9, 11, 21, 23, 25, 27)),
    },
    "spi": pico.BUSES["spi"],
}
