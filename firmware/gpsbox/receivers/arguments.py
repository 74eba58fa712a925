"""Checks a command's arguments against its usage in a dialect's table.

A usage is the name, then a word per argument: `name=values` or `name=values:unit`. Values are separated by |,
and each is a word, a range `low..high` (with decimals, if `low` has any), or a form from FORMS.
[Brackets] hold arguments that are left out together. `name=*` picks a row of the dialect's CHOICES, whose
arguments follow. A last word `...4` lets all of them come up to four times.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import day_of
from gpsbox.receivers.numbers import UNIT, is_digits, is_hex, scaled
from gpsbox.spelling import did_you_mean

if TYPE_CHECKING:
    from typing import Any, Callable

    Row = tuple[str, str, str, str]  # usage, help, traits, the reply's layout
    Choice = tuple[str, str, str, str]  # id, name, usage of what follows, help

_NAME_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."


def _is_angle(text: str, degrees: int) -> bool:
    whole, _, decimals = text.partition(".")
    shaped = is_digits(whole) and 3 <= len(whole) <= 5 and is_digits(decimals) and len(decimals) <= 4
    return shaped and int(whole) % 100 < 60 and (scaled(text) or 0) <= degrees * 100 * UNIT


def _is_time(text: str) -> bool:
    shaped = is_digits(text.replace(".", "", 1)) and len(text.partition(".")[0]) == 6 and len(text) <= 9
    return shaped and text[:2] < "24" and text[2] < "6" and text[4] < "6"


def _is_date(text: str) -> bool:
    return (
        len(text) == 6
        and is_digits(text)
        and day_of(2000 + int(text[4:]), int(text[2:4]), int(text[:2])) >= 0
    )


def _is_zone(text: str) -> bool:
    hours, _, minutes = text.partition(":")
    return _fits(hours, "-13..13") and _fits(minutes, "0..59")


FORMS: "dict[str, tuple[str, Callable[[str], bool]]]" = {
    "<lat>": ("ddmm.mmmm, up to 9000.0", lambda text: _is_angle(text, 90)),
    "<lon>": ("dddmm.mmmm, up to 18000.0", lambda text: _is_angle(text, 180)),
    "<time>": ("hhmmss.ss", _is_time),
    "<date>": ("ddmmyy", _is_date),
    "<zone>": ("hours:minutes, from -13:00 to 13:59", _is_zone),
    "<mask>": ("hexadecimal, 0 to FFFF", lambda text: is_hex(text) and len(text) <= 4),
    "<hex>": ("1 to 8 hexadecimal digits", lambda text: is_hex(text) and len(text) <= 8),
    "<name>": ("1 to 20 letters, digits, _, - or .", lambda text: is_digits(text.upper(), _NAME_CHARACTERS)),
}


def name_of(row: "Row") -> str:
    return row[0].split()[0]


def parts(word: str) -> "tuple[str, str, str]":
    """An argument's name, values and unit."""
    name, _, rest = word.strip("[]").partition("=")
    values, _, unit = rest.partition(":")
    return name, values, unit


def describe(word: str) -> str:
    _, values, unit = parts(word)
    texts = [
        FORMS[value][0] if value in FORMS else value.replace("..", " to ") for value in values.split("|")
    ]
    listed = ", ".join(texts[:-1]) + " or " + texts[-1] if texts[1:] else texts[0]
    return listed + (" (%s)" % unit.replace("_", " ") if unit else "")


def synopsis(usage: str) -> str:
    words = [word.partition("=")[0] + "]" * ("=" in word and word[-1] == "]") for word in usage.split()]
    return " ".join(["..." if word.startswith("...") else word for word in words])


def rows_of(table: "Any", name: str) -> "list[Row]":
    rows = [row for row in table.COMMANDS if name_of(row) == name]
    if not rows:
        hint = did_you_mean(name, [name_of(row).lower() for row in table.COMMANDS]) if name > "A" else ""
        raise ValueError("this receiver has no command %s%s" % (name[:32], hint or "; see rx help"))
    return rows


def check(table: "Any", name: str, args: "list[str]") -> "tuple[Row, list[str]]":
    """The command's row and its fields as they are sent. An argument of - or "" is left out."""
    args = _trimmed(["" if arg == "-" else arg for arg in args])
    rows = rows_of(table, name)
    row = ([row for row in rows if len(row[0].split()) > len(args)] + rows[-1:])[0]
    words = row[0].split()[1:]
    repeats = int(words.pop()[3:]) if words and words[-1].startswith("...") else 1
    fields: list[str] = []
    try:
        for _ in range(repeats):
            _take(list(words), args, fields, table.CHOICES.get(name, ()))
            if len(fields) >= len(args):
                return row, _trimmed(fields)
        raise ValueError("too many arguments")
    except ValueError as error:
        raise ValueError("%s: %s" % (synopsis(row[0]) if len(words) < 8 else name, error))


def _trimmed(fields: "list[str]") -> "list[str]":
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _take(words: "list[str]", args: "list[str]", fields: "list[str]", choices: "tuple[Choice, ...]") -> None:
    left_out = ""  # the first argument of a group that is being left out
    while words:
        word = words.pop(0)
        name, values, _ = parts(word)
        arg = args[len(fields)] if len(fields) < len(args) else ""
        if word[0] == "[" and not arg:
            left_out = name
        if left_out and arg:
            raise ValueError("%s needs %s too" % (name, left_out))
        if left_out:
            arg = values if is_digits(values) else ""  # what has but one value need not be typed
        elif values == "*":
            arg, _, usage, _ = _choice(name, arg, choices)
            words = usage.split() + words
        elif any(_fits(arg, value) for value in values.split("|")):
            arg = arg if values == "<name>" else arg.upper().lstrip("+")
        else:
            raise ValueError("%s %s %s" % (name, "must be" if arg else "is missing; it is", describe(word)))
        fields.append(arg)
        if word[-1] == "]":
            left_out = ""


def _choice(name: str, arg: str, choices: "tuple[Choice, ...]") -> "Choice":
    for choice in choices:
        if arg.lower() in choice[:2]:
            return choice
    hint = did_you_mean(arg, [choice[1] for choice in choices])
    raise ValueError("%s must be one of %s, or its name%s" % (name, ", ".join([c[0] for c in choices]), hint))


def _fits(arg: str, value: str) -> bool:
    if value in FORMS:
        return FORMS[value][1](arg)
    low, is_range, high = value.partition("..")
    if not is_range:
        return arg.upper() == value
    number = scaled(arg)
    if number is None or ("." in arg and ("." not in low or len(arg.partition(".")[2]) > 9)):
        return False
    return (scaled(low) or 0) <= number <= (scaled(high) or 0)
