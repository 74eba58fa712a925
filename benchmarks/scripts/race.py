"""On MicroPython: times one decoder on a file, and prints microseconds and bytes allocated per pass."""

import gc
import sys
import time
from collections import namedtuple

CHUNK = 256  # as the box reads its UART
Stamp = namedtuple("Stamp", "tm_year tm_mon tm_mday hour min sec wday yday dst")


def gpsbox(data):
    from gpsbox.nmea import Decoder

    decoder = Decoder(lambda fix: None)
    chunks = [data[at : at + CHUNK] for at in range(0, len(data), CHUNK)]

    def feed(chunk):
        decoder.feed(chunk, len(chunk))

    return feed, chunks, lambda: decoder.fix.valid


def micropygps(data):
    from micropyGPS import MicropyGPS

    parser = MicropyGPS()

    def feed(line):
        for char in line:
            parser.update(char)

    return feed, [line + "\n" for line in data.decode().split("\n")[:-1]], lambda: parser.valid


class Lines:
    """A UART that hands over whole lines at no cost."""

    in_waiting = 99
    line = b""

    def readline(self):
        return self.line


class CircuitTime:
    """What CircuitPython's `time` has and MicroPython's lacks."""

    monotonic = time.ticks_ms

    @staticmethod
    def struct_time(fields):
        return Stamp(*fields)


def adafruit(data):
    import adafruit_gps

    adafruit_gps.time = CircuitTime
    uart = Lines()
    parser = adafruit_gps.GPS(uart)

    def feed(line):
        uart.line = line
        parser.update()

    return feed, [line + b"\n" for line in data.split(b"\n")[:-1]], lambda: parser.has_fix


def race(name, path, passes):
    with open(path, "rb") as file:
        feed, pieces, has_fix = globals()[name](file.read())
    best = None
    for _ in range(passes + 1):  # the first warms up
        start = time.ticks_us()
        for piece in pieces:
            feed(piece)
        took = time.ticks_diff(time.ticks_us(), start)
        best = took if best is None else min(best, took)
    allocated = 0
    for piece in pieces:
        gc.collect()
        before = gc.mem_alloc()
        feed(piece)
        allocated += gc.mem_alloc() - before
    assert has_fix()
    print(best, allocated)


if __name__ == "__main__":
    sys.path.extend(sys.argv[4:])
    race(sys.argv[1], sys.argv[2], int(sys.argv[3]))
