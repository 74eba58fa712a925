"""The card and the logger alone, in virtual time, on either interpreter. A fix is known by its number."""

import os

# Imported for good, or MicroPython would compile them again at each use.
from gpsbox.feed import Feed
from gpsbox.nmea import Decoder
from gpsbox.ports.desktop import Port
from gpsbox.settings import Settings
from gpsbox.storage import Card
from gpsbox.track import Logger


def sentence(body):
    check = 0
    for byte in body.encode():
        check ^= byte
    return ("$%s*%02X\r\n" % (body, check)).encode()


def epoch(number, valid=True, hdop="1.1", sats=9):
    """Fix 0 is at 23:50:00 on 2026-12-20, and each is 0.1 s and 1.85 m on from the last."""
    tenths = 858000 + number
    day, tenths = 20 + tenths // 864000, tenths % 864000
    time = "%02d%02d%02d.%d0" % (tenths // 36000, tenths // 600 % 60, tenths // 10 % 60, tenths % 10)
    place = "48%02d.%03d00,N,17031.00001,W" % (number // 1000 % 60, number % 1000)
    rmc = "GPRMC,%s,%s,%s,36.0,0.0,%d1226,,,%s" % (time, "VA"[valid], place, day, "NA"[valid])
    return sentence(rmc) + sentence(
        "GPGGA,%s,%s,%d,%02d,%s,42.2,M,47.0,M,," % (time, place, valid, sats, hdop)
    )


class World:
    """A receiver that sends every `every`th fix."""

    real_time = False

    def __init__(self, every=1):
        self.ms = self.number = 0
        self.every = every
        self.sent = []
        self.make = epoch

    def step(self, ms):
        self.ms += ms
        data = b""
        while self.number * 100 < self.ms:
            if self.make:
                data += self.make(self.number)
                self.sent.append(self.number)
            self.number += self.every
        return (self.ms + 2**30 - 3000) * 1000000, data, ()  # the ticks wrap 3 s in

    def set_baud(self, baud):
        pass


class Bench:
    """`card` is a folder, or a ramcard.Slot."""

    def __init__(self, card, world=None, flash="/nowhere", **texts):
        self.world = world or World()
        self.datum = None
        self.port = port = Port(self.world, card, flash, {key: str(text) for key, text in texts.items()})
        if not isinstance(card, str):
            port.disk = lambda settings: card.disk()
        self.settings = settings = Settings(port.defaults)
        self.card = Card(port, settings)
        self.decoder = Decoder(None)
        self.feed = Feed(port.uart(settings, 115200, 4096), 115200, 4096, self.decoder, 0)
        self.logger = Logger(port, settings, self.feed, self.card, lambda: self.datum)
        self.decoder.on_fix = self.logger.on_fix
        self.feed.on_bytes = self.logger.on_bytes
        self.backlog = self.logger.backlog

    def poll(self):
        self.feed.pump(self.port.ticks_us())
        self.card.poll(self.port.ticks_ms())
        self.logger.poll(self.port.ticks_ms())

    def run(self, seconds, until=None):
        end = self.world.ms + int(seconds * 1000)
        while self.world.ms < end and not (until and until()):
            self.port.sleep_ms(min(end - self.world.ms, 10 if self.logger.writer.working else 50))
            self.poll()

    def close(self):
        self.feed.pump(self.port.ticks_us())
        self.decoder.flush()
        self.logger.close()
        self.card.close()

    def cut_power(self):
        self.card.close()
        self.logger.writer.close_files()


def read_tree(folder, files=None, prefix=""):
    """{path: text} of a mounted folder."""
    files = {} if files is None else files
    for name in os.listdir(folder):
        if os.stat(folder + "/" + name)[0] & 0x4000:
            read_tree(folder + "/" + name, files, prefix + name + "/")
        else:
            with open(folder + "/" + name, "rb") as file:
                files[prefix + name] = file.read().decode()
    return files
