"""A main.py that runs the real box as `Box.run` does, and says what it uses. A pin flips at each fix."""

import gc
import json
import time

import machine

from gpsbox.box import Box
from gpsbox.ports.rp2 import Port

FIX_PIN = 22
WINDOW_PIN = 21  # high while it measures


def run(box, seconds):
    end = time.ticks_add(time.ticks_ms(), seconds * 1000)
    while time.ticks_diff(end, time.ticks_ms()) > 0:
        box.port.sleep_ms(box.poll())


def pulses_used(box):
    box.timing.take_edges(time.ticks_us())
    return box.timing.clock.pulses.counts[0]


def signs_of_loss(box):
    return sum(box.decoder.dropped.values()) + box.feed.overflows


def main(settling, seconds):
    box = Box(Port())
    box.port.start_watchdog()
    run(box, settling)
    pin = machine.Pin(FIX_PIN, machine.Pin.OUT, value=0)
    deliver = box.decoder.on_fix

    def on_fix(fix):
        pin.toggle()
        deliver(fix)

    box.decoder.on_fix = on_fix
    window = machine.Pin(WINDOW_PIN, machine.Pin.OUT, value=0)
    lost = signs_of_loss(box)
    window.on()
    pulses = pulses_used(box)
    gc.collect()
    heap = gc.mem_alloc()
    print("BEGIN")
    run(box, seconds)
    allocated = gc.mem_alloc() - heap
    window.off()
    pulses = pulses_used(box) - pulses
    lost = signs_of_loss(box) - lost
    print("END")
    run(box, 1)
    state = box.timing.state
    box.close()
    box.port.allow_ctrl_c()
    print(json.dumps([heap, allocated, lost, pulses, state]))
    print("DONE")
