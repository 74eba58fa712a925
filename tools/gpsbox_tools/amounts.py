"""Counts, lengths and times in words, rounded to what a person wants to know."""

from math import inf

_TIME_UNITS = ((1e-6, "ns", 1e-9), (1e-3, "µs", 1e-6), (1, "ms", 1e-3), (inf, "s", 1))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("x") else "s")


def rounded(value: float, digits: int = 3) -> str:
    """With no more decimals than make so many digits, and no exponent."""
    return f"{value:,.0f}" if value >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def length(metres: float) -> str:
    return f"{rounded(metres / 1000)} km" if round(metres) >= 1000 else f"{rounded(round(metres, 1), 2)} m"


def speed(kmh: float) -> str:
    return f"{rounded(round(kmh, 1), 2)} km/h"


def duration(seconds: float) -> str:
    """In its two largest units."""
    if 0 < seconds < 10:
        return time_text(seconds, 2)
    minutes, hours = round(seconds / 60), round(seconds / 3600)
    if hours >= 48:
        parts = divmod(hours, 24), ("d", "h")
    elif minutes >= 60:
        parts = divmod(minutes, 60), ("h", "min")
    else:
        parts = divmod(round(seconds), 60), ("min", "s")
    return " ".join(f"{count:,} {unit}" for count, unit in zip(*parts, strict=True) if count) or "0 s"


def time_unit(seconds: float) -> tuple[str, float]:
    """The name and the size of the unit that suits a short time."""
    return next((name, size) for limit, name, size in _TIME_UNITS if seconds < limit)


def time_text(seconds: float, digits: int = 3) -> str:
    name, size = time_unit(seconds)
    return f"{rounded(round(seconds / size, 3), digits)} {name}"
