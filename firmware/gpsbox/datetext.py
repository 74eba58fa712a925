"""Dates and times as text. Unlike dates.py, this need not stay in RAM."""

from gpsbox.dates import date_of, day_of


def date_text(day: int) -> str:
    date = date_of(day)
    return "%04d-%02d-%02d" % (date // 10000, date // 100 % 100, date % 100)


def time_text(time_ms: int) -> str:
    """hh:mm:ss.sss; a leap second, which runs past 86,400,000, is 23:59:60."""
    minutes = min(time_ms // 60000, 1439)
    rest = time_ms - minutes * 60000
    return "%02d:%02d:%02d.%03d" % (minutes // 60, minutes % 60, rest // 1000, rest % 1000)


def second_text(day: int, time_ms: int) -> str:
    return "%sT%sZ" % (date_text(day), time_text(time_ms)[:8])


def parse_date(text: str) -> "tuple[int, int, int]":
    """(year, month, day) of a date that has its year first, with any separator or none."""
    parts = "".join([char if "0" <= char <= "9" else " " for char in text]).split()
    has_letters = text.lower() != text.upper()
    if parts == [text] and len(text) == len("yyyymmdd"):
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) == 3 and max(map(len, parts)) == 4 and text.startswith(parts[0]) and not has_letters:
        year, month, day = (int(part) for part in parts)
        if day_of(year, month, day) >= 0:
            return year, month, day
    raise ValueError("must be a date with the year first, such as 2026-12-20")
