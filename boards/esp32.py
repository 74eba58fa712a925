"""ESP32. The defaults avoid the strapping pins, and 16 and 17, which a WROVER's PSRAM takes."""

PINS = {
    "uart": "2",
    "pin_tx": "26",
    "pin_rx": "25",
    "pin_pps": "27",
    "pin_event": "32",
    "pin_button": "33",
    "pin_led": "4",
    "spi": "2",
    "pin_miso": "19",
    "pin_cs": "21",
    "pin_sck": "18",
    "pin_mosi": "23",
}

# 1 and 3 are the console, on UART 0, and 6 to 11 the flash.
OUTPUTS = (0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 25, 26, 27, 32, 33)
INPUTS = OUTPUTS + (34, 35, 36, 37, 38, 39)
BUSES = {
    "uart": dict.fromkeys((1, 2), (OUTPUTS, INPUTS)),
    "spi": dict.fromkeys((2, 3), (OUTPUTS, OUTPUTS, INPUTS)),
}
