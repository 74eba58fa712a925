"""Checks a command's arguments against its usage in a dialect's table.

A row is one string, which takes half the RAM of a tuple: usage ~ help ~ traits ~ the reply's layout.
A row of CHOICES is id ~ name ~ the usage of what follows ~ help. replies.py explains a layout.

A usage is the name, then a word per argument: `name=values` or `name=values:unit`. Values are separated by |,
and each is a word, a range `low..high` (with decimals, if `low` has any), or a form from FORMS.
[Brackets] hold arguments that are left out together. `name=*` picks a row of the dialect's CHOICES, whose
arguments follow. A last word `...4` lets all of them come up to four times.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import day_of
from gpsbox.modules import load
from gpsbox.receivers.needs import cells, rows_of
from gpsbox.receivers.numbers import UNIT, is_digits, is_hex, scaled

if TYPE_CHECKING:
    from typing import Any, Callable

    from gpsbox.receivers.link import Link
    from gpsbox.receivers.needs import Row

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


FORMS: "dict[str, Callable[[str], bool]]" = {
    "<lat>": lambda text: _is_angle(text, 90),
    "<lon>": lambda text: _is_angle(text, 180),
    "<time>": _is_time,
    "<date>": _is_date,
    "<zone>": _is_zone,
    "<mask>": lambda text: is_hex(text) and len(text) <= 4,
    "<hex>": lambda text: is_hex(text) and len(text) <= 8,
    "<name>": lambda text: is_digits(text.upper(), _NAME_CHARACTERS),
}


def parts(word: str) -> "tuple[str, str, str]":
    """An argument's name, values and unit."""
    name, _, rest = word.strip("[]").partition("=")
    values, _, unit = rest.partition(":")
    return name, values, unit


def _manual() -> "Any":
    """It has the words for what is wrong, which a good command does without."""
    return load("gpsbox.receivers.manual")


def checked(link: "Link", name: str, args: "list[str]") -> "tuple[Row, list[str]]":
    return check(link.part("commands"), name, args)


def check(table: "Any", name: str, args: "list[str]") -> "tuple[Row, list[str]]":
    """The command's row and its fields as they are sent. An argument of - or "" is left out."""
    args = _trimmed(["" if arg == "-" else arg for arg in args])
    rows = rows_of(table, name)
    if not rows:
        raise _manual().no_command(table, name)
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
        raise ValueError("%s: %s" % (_manual().synopsis(row[0]) if len(words) < 8 else name, error))


def _trimmed(fields: "list[str]") -> "list[str]":
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _take(words: "list[str]", args: "list[str]", fields: "list[str]", choices: "tuple[str, ...]") -> None:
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
            raise _manual().misfit(word, arg)
        fields.append(arg)
        if word[-1] == "]":
            left_out = ""


def _choice(name: str, arg: str, choices: "tuple[str, ...]") -> "Row":
    for choice in map(cells, choices):
        if arg.lower() in choice[:2]:
            return choice
    raise _manual().no_choice(name, arg, choices)


def _fits(arg: str, value: str) -> bool:
    if value in FORMS:
        return FORMS[value](arg)
    low, is_range, high = value.partition("..")
    if not is_range:
        return arg.upper() == value
    number = scaled(arg)
    if number is None or ("." in arg and ("." not in low or len(arg.partition(".")[2]) > 9)):
        return False
    return (scaled(low) or 0) <= number <= (scaled(high) or 0)
