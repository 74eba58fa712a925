"""Lengths of time as people write them, such as 200ms, and in ns."""

from gpsbox.compat import const

SECOND_NS = const(1000000000)
DAY_NS = 86400 * SECOND_NS

_UNITS = (
    ("d", DAY_NS),
    ("h", 3600 * SECOND_NS),
    ("min", 60 * SECOND_NS),
    ("s", SECOND_NS),
    ("ms", 1000000),
    ("us", 1000),
    ("ns", 1),
)
_MOST_DIGITS = const(18)


def parse(text: str, what: str) -> int:
    """`what` names it in the ValueError."""
    from gpsbox.settings.numbers import ratio

    unit = text.lstrip("+-.0123456789")
    number = text[: len(text) - len(unit)]
    sizes = ratio(unit.strip(), "ns")
    whole, _, decimals = number[number[:1] in ("+", "-") :].partition(".")
    if not (sizes and (whole + decimals).isdigit() and len(number) <= _MOST_DIGITS):
        raise ValueError("%s must be a number with a unit: ns, us, ms, s, min, h or d" % what)
    ns, rest = divmod(int(whole + decimals) * sizes[0], int(10 ** len(decimals)))
    if rest:
        raise ValueError("%s must be a whole number of ns" % what)
    return -ns if number[0] == "-" else ns


def as_text(ns: int) -> str:
    """In the largest unit that gives a whole number."""
    return next("%d%s" % (ns // size, unit) for unit, size in _UNITS if not ns % size)
