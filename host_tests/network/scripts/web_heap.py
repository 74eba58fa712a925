"""A main.py that runs the box, and says how much heap the web server takes: idle, and for each request."""

import gc

from gpsbox.box import Box
from gpsbox.ports.rp2 import Port

SETTLING_S = 12


def turn(box):
    box.port.sleep_ms(box.poll())


def in_use():
    gc.collect()
    return gc.mem_alloc()


def main():
    box = Box(Port())
    while box.uptime_s < SETTLING_S:
        turn(box)
    without = in_use()
    box.settings.web = True
    box.apply_setting("web")
    server = box.network.web
    while not server.listener.socket:
        turn(box)
    idle = in_use()
    print("IDLE", idle - without)
    while True:
        served, peak = server.served, 0
        while server.served == served:
            turn(box)
            if server._clients and server._clients.connected:
                peak = max(peak, in_use())
        print("PEAK", peak - idle)
