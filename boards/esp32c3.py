"""ESP32-C3. Only strapping pins are left for a button and an LED, so by default it has neither."""

PINS = {
    "uart": "1",
    "pin_tx": "0",
    "pin_rx": "1",
    "pin_pps": "3",
    "pin_event": "10",
    "spi": "2",
    "pin_miso": "5",
    "pin_cs": "7",
    "pin_sck": "4",
    "pin_mosi": "6",
}

# 11 to 17 are the flash, 18 and 19 USB, and 20 and 21 the console, on UART 0.
INPUTS = OUTPUTS = tuple(range(11))
BUSES = {"uart": {1: (OUTPUTS, INPUTS)}, "spi": {2: (OUTPUTS, OUTPUTS, INPUTS)}}
