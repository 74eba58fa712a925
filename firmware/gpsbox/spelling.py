"""Finds what a user probably meant."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Iterable

_LONGEST = const(32)  # the comparison is quadratic, and no name is longer


def _distance(one: str, other: str) -> int:
    """Letters to add, drop or change."""
    above = list(range(len(other) + 1))
    for letter in one:
        row = [above[0] + 1]
        for at, wanted in enumerate(other):
            row.append(min(row[at] + 1, above[at + 1] + 1, above[at] + (letter != wanted)))
        above = row
    return above[-1]


def did_you_mean(word: str, names: "Iterable[str]") -> str:
    """The end of an error message: "; did you mean X?", or "" if nothing is near."""
    word = word[:_LONGEST].lower()
    best, limit = "", max(2, len(word) // 2) + 1
    for name in names:
        if len(word) > 2 and word in name:
            distance = min(2, len(name) - len(word))
        elif abs(len(name) - len(word)) < limit:
            distance = _distance(word, name)
        else:
            continue
        if distance < min(limit, len(name)):
            best, limit = name, distance
    return "; did you mean %s?" % best if best else ""
