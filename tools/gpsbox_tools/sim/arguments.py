"""Kinds of command argument. Each turns a field into a value, or raises ValueError."""

import re
from collections.abc import Callable, Container, Sequence
from typing import Any

Kind = Callable[[str], Any]


def text(pattern: str) -> Kind:
    def check(field: str) -> str:
        if not re.fullmatch(pattern, field):
            raise ValueError(f"{field!r} is not {pattern}")
        return field

    return check


def among(allowed: Container[int]) -> Kind:
    def check(field: str) -> int:
        if (value := int(text(r"[-+]?\d+")(field))) not in allowed:
            raise ValueError(f"{value} is not allowed")
        return value

    return check


def integer(low: int, high: int) -> Kind:
    return among(range(low, high + 1))


def number(low: float, high: float) -> Kind:
    def check(field: str) -> float:
        if not low <= (value := float(text(r"[-+]?(\d+\.?\d*|\.\d+)")(field))) <= high:
            raise ValueError(f"{value} is not within {low} to {high}")
        return value

    return check


FLAG = integer(0, 1)
POSITION = (
    text(r"([0-8]?\d[0-5]\d\.\d+|9000\.0+)"),
    text("[NS]"),
    text(r"((0?\d?\d|1[0-7]\d)[0-5]\d\.\d+|18000\.0+)"),
    text("[EW]"),
    number(-99999, 999999),
)


def degrees(angle: str, side: str) -> float:
    whole, minutes = divmod(float(angle), 100)
    return (whole + minutes / 60) * (-1 if side in "SW" else 1)


def parse(kinds: Sequence[Kind], fields: Sequence[str], required: int = 0) -> list[Any]:
    """A value for each kind; None where a field after the `required` ones is empty or left out."""
    if any(fields[len(kinds) :]):
        raise ValueError("too many arguments")
    padded = [*fields, *[""] * len(kinds)]
    return [kind(padded[at]) if padded[at] or at < required else None for at, kind in enumerate(kinds)]


def all_or_none(values: Sequence[object]) -> bool:
    """Whether a group of arguments that belong together is given."""
    if 0 < values.count(None) < len(values):
        raise ValueError("part of a group of arguments is missing")
    return values[0] is not None
