"""Raspberry Pi Pico, and other RP2040 boards."""

PINS = {
    "uart": "0",
    "pin_tx": "0",
    "pin_rx": "1",
    "pin_pps": "2",
    "pin_event": "3",
    "pin_button": "15",
    "pin_led": "25",
    "spi": "0",
    "pin_miso": "16",
    "pin_cs": "17",
    "pin_sck": "18",
    "pin_mosi": "19",
}

INPUTS = OUTPUTS = tuple(range(30))
BUSES = {
    "uart": {0: ((0, 12, 16, 28), (1, 13, 17, 29)), 1: ((4, 8, 20, 24), (5, 9, 21, 25))},
    "spi": {
        0: ((2, 6, 18, 22), (3, 7, 19, 23), (0, 4, 16, 20)),
        1: ((10, 14, 26), (11, 15, 27), (8, 12, 24, 28)),
    },
}
