"""WIZnet's W5500-EVB-Pico and W5100S-EVB-Pico. The Ethernet chip takes SPI 0 and GPIO 16 to 21."""

from boards import pico

PINS = dict(pico.PINS, spi="1", pin_sck="10", pin_mosi="11", pin_miso="12", pin_cs="13")
PINS["uart_buffer"] = "6144"  # starting the chip takes 0.41 s, in which 115200 baud bring 4.7 kB

INPUTS = OUTPUTS = tuple(range(16)) + tuple(range(22, 30))
BUSES = {"uart": pico.BUSES["uart"], "spi": {1: ((10, 14, 26), (11, 15, 27), (8, 12, 24, 28))}}
