"""A capture on its own."""

import gc
import time

from gpsbox.ports.rp2 import Port


class Settings:
    pin_pps = 2
    pin_event = 3
    pin_event2 = 4
    pin_out = None
    pps_edge = event2_edge = "rising"

    def __init__(self, capture, event_edge):
        self.capture = capture
        self.event_edge = event_edge


def start(capture="auto", edge="rising"):
    made = Port().capture(Settings(capture, edge))
    made.listen(True)
    return made


def keep_busy(until_ms):
    while time.ticks_ms() < until_ms:
        gc.collect()
        with open("scratch", "w") as file:
            file.write("x" * 5000)
        time.sleep_ms(100)


def show(capture, until_ms):
    while True:
        channel = capture.take(time.ticks_us())
        if channel >= 0:
            print(channel, capture.us * 1000 + capture.ns - capture.delay_ns)
        elif time.ticks_ms() > until_ms:
            return
        else:
            time.sleep_ms(200)
