"""The kinds of setting. Each reader turns a user's text into a value, or says in a ValueError what it takes.

`limits` are the words that follow the kind in tables/settings.txt.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.datetext import parse_date
from gpsbox.settings.numbers import decimal, is_digits, rate, scaled, unsigned, whole

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.settings.numbers import Limits

_ON = ("on", "yes", "true", "1")
_OFF = ("off", "no", "false", "0")
_WGS84 = ("WGS84", "W84", "WGS1984", "EPSG:4326")
_LONGEST_NAME = const(24)
_LONGEST_HOST = const(32)
_LETTERS_AND_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"


def switch(text: str, limits: "Limits" = ()) -> bool:
    if text.lower() not in _ON + _OFF:
        raise ValueError("must be on or off" + _hint(text, ("off", "on")))
    return text.lower() in _ON


def choice(text: str, words: "Limits") -> str:
    if text.lower() not in words:
        raise ValueError("must be one of " + ", ".join(words) + _hint(text, words))
    return text.lower()


def numbered(text: str, words: "Limits") -> str:
    """A choice that may be given by its number too, as an iTrax's start modes are."""
    if len(text) == 1 and is_digits(text) and int(text) < len(words):
        return words[int(text)]
    return choice(text, words)


def plain_text(text: str, limits: "Limits") -> str:
    if len(text) > int(limits[0]) or min(text) < " ":
        raise ValueError("must be plain text of at most %s characters" % limits[0])
    return text


def led(text: str, limits: "Limits") -> "int | str":
    """A Pico W's LED is on its radio, and has no number."""
    return "LED" if text.upper() == "LED" else whole(text, limits)


def log_name(text: str, limits: "Limits" = ()) -> str:
    """It becomes part of a file's name."""
    name = "-".join(text.split())
    if not _is_name(name, _LONGEST_NAME, "-_"):
        raise ValueError("must be 1 to %d of the letters A to Z, digits, - and _" % _LONGEST_NAME)
    return name


def datum(text: str, limits: "Limits") -> str:
    return "WGS84" if datum_spelling(text) in _WGS84 else plain_text(text, limits)


def datum_spelling(text: str) -> str:
    return "".join([char for char in text.upper() if char not in " -_"])


def sentences(text: str, names: "Limits") -> "dict[str, int]":
    """Each sentence's name, with its period in fixes."""
    periods = {}
    for word in text.upper().replace(",", " ").split() or [""]:
        name, colon, period = word.partition(":")
        if name not in names or (colon and not (len(period) == 1 and "1" <= period <= "9")):
            raise ValueError("must be some of %s; GSV:5 is every fifth fix" % " ".join(names))
        periods[name] = int(period or "1")
    return periods


def systems(text: str, names: "Limits") -> "list[str]":
    """Satellite systems, in the table's spelling and order."""
    known = [name.lower() for name in names]
    words = text.lower().replace(",", " ").replace("+", " ").split()
    for word in words or [""]:
        if word not in known:
            raise ValueError("must be some of " + " ".join(names) + _hint(word, known))
    return [name for name in names if name.lower() in words]


def commands(text: str, limits: "Limits") -> "list[str]":
    """A bar stands between them: they have commas, and a semicolon may start a comment."""
    parts = [part.strip() for part in text.split("|") if part.strip()]
    if not parts or len(text) > int(limits[0]) or min(text) < " " or max(text) > "~" or ";" in text:
        raise ValueError("must be commands with | between them, in at most %s ASCII characters" % limits[0])
    return parts


def place(text: str, limits: "Limits") -> "tuple[int, int, int]":
    """Latitude and longitude in 1e-7 degrees, and metres."""
    words = text.replace(",", " ").split()
    try:
        lat, lon, alt = words + ["0"] if len(words) == 2 else words
        return _degrees(lat, 90), _degrees(lon, 180), (decimal(alt, ("-999", "18000")) + 500) // 1000
    except ValueError:
        raise ValueError("must be latitude (-90 to 90), longitude (-180 to 180) and metres (-999 to 18000)")


def prefix(text: str, limits: "Limits") -> str:
    if len(text) != 4 or text.upper().strip(_LETTERS_AND_DIGITS):
        raise ValueError("must be four letters or digits")
    return text.upper()


def address(text: str, limits: "Limits") -> "tuple[str, str]":
    """An IPv4 address and its mask, which is /24 by default."""
    dotted, slash, bits = text.replace(" ", "").partition("/")
    try:
        first, second, third, last = [whole(part, ("0", "255")) for part in dotted.split(".")]
        ones = whole(bits, ("1", "31")) if slash else 24
        if first in (0, 127) or first >= 224:
            raise ValueError
    except ValueError:
        raise ValueError("must be an address such as 192.168.1.50 or 10.0.0.5/16")
    mask = [255 - (255 >> min(max(ones - at, 0), 8)) for at in (0, 8, 16, 24)]
    return "%d.%d.%d.%d" % (first, second, third, last), "%d.%d.%d.%d" % tuple(mask)


def host(text: str, limits: "Limits") -> str:
    name = text.lower()
    if not _is_name(name, _LONGEST_HOST, "-") or name.strip("-") != name:
        raise ValueError(
            "must be 1 to %d of the letters A to Z, digits and -, without .local" % _LONGEST_HOST
        )
    return name


def pulse(text: str, limits: "Limits") -> "tuple[int, int, int]":
    try:
        from gpsbox.timing.pulse_words import repeating
    except ImportError:
        raise ValueError("needs its package: mpremote mip install ./instruments.json + reset")
    return repeating(text)


READERS: "dict[str, Callable[[str, Limits], object]]" = {
    "switch": switch,
    "choice": choice,
    "numbered": numbered,
    "whole": whole,
    "decimal": decimal,
    "text": plain_text,
    "date": lambda text, _: parse_date(text),
    "led": led,
    "name": log_name,
    "datum": datum,
    "rate": rate,
    "sentences": sentences,
    "systems": systems,
    "commands": commands,
    "place": place,
    "prefix": prefix,
    "address": address,
    "host": host,
    "pulse": pulse,
}


def _degrees(text: str, limit: int) -> int:
    if not unsigned(text).replace(".", "", 1).isdigit() or abs(scaled(text, 7)) > limit * 10000000:
        raise ValueError
    return scaled(text, 7)


def _is_name(text: str, longest: int, marks: str) -> bool:
    return (
        0 < len(text) <= longest and max(text) <= "z" and not text.upper().strip(_LETTERS_AND_DIGITS + marks)
    )


def _hint(text: str, words: "Limits") -> str:
    from gpsbox.spelling import did_you_mean

    return did_you_mean(text, words)
