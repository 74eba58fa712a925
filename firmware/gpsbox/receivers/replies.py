"""Gives the fields of a reply their names and types, as a table's `reply` column lays them out."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.fields import Ordered, is_hex, scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Result

_FLOAT_DIGITS = const(6)


def decode(layout: str, fields: "list[str]") -> "Result":
    """A reply's fields by name. One of the wrong form stays text, and any beyond the layout are `more`.

    A layout is the names in order. `name:t` is text, `name:x` hexadecimal, `name:b` a bit per satellite,
    and `_` is unused.
    """
    names = layout.split()
    values: Result = Ordered()
    for name, field in zip(names, fields):
        name, _, kind = name.partition(":")
        if name != "_":
            values[name] = _value(field.strip(), kind)
    if any(fields[len(names) :]):
        values["more"] = fields[len(names) :]
    return values


def _value(text: str, kind: str) -> object:
    if kind == "x" and is_hex(text):
        return int(text, 16)
    if kind == "b" and is_hex(text):
        return [bit + 1 for bit in range(32) if int(text, 16) >> bit & 1]
    if kind or scaled(text) is None:
        return text or None
    if "." not in text:
        return int(text)
    return float(text) if len(text.replace(".", "").strip("+-0")) <= _FLOAT_DIGITS else text
