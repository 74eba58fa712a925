"""Compiles tables/sentences.txt and tables/fields.txt into the array that the scanner walks.

The array starts with a header: the weights of eight decimal places, GGA's ten qualities as mode letters,
where the first layout is, and the fields' limits. A layout is a sentence's name, its kind, where the next
layout is, and a rule for each field. A name of 0 is the end.
"""

from array import array

from gpsbox import tables
from gpsbox.compat import const
from gpsbox.nmea.fix import SLOTS

_KINDS = const("GGA GNS RMC GLL GST GSA VTG FOM ZDA GSV")  # in the order of epoch.py's numbers
_QUALITIES = const("NADPRFEMSD")
_FIRST_LAYOUT = const(18)
_LAYOUT_HEAD = const(3)

# A rule is a word: these flags, in the order of scanner.py's bits, then its slot and where its limit is.
_FLAGS = const("last extra skip letters many hemisphere signed point milli angle six clamp quality id listed")
_LAST = const(1)
_SLOT_SHIFT = const(16)
_LIMIT_SHIFT = const(21)

_RECORD_SLOTS = {"kmh": 9, "antenna": 18, "flags": 19, "month": 20, "year": 21, "-": 29}  # beside a fix's
_FIRST_FREE_SLOT = const(5)


def compile_layouts() -> "array[int]":
    table = [10 ** (6 - place) for place in range(7)] + [0]
    table += [_letter_set(mode) for mode in _QUALITIES]
    table.append(-1)  # for _FIRST_LAYOUT
    fields = {row["name"]: _compile_field(row, table) for row in tables.rows("fields")}
    table[_FIRST_LAYOUT] = len(table)
    for row in tables.rows("sentences"):
        name, rules = row["name"], _compile_rules(row["fields"], fields)
        following = len(table) + _LAYOUT_HEAD + len(rules)
        table += [int.from_bytes(name.encode(), "big"), _KINDS.split().index(name), following] + rules
    return array("i", table + [0])


def _compile_field(row: "dict[str, str]", header: "list[int]") -> int:
    """A field's rule, which is negative if it takes the next free slot. Its limit goes into the header."""
    flags = row["flags"].split()
    if row["limit"].isalpha():
        flags.append("letters")
        limit = _letter_set(row["limit"])
    else:
        limit = int(row["limit"])
    if limit not in header:
        header.append(limit)
    rule = header.index(limit) << _LIMIT_SHIFT
    for flag in flags:
        rule |= 1 << _FLAGS.split().index(flag)
    slot = row["slot"]
    if slot == "next":
        return -rule
    return rule | (SLOTS[slot] if slot in SLOTS else _RECORD_SLOTS[slot]) << _SLOT_SHIFT


def _compile_rules(layout: str, fields: "dict[str, int]") -> "list[int]":
    rules: list[int] = []
    free_slot = _FIRST_FREE_SLOT
    may_end = 0
    for word in (layout + " end").split():
        if word == "/":
            may_end = _LAST
            rules[-1] |= _LAST
            continue
        name, _, times = word.partition("*")
        for _time in range(int(times or 1)):
            rule = fields[name]
            if rule < 0:
                rule = -rule | free_slot << _SLOT_SHIFT
                free_slot += 1
            rules.append(rule | may_end)
    return rules


def _letter_set(letters: str) -> int:
    """Bit 1 for A, and so on."""
    return sum(1 << (ord(letter) & 31) for letter in letters)
