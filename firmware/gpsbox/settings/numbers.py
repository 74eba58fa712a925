"""The readers of numbers, which may come with a unit, as in 15m or 2 km.

`limits` are the lowest value, the highest, and perhaps the unit that a bare number has.
"""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Sequence

    Limits = Sequence[str]

_LONGEST = const(15)  # digits

# For each kind of quantity, each unit's spellings and its size.
_UNITS = (
    (
        ("ns", 1),
        ("us \u00b5s \u03bcs", 1000),
        ("ms", 1000000),
        ("s sec secs second seconds", 1000000000),
        ("m min mins minute minutes", 60000000000),
        ("h hr hrs hour hours", 3600000000000),
        ("d day days", 86400000000000),
    ),
    (("cm", 1), ("m metre metres meter meters", 100), ("km", 100000)),
    (("b byte bytes", 1), ("kb", 1000), ("mb", 1000000)),
)


def whole(text: str, limits: "Limits") -> int:
    value = _within(text, limits) if is_digits(unsigned(text)) or has_unit(text) else None
    if value is None or value % 1000:
        raise ValueError("must be a whole number " + _range_text(limits))
    return value // 1000


def decimal(text: str, limits: "Limits") -> int:
    """A number with up to three decimals, as thousandths."""
    value = _within(text, limits)
    if value is None:
        precision = ", to three decimals" if len(text.partition(".")[2]) > 3 else ""
        raise ValueError("must be a number " + _range_text(limits) + precision)
    return value


def rate(text: str, limits: "Limits" = ()) -> int:
    """Fixes a second, or an interval such as 10s, as ms between fixes."""
    text = text.lower().replace(" ", "").replace("hz", "")
    try:
        if has_unit(text):
            return decimal(text, ("0.04", "3600", "seconds"))
        millihertz = decimal(text, ("0.001", "25"))
        return (1000000 + millihertz // 2) // millihertz
    except ValueError:
        raise ValueError("must be 0.001 to 25 fixes a second, or an interval from 0.04s to 3600s")


def ratio(unit: str, to: str) -> "tuple[int, int] | None":
    """The sizes of two units, if they measure the same thing."""
    for units in _UNITS:
        sizes = [size for name in (unit, to) for names, size in units if name.lower() in names.split()]
        if len(sizes) == 2:
            return sizes[0], sizes[1]
    return None


def _within(text: str, limits: "Limits") -> "int | None":
    """In thousandths of the limits' unit. None if it is no such number, or is out of range."""
    unit = text.lstrip("+-.,0123456789")
    number = text[: len(text) - len(unit)]
    digits, _, decimals = unsigned(number).replace(",", ".").partition(".")
    if "," in number and len(decimals) == 3 and digits.strip("0"):
        raise ValueError("may mean two things: write it with a point, or with no separator")
    sizes = ratio(unit.strip(), "".join(limits[2:])) if unit else (1, 1)
    if not (sizes and is_digits(digits + decimals)):
        return None
    value, rest = divmod(int(digits + decimals) * 1000 * sizes[0], int(10 ** len(decimals)) * sizes[1])
    value = -value if number[0] == "-" else value
    return value if not rest and scaled(limits[0], 3) <= value <= scaled(limits[1], 3) else None


def _range_text(limits: "Limits") -> str:
    return "from %s to %s" % (limits[0], " ".join(limits[1:]))


def scaled(number: str, places: int) -> int:
    """The number times 10**places, without a float: a board's has only seven digits."""
    digits, _, decimals = unsigned(number).partition(".")
    size = int(digits + (decimals + "0" * places)[:places])
    return -size if number[0] == "-" else size


def has_unit(text: str) -> bool:
    return text[-1:].isalpha()


def unsigned(number: str) -> str:
    return number[1:] if number[:1] in ("+", "-") else number


def is_digits(text: str) -> bool:
    return 0 < len(text) <= _LONGEST and not text.strip("0123456789")
