"""What a command gives, as text for people or as a line of JSON for scripts."""

import json

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any


if TYPE_CHECKING:
    Fields = dict
else:
    from collections import OrderedDict as Fields  # MicroPython's own dict keeps no order


def fields(*pairs: "tuple[str, Any]") -> "dict[str, Any]":
    """A report whose lines keep their order."""
    return Fields(pairs)


def render(item: object, as_json: bool) -> str:
    if isinstance(item, tuple):
        return json.dumps(item[0]) if as_json else item[1]
    if isinstance(item, dict):
        if as_json:
            return json.dumps(item)
        width = max([len(name) for name in item] + [0]) + 2
        return "\n".join([pad(name.replace("_", " "), width) + _text(value) for name, value in item.items()])
    return json.dumps({"message": item}) if as_json else str(item)


def pad(text: str, width: int) -> str:
    return text + " " * (width - len(text))


def _text(value: "Any") -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(["%s %s" % (name.replace("_", " "), _text(item)) for name, item in value.items()])
    return ", ".join([_text(item) for item in value]) if isinstance(value, (list, tuple)) else str(value)
