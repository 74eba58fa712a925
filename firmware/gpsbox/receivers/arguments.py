"""Checks a command against its dialect's tables, and puts them into words for `rx help`.

DIALECT_commands.txt has a row for each command, or for each of its forms:
- `arguments` has a word for each: `name=values` or `name=values:unit`. Values are separated by |, and each is
  a word, a range `low..high` (with decimals, if `low` has any), or a form from _FORMS. [Brackets] hold
  arguments that are left out together. `name=*` picks a row of choices.txt, whose arguments follow.
  A last word `...4` lets all of them come up to four times.
- `traits`: `once` is never repeated; `output` and `vet` go through the driver's `make_room` and `vet` first;
  `exact` is never sent with a flaw, and `replay` never raw; `unasked` is sent only by the receiver.
  On an Airoha, the settings are applied again after `restarts`, and `rests` is a silence that was asked for.
- `reply` is a layout for `fields.decode`.

guards.txt says `when` a command gets the `verdict` refuse or confirm. `when` has a word for each of
the first arguments: its values, !values for any other, - for none, or _ for whatever it is.

A row for a binary frame, which `rx send` takes in hex, is named by its class and id, as in `06-09`, or on a
u-blox by a whole class, as in `09`. Each word of its `when` tests the payload, and all must hold.
Offsets and values are decimal, and the rest is hex:
- `4=1|3..5` and `4=!0`: the byte at offset 4 has one of these values, or none of them. `0=_`: it is no poll.
- `1&06` and `14!&02`: that byte has one of these bits set, or none of them.
- `has=0200741000`: these bytes come anywhere in it, such as a key and its value.
"""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import day_of
from gpsbox.receivers.fields import UNIT, is_digits, is_hex, scaled

if TYPE_CHECKING:
    from typing import Callable, Iterator

    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver
    from gpsbox.tables import Row

_NAME_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."
_LONGEST_SYNOPSIS = const(7)  # arguments, in a message


def _is_angle(text: str, degrees: int) -> bool:
    whole, _, decimals = text.partition(".")
    shaped = is_digits(whole) and 3 <= len(whole) <= 5 and is_digits(decimals) and len(decimals) <= 4
    return shaped and int(whole) % 100 < 60 and (scaled(text) or 0) <= degrees * 100 * UNIT


def _is_time(text: str) -> bool:
    shaped = is_digits(text.replace(".", "", 1)) and len(text.partition(".")[0]) == 6 and len(text) <= 9
    return shaped and text[:2] < "24" and text[2] < "6" and text[4] < "6"


def _is_date(text: str) -> bool:
    shaped = len(text) == 6 and is_digits(text)
    return shaped and day_of(2000 + int(text[4:]), int(text[2:4]), int(text[:2])) >= 0


def _is_zone(text: str) -> bool:
    hours, _, minutes = text.partition(":")
    return _fits(hours, "-13..13") and _fits(minutes, "0..59")


_FORMS: "dict[str, tuple[Callable[[str], bool], str]]" = {
    "<lat>": (lambda text: _is_angle(text, 90), "ddmm.mmmm, up to 9000.0"),
    "<lon>": (lambda text: _is_angle(text, 180), "dddmm.mmmm, up to 18000.0"),
    "<time>": (_is_time, "hhmmss.ss"),
    "<date>": (_is_date, "ddmmyy"),
    "<zone>": (_is_zone, "hours:minutes, from -13:00 to 13:59"),
    "<mask>": (lambda text: is_hex(text) and len(text) <= 4, "hexadecimal, 0 to FFFF"),
    "<hex>": (lambda text: is_hex(text) and len(text) <= 8, "1 to 8 hexadecimal digits"),
    "<name>": (lambda text: is_digits(text.upper(), _NAME_CHARACTERS), "1 to 20 letters, digits, _, - or ."),
}


def commands(dialect: str) -> "Iterator[Row]":
    return (row for row in tables.rows(dialect + "_commands") if row["traits"] != "unasked")


