"""Decodes files and prints all that the decoder says, so that interpreters can be compared."""

import gc
import os
import sys

from gpsbox.nmea import Decoder

NAMES = "valid source antenna day time_ms lat_e7 lon_e7 alt_mm geoid_mm speed_mm_s course_e2 sats dimensions"
NAMES += " hdop_e2 pdop_e2 vdop_e2 lat_error_mm lon_error_mm alt_error_mm merit_mm"


def feed_file(decoder, path, chunk):
    with open(path, "rb") as file:
        while count := file.readinto(chunk):
            decoder.feed(chunk, count)
    decoder.flush()


def digest(path):
    decoder = Decoder(
        lambda fix: print([getattr(fix, name) for name in NAMES.split()]), not_before=(2000, 1, 1)
    )
    feed_file(decoder, path, bytearray(97))
    print(sorted(decoder.dropped.items()), decoder.sky.survey())


def allocated(path):
    """Bytes allocated while decoding, with the heap unlocked and then locked."""
    import micropython

    def on_fix(fix):
        counts[0] += fix.valid and fix.source is not None and (fix.speed_mm_s or 0) >= 0

    counts = [0]
    data = bytearray(os.stat(path)[6])
    with open(path, "rb") as file:
        file.readinto(data)
    decoder = Decoder(on_fix, not_before=(2020, 1, 1))
    decoder.on_line = decoder.on_other = lambda line, n: None
    gc.collect()
    before = gc.mem_alloc()
    decoder.feed(data, len(data))
    decoder.flush()
    grown = gc.mem_alloc() - before
    micropython.heap_lock()
    try:
        decoder.feed(data, len(data))
        decoder.flush()
    finally:
        micropython.heap_unlock()
    print(grown, counts[0])


if __name__ == "__main__":
    for path in sys.argv[2:]:
        {"digest": digest, "allocated": allocated}[sys.argv[1]](path)
