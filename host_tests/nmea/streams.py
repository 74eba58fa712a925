"""Sentences to order, and fixes as plain dicts."""

from functools import reduce

from gpsbox.datetext import date_text, time_text
from gpsbox.nmea import Decoder, Fix

NAMES = [*Fix.__annotations__, "valid"]
PLACE = "4807.0380,N,01131.0000,E"


def line(body):
    return f"${body}*{reduce(int.__xor__, body.encode('latin-1'), 0):02X}\r\n".encode("latin-1")


def stream(*parts):
    """Text is a sentence's body; bytes go in as they are."""
    return b"".join(line(part) if isinstance(part, str) else part for part in parts)


def rmc(time="120000.00", status="A", place=PLACE, speed="0.1", course="", date="150625", mode="A"):
    return f"GPRMC,{time},{status},{place},{speed},{course},{date},,,{mode}"


def gga(time="120000.00", place=PLACE, quality="1", hdop="0.9", alt="545.4", talker="GP"):
    return f"{talker}GGA,{time},{place},{quality},08,{hdop},{alt},M,46.9,M,,"


def snapshot(fix):
    values = {name: getattr(fix, name) for name in NAMES}
    values["date"] = None if fix.day is None else date_text(fix.day)
    values["time"] = None if fix.time_ms is None else time_text(fix.time_ms)
    return values


class Listener(Decoder):
    def __init__(self, **options):
        self.fixes = []
        super().__init__(lambda fix: self.fixes.append(snapshot(fix)), **options)

    def hear(self, *parts):
        data = stream(*parts)
        self.feed(data, len(data))
        return self

    @property
    def faults(self):
        return {cause: count for cause, count in self.dropped.items() if count}


def decode(*parts, **options):
    listener = Listener(**options).hear(*parts)
    listener.flush()
    return listener.fixes


def column(fixes, name):
    return [fix[name] for fix in fixes]
