"""Raspberry Pi Pico 2 W: the Pico 2's chip, with the Pico W's radio."""

from boards import pico2, pico_w

PINS = pico_w.PINS

INPUTS = pico_w.INPUTS
OUTPUTS = pico_w.OUTPUTS
BUSES = pico2.BUSES
