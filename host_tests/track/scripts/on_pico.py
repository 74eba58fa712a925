"""The card and the logger on a Pico, fed from its UART, with what they cost."""

import gc
import time

from gpsbox.compat import words
from gpsbox.feed import Feed
from gpsbox.nmea import Decoder
from gpsbox.ports.rp2 import Port
from gpsbox.settings import Settings


def heap():
    gc.collect()
    return gc.mem_alloc()


class Rig:
    def __init__(self, **texts):
        self.port = port = Port()
        port.defaults.update(texts)
        settings = Settings(port.defaults)
        decoder = Decoder(None)
        self.feed = Feed(port.uart(settings, 115200, 4096), 115200, 4096, decoder, port.ticks_us())
        self.before = heap()
        from gpsbox.storage import Card
        from gpsbox.track import Logger

        self.card = Card(port, settings)
        self.logger = Logger(port, settings, self.feed, self.card, lambda: None)
        decoder.on_fix = self.logger.on_fix
        self.most_waiting = 0

    def run(self, seconds):
        """Returns the bytes allocated."""
        end = time.ticks_add(time.ticks_ms(), seconds * 1000)
        before = gc.mem_alloc()
        while time.ticks_diff(end, time.ticks_ms()) > 0:
            self.feed.pump(time.ticks_us())
            self.card.poll(time.ticks_ms())
            self.logger.poll(time.ticks_ms())
            self.most_waiting = max(self.most_waiting, self.logger.backlog.count)
            time.sleep_ms(10)
        return gc.mem_alloc() - before


def distances(pairs):
    """The distances, and the bytes allocated in finding them."""
    from gpsbox import rows
    from gpsbox.track.odometer import distance

    fix = Decoder(None).fix
    records = []
    for pair in pairs:
        for lat, lon in (pair[:2], pair[2:]):
            record = words(rows.WORDS)
            fix.slots[rows.LON] = lon
            rows.pack(record, Place(fix.slots, lat))
            records.append(record)
    found = [0] * len(pairs)
    before = heap()
    for at in range(len(pairs)):
        found[at] = distance(records[2 * at], records[2 * at + 1])
    allocated = gc.mem_alloc() - before
    return found, allocated


class Place:
    day = time_ms = alt_mm = speed_mm_s = course_e2 = sats = hdop_e2 = dimensions = source = None

    def __init__(self, slots, lat_e7):
        self.slots, self.lat_e7 = slots, lat_e7
