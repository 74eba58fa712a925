"""Finds what a user probably meant."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Iterable

_LONGEST = const(32)  # the comparison is quadratic, and no name is longer


def _least_distance(one: bytes, other: bytes) -> int:
    """What `_distance` would be if the letters' order did not matter. It is far quicker to find."""
    unmatched = list(other)
    for letter in one:
        if letter in unmatched:
            unmatched.remove(letter)
    return len(unmatched) + max(0, len(one) - len(other))


def _distance(one: bytes, other: bytes) -> int:
    """Letters to add, drop or change."""
    row = list(range(len(other) + 1))  # from what has been read of `one`, to each start of `other`
    for letter in one:
        diagonal = row[0]
        row[0] += 1
        for at in range(len(other)):
            changed = diagonal if letter == other[at] else diagonal + 1
            diagonal = row[at + 1]
            row[at + 1] = min(row[at] + 1, diagonal + 1, changed)
    return row[-1]


def did_you_mean(word: str, names: "Iterable[str]") -> str:
    """The end of an error message: "; did you mean X?", or "" if nothing is near."""
    word = word[:_LONGEST].lower()
    letters = bytes([min(ord(letter), 255) for letter in word])  # a board steps through a string slowly
    best, limit = "", max(2, len(word) // 2) + 1
    for name in names:
        if len(word) > 2 and word in name:
            distance = min(2, len(name) - len(word))
        elif abs(len(name) - len(word)) < limit and _least_distance(letters, name.encode()) < limit:
            distance = _distance(letters, name.encode())
        else:
            continue
        if distance < min(limit, len(name)):
            best, limit = name, distance
    return "; did you mean %s?" % best if best else ""
