"""A reply's fields by name.

A layout is the names in order. `name:t` is text, `name:x` hexadecimal, `name:b` a bit per satellite,
and `_` is unused.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import Ordered
from gpsbox.receivers.numbers import is_hex, scaled

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.link import Result


def decode(layout: str, fields: "list[str]") -> "Result":
    """Never raises: a field of the wrong form stays text, and any beyond the layout are `more`."""
    names = layout.split()
    values: Result = Ordered()
    for name, field in zip(names, fields):
        name, _, kind = name.partition(":")
        if name != "_":
            values[name] = _value(field.strip(), kind)
    if any(fields[len(names) :]):
        values["more"] = fields[len(names) :]
    return values


def _value(text: str, kind: str) -> "Any":
    if kind == "x" and is_hex(text):
        return int(text, 16)
    if kind == "b" and is_hex(text):
        return [bit + 1 for bit in range(32) if int(text, 16) >> bit & 1]
    if kind or scaled(text) is None:
        return text or None
    if "." not in text:
        return int(text)
    return float(text) if len(text.replace(".", "").strip("+-0")) <= 6 else text
