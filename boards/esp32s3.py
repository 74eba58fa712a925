"""ESP32-S3. The defaults avoid the strapping pins, and 33 to 37, which octal PSRAM takes."""

PINS = {
    "uart": "1",
    "pin_tx": "17",
    "pin_rx": "18",
    "pin_pps": "4",
    "pin_event": "5",
    "pin_button": "6",
    "pin_led": "7",
    "spi": "2",
    "pin_miso": "13",
    "pin_cs": "10",
    "pin_sck": "12",
    "pin_mosi": "11",
}

# 19 and 20 are USB, 26 to 32 the flash, and 43 and 44 the console, on UART 0.
INPUTS = OUTPUTS = tuple(range(19)) + (21,) + tuple(range(33, 43)) + (45, 46, 47, 48)
BUSES = {
    "uart": dict.fromkeys((1, 2), (OUTPUTS, INPUTS)),
    "spi": dict.fromkeys((2, 3), (OUTPUTS, OUTPUTS, INPUTS)),
}
