"""A main.py that runs the real box as `Box.run` does, and says what it uses. A pin flips at each fix."""

import gc
import json
import time

import machine

from gpsbox.box import Box
from gpsbox.ports.rp2 import Port

FIX_PIN = 22


def run(box, seconds):
    end = time.ticks_add(time.ticks_ms(), seconds * 1000)
    while time.ticks_diff(end, time.ticks_ms()) > 0:
        box.port.sleep_ms(box.poll())


def main(settling, seconds):
    box = Box(Port())
    box.port.start_watchdog()
    pin = machine.Pin(FIX_PIN, machine.Pin.OUT, value=0)
    deliver = box.decoder.on_fix

    def on_fix(fix):
        pin.toggle()
        deliver(fix)

    box.decoder.on_fix = on_fix
    run(box, settling)
    dropped = sum(box.decoder.dropped.values())
    pulses = box.timing.clock.pulses.counts[0]
    gc.collect()
    heap = gc.mem_alloc()
    print("BEGIN")
    run(box, seconds)
    allocated = gc.mem_alloc() - heap
    print("END")
    pulses = box.timing.clock.pulses.counts[0] - pulses
    session = box.shell.session()
    session.run("status --json", prompt=False)
    while session.busy or box.console.waiting:
        run(box, 1)
    dropped = sum(box.decoder.dropped.values()) - dropped
    box.close()
    box.port.allow_ctrl_c()
    print(json.dumps([heap, allocated, dropped + box.feed.overflows, pulses]))
    print("DONE")
