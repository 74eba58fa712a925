"""Numbers in sentences. A board's floats have seven digits, so comparisons use whole numbers."""

from gpsbox.compat import const

UNIT = const(1000000000)


def is_digits(text: str, digits: str = "0123456789") -> bool:
    return 0 < len(text) <= 20 and not text.strip(digits)


def is_hex(text: str) -> bool:
    return is_digits(text.upper(), "0123456789ABCDEF")


def scaled(text: str) -> "int | None":
    """A decimal number times UNIT; None if it is not one."""
    whole, _, decimals = (text[1:] if text[:1] in ("+", "-") else text).partition(".")
    if not is_digits(whole + decimals):
        return None
    return int(whole + (decimals + "000000000")[:9]) * (-1 if text[0] == "-" else 1)


def whole(text: str) -> "int | None":
    value = scaled(text)
    return None if value is None or value % UNIT else value // UNIT


def decimal_text(thousandths: int) -> str:
    text = "%d.%03d" % (abs(thousandths) // 1000, abs(thousandths) % 1000)
    return "-" * (thousandths < 0) + text.rstrip("0").rstrip(".")