def digits_in_a_name(dialect: "Row") -> int:
    """How many a numbered command has: as many as the dialect's probe."""
    return len([char for char in dialect["probes"].replace("*", ",").split(",")[0] if char.isdigit()])


def canonical(dialect: str, name: str) -> str:
    """A name as the table has it, from one that may have the prefix, or lack leading zeros."""
    row = tables.find("dialects", dialect)
    assert row
    name, prefixes = name.upper().lstrip("$"), row["prefixes"].split()
    if row["naming"] == "word":
        return "PROBE" if name == prefixes[0] else name
    for prefix in prefixes:
        name = name.replace(prefix, "")
    return "0" * (digits_in_a_name(row) - len(name)) + name if name.isdigit() else name


def forms_of(dialect: str, name: str) -> "list[Row]":
    """A command's rows. Raises ValueError if it has none."""
    rows = list(tables.rows(dialect + "_commands", name))
    if not rows:
        hint = _hint(name, [row["name"].lower() for row in commands(dialect)]) if name > "A" else ""
        raise ValueError("this receiver has no command %s%s" % (name[:32], hint or "; see rx help"))
    if rows[0]["traits"] == "unasked":
        raise ValueError("%s is sent by the receiver, not to it" % name)
    return rows


def guard(dialect: str, name: str, args: "list[str]", verdict: str) -> "str | None":
    """Why the command gets that verdict, if it does."""
    for row in list(tables.rows("guards", dialect + " " + name)):
        if row["verdict"] == verdict and _applies(row["when"].split(), args):
            return row["why"]
    return None


def _applies(conditions: "list[str]", args: "list[str]") -> bool:
    for at, values in enumerate(conditions):
        if values == "-":
            met = not "".join(args[at:]).strip("-")
        elif at >= len(args):
            met = False
        elif values[0] == "!":
            met = not _fits_any(args[at], values[1:])
        else:
            met = values == "_" or _fits_any(args[at], values)
        if not met:
            return False
    return True


def check(dialect: str, name: str, args: "list[str]") -> "tuple[Row, list[str]]":
    """The command's row and its fields as they are sent. An argument of - or "" is left out."""
    return check_forms(dialect, forms_of(dialect, name), args)


def check_forms(dialect: str, forms: "list[Row]", args: "list[str]") -> "tuple[Row, list[str]]":
    args = _trimmed(["" if arg == "-" else arg for arg in args])
    roomy = [row for row in forms if len(row["arguments"].split()) >= len(args)]
    row = roomy[0] if roomy else forms[-1]
    words = row["arguments"].split()
    repeats = int(words.pop()[3:]) if words and words[-1].startswith("...") else 1
    choices = _choices(dialect, row)
    fields: list[str] = []
    try:
        for _ in range(repeats):
            _take(list(words), args, fields, choices)
            if len(fields) >= len(args):
                return row, _trimmed(fields)
        raise ValueError("too many arguments")
    except ValueError as error:
        raise ValueError(
            "%s: %s" % (_synopsis(row) if len(words) <= _LONGEST_SYNOPSIS else row["name"], error)
        )


def _choices(dialect: str, row: "Row") -> "list[Row]":
    return list(tables.rows("choices", dialect + " " + row["name"])) if "=*" in row["arguments"] else []


def _trimmed(fields: "list[str]") -> "list[str]":
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _parts(word: str) -> "tuple[str, str, str]":
    """An argument's name, values and unit."""
    name, _, rest = word.strip("[]").partition("=")
    values, _, unit = rest.partition(":")
    return name, values, unit


