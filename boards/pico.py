"""Raspberry Pi Pico. The keys are those of gpsbox.ini."""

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
