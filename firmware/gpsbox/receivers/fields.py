"""A sentence's fields and the numbers in them. A board's floats have seven digits, so numbers stay whole."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Value
    from gpsbox.receivers.link import Matcher, Result

    Ordered = dict
else:
    from collections import OrderedDict as Ordered  # MicroPython's own dict keeps no order

DONE = "done"
UNCONFIRMED = "sent but unconfirmed"
UNIT = const(1000000000)


def result(outcome: str = DONE, *pairs: "tuple[str, object]") -> "Result":
    return Ordered((("result", outcome),) + pairs)


def sentence(body: str) -> str:
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return "$%s*%02X" % (body, checksum)


def as_line(text: str) -> bytes:
    return (text + "\r\n").encode()


def by_fields(match: "Callable[[list[str]], Value | None]") -> "Matcher[Value]":
    """A matcher of messages, from one of a sentence's fields."""
    return lambda message: match(message[1:].decode().split(",")) if message.startswith(b"$") else None


def is_digits(text: str, digits: str = "0123456789") -> bool:
    return 0 < len(text) <= 20 and not text.strip(digits)


def is_hex(text: str) -> bool:
    return is_digits(text.upper(), "0123456789ABCDEF")


def scaled(text: str) -> "int | None":
    """A decimal number times UNIT; None if it is not one."""
    units, _, decimals = (text[1:] if text[:1] in ("+", "-") else text).partition(".")
    if not is_digits(units + decimals):
        return None
    size = int(units + (decimals + "000000000")[:9])
    return -size if text[0] == "-" else size


def whole(text: str) -> "int | None":
    value = scaled(text)
    return None if value is None or value % UNIT else value // UNIT


def decimal_text(thousandths: int) -> str:
    text = "%s%d.%03d" % ("-" if thousandths < 0 else "", abs(thousandths) // 1000, abs(thousandths) % 1000)
    return text.rstrip("0").rstrip(".")