def _take(words: "list[str]", args: "list[str]", fields: "list[str]", choices: "list[Row]") -> None:
    left_out = ""  # the first argument of a group that is being left out
    while words:
        word = words.pop(0)
        name, values, _ = _parts(word)
        arg = args[len(fields)] if len(fields) < len(args) else ""
        if word[0] == "[" and not arg:
            left_out = name
        if left_out and arg:
            raise ValueError("%s needs %s too" % (name, left_out))
        if left_out:
            arg = values if is_digits(values) else ""  # what has but one value need not be typed
        elif values == "*":
            choice = _choose(name, arg, choices)
            arg = choice["id"]
            words = choice["arguments"].split() + words
        elif _fits_any(arg, values):
            arg = arg if values == "<name>" else arg.upper().lstrip("+")
        else:
            raise ValueError("%s %s %s" % (name, "must be" if arg else "is missing; it is", _describe(word)))
        fields.append(arg)
        if word[-1] == "]":
            left_out = ""


def _choose(name: str, arg: str, choices: "list[Row]") -> "Row":
    for choice in choices:
        if arg.lower() in (choice["id"], choice["name"]):
            return choice
    ids = ", ".join([choice["id"] for choice in choices])
    hint = _hint(arg, [choice["name"] for choice in choices])
    raise ValueError("%s must be one of %s, or its name%s" % (name, ids, hint))


def _hint(word: str, names: "list[str]") -> str:
    from gpsbox.spelling import did_you_mean

    return did_you_mean(word, names)


def _fits_any(arg: str, values: str) -> bool:
    return any(_fits(arg, value) for value in values.split("|"))


def _fits(arg: str, value: str) -> bool:
    if value in _FORMS:
        return _FORMS[value][0](arg)
    low, is_range, high = value.partition("..")
    if not is_range:
        return arg.upper() == value
    number = scaled(arg)
    if number is None or ("." in arg and ("." not in low or len(arg.partition(".")[2]) > 9)):
        return False
    return (scaled(low) or 0) <= number <= (scaled(high) or 0)


def _describe(word: str) -> str:
    _, values, unit = _parts(word)
    texts = [_FORMS[one][1] if one in _FORMS else one.replace("..", " to ") for one in values.split("|")]
    listed = ", ".join(texts[:-1]) + " or " + texts[-1] if texts[1:] else texts[0]
    return listed + (" (%s)" % unit.replace("_", " ") if unit else "")


def _synopsis(row: "Row") -> str:
    words = [row["name"]]
    for word in row["arguments"].split():
        name = "..." if word.startswith("...") else word.partition("=")[0]
        words.append(name + "]" if word.endswith("]") else name)
    return " ".join(words)


def help_lines(dialect: str, name: "str | None") -> "Iterator[str]":
    for row in forms_of(dialect, canonical(dialect, name)) if name else commands(dialect):
        yield "%s: %s" % (_synopsis(row), row["help"])
        yield from _ranges(row, "    ")
        for choice in _choices(dialect, row):
            yield "    %s or %s: %s" % (choice["id"], choice["name"], choice["help"])
            yield from _ranges(choice, "        ")


def _ranges(row: "Row", indent: str) -> "Iterator[str]":
    """Neighbours with the same range share a line."""
    words = [word for word in row["arguments"].split() if _parts(word)[1] not in ("", "*")]
    names = []
    while words:
        word = words.pop(0)
        names.append(_parts(word)[0])
        if not words or _describe(words[0]) != _describe(word):
            yield "%s%s: %s" % (indent, ", ".join(names), _describe(word))
            names = []


def show_help(receiver: "Receiver | None", args: "list[str]") -> "Steps[None]":
    """What `rx help` gives."""
    if not receiver:
        raise ValueError("the receiver's driver is restarting; see status")
    dialects = [row["name"] for row in tables.rows("dialects") if row["probes"]]
    named = args[0].lower() if args and args[0].lower() in dialects else None
    while not named and not receiver.ready:
        yield None
    dialect = named or receiver.dialect
    if not dialect or dialect not in dialects:
        raise ValueError("no receiver that takes commands is attached; try rx help " + "|".join(dialects))
    yield None
    names = args[1:] if named else args
    yield from help_lines(dialect, names[0] if names else None)
