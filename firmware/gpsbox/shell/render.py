"""What a command gives, as text for people or as a line of JSON for scripts.

Either comes in short pieces, since a board's heap may have no room for the whole in one block.
"""

import json
from collections import OrderedDict

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.shell.interface import Report

_WIDTH = const(79)  # some terminals start a new line by themselves after the 80th character
_LEAST_FILLED = const(50)  # a line ends with a clause, rather than a word, if it is then this long


class Number:
    """One with more digits than a board's float has."""

    def __init__(self, text: str) -> None:
        self.text = text


def fields(*pairs: "tuple[str, object]") -> "dict[str, object]":
    """A report whose lines keep their order, which MicroPython's own dict does not."""
    return OrderedDict(pairs)


def pad(text: str, width: int) -> str:
    return text + " " * (width - len(text))


def wrap(line: str, indent: str) -> "Iterator[str]":
    """The line in parts that fit a terminal. All but the first start with a short `indent`."""
    while len(line) > _WIDTH:
        end = max([line.rfind(mark, _LEAST_FILLED, _WIDTH + 1) for mark in ("; ", ": ", ". ")]) + 1
        end = end or line.rfind(" ", len(indent) + 1, _WIDTH + 1)
        end = end if end > 0 else _WIDTH
        yield line[:end].rstrip()
        line = indent + line[end:].lstrip()
    yield line


def pieces(item: object, as_json: bool) -> "Iterator[str]":
    """Of an `interface.Item`. The last ends a line."""
    if isinstance(item, tuple):
        report, text = item
    elif isinstance(item, dict):
        report, text = item, _lines(item)
    else:
        report, text = {"message": item}, str(item)
    if as_json:
        yield from _json(report)
        yield "\n"
    else:
        for line in _wrapped(text) if isinstance(text, str) else text:
            yield line + "\n"


def _wrapped(text: str) -> "Iterator[str]":
    """Scripts know a failure by its last line, so each line of one says that it is an error."""
    for line in text.split("\n"):
        margin = min(len(line) - len(line.lstrip(" ")) + 2, _WIDTH // 2)
        yield from wrap(line, "error:   " if line.startswith("error: ") else " " * margin)


def _json(value: object) -> "Iterator[str]":
    """A report that holds lists or reports comes a member at a time, and so does a list."""
    if isinstance(value, dict) and any(map(_comes_apart, value.values())):
        before = "{"
        for name in value:
            yield before + json.dumps(str(name)) + ": "
            yield from _json(value[name])
            before = ", "
        yield "}"
    elif _has_members(value) and not isinstance(value, dict):
        yield "["
        for index, member in enumerate(value):  # type: ignore[arg-type, var-annotated]
            if index:
                yield ", "
            yield from _json(member)
        yield "]"
    else:
        yield value.text if isinstance(value, Number) else json.dumps(value)


def _comes_apart(value: object) -> bool:
    return isinstance(value, Number) or _has_members(value)


def _has_members(value: object) -> bool:
    return not (value is None or isinstance(value, (str, int, bool, float, Number)))


def _lines(report: "Report") -> "Iterator[str]":
    width = max([len(name) for name in report] + [0]) + 2
    for name, value in report.items():
        yield from wrap(pad(name.replace("_", " "), width) + _text(value), " " * width)


def _text(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return ", ".join(["%s %s" % (name.replace("_", " "), _text(item)) for name, item in value.items()])
    return ", ".join([_text(item) for item in value]) if isinstance(value, (list, tuple)) else str(value)
